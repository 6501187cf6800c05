/* SPDX-License-Identifier: MIT */
/* The HTR3229's keys, and the register values that they come to. */
#include "drivers/chips/htr3229.h"

#define MILLIVOLTS (342000.0 * SCALE_MAX / 256)
#define RATED_MILLIAMPS 35
#define ROW_DUTY (30 / (30 + 0.8 + 0.27))
#define MIN_SCANNED_ROWS 2U

/* Each in the order of the chip's codes. */
static const char *const pulls[] = { "none",	  "0.5k",      "1k",	    "2k", "1k-always",
				     "2k-always", "4k-always", "8k-always", NULL };
static const char *const spreads[] = { "off", "5%", "15%", "24%", "34%", NULL };
static const char *const spread_periods[] = { "1980us", "1200us", "820us", "660us", NULL };
static const char *const logic_levels[] = { "1.4V", "2.4V", NULL };
static const struct {
	unsigned hertz, max_rows;
} frequencies[] = {
	{ 55000, 9 }, { 32000, 9 }, { 4000, 9 }, { 2000, 9 },
	{ 1000, 9 },  { 500, 4 },   { 250, 2 },	 { 80000, 9 },
};

#define FIELD(name) offsetof(struct htr3229_settings, name)

const struct setting htr3229_settings_table[] = {
	{ "rows", SETTING_WHOLE, FIELD(rows), "9", .min = 1, .max = MAX_ROWS },
	{ "pwm-frequency", SETTING_FREQUENCY, FIELD(frequency), "32kHz" },
	{ "row-pull-down", SETTING_CHOICE, FIELD(row_pull), "2k", .choices = pulls },
	{ "column-pull-up", SETTING_CHOICE, FIELD(column_pull), "2k", .choices = pulls },
	{ "phase-delay", SETTING_SWITCH, FIELD(phase_delay), "no" },
	{ "spread-spectrum", SETTING_CHOICE, FIELD(spread), "off", .choices = spreads },
	{ "spread-period", SETTING_CHOICE, FIELD(spread_period), "1980us",
	  .choices = spread_periods },
	{ "logic-level", SETTING_CHOICE, FIELD(logic_level), "1.4V", .choices = logic_levels },
	{ 0 },
};

/* Yields the frequency's code. */
static int find_frequency(const struct htr3229_settings *settings, struct error *error)
{
	unsigned rows = settings->rows;

	for (int code = 0; code < (int)ARRAY_SIZE(frequencies); code++)
		if (settings->frequency == frequencies[code].hertz &&
		    rows <= frequencies[code].max_rows)
			return code;

	error_format(error, "pwm-frequency",
		     "pwm-frequency: %s is not possible with rows = %u: use",
		     format_frequency(settings->frequency).text, rows);
	for (size_t code = 0; code < ARRAY_SIZE(frequencies); code++)
		if (rows <= frequencies[code].max_rows)
			error_append(error, "%s %s", code > 0 ? "," : "",
				     format_frequency(frequencies[code].hertz).text);
	return -EINVAL;
}

static int configure_scan(struct chip_spec *spec, struct error *error)
{
	const struct htr3229_variant *variant = spec->variant;
	struct htr3229_settings *settings = spec->settings;
	int code = find_frequency(settings, error);

	if (code < 0)
		return code;
	if (!variant->verified && settings->logic_level > 0)
		return spec_refuse_unverified(spec, "logic-level", "this setting", error);

	/* One pin is the ninth row or the sixteenth column, and no mode scans just one row. */
	settings->columns = settings->rows == MAX_ROWS ? MAX_COLUMNS - 1 : MAX_COLUMNS;
	settings->scanned_rows = MAX(settings->rows, MIN_SCANNED_ROWS);
	settings->slow = frequencies[code].max_rows < MAX_ROWS;
	settings->config =
		(MAX_ROWS - settings->scanned_rows) << 4 | settings->logic_level << 3 | CONFIG_RUN;
	settings->options[0] =
		settings->phase_delay << 7 | settings->row_pull << 4 | settings->column_pull;
	if (settings->spread > 0)
		settings->options[1] =
			variant->spread_bit | (settings->spread - 1) << 2 | settings->spread_period;
	settings->options[2] = code;
	return 0;
}

static int configure_current(struct chip_spec *spec, struct error *error)
{
	const struct htr3229_variant *variant = spec->variant;
	struct htr3229_settings *settings = spec->settings;
	const struct current_control control = {
		.millivolts = variant->verified ? MILLIVOLTS : 0,
		.duty = PWM_MAX / 256.0 * ROW_DUTY / settings->scanned_rows,
		.lowest = 1.0 / (GCC_MAX * SCALE_MAX),
		.rated_milliamps = RATED_MILLIAMPS,
	};
	unsigned current, gcc = 1;
	double cap;
	int r = current_read_cap(spec, &control, &cap, error);

	if (r < 0)
		return r;

	/* GCC stays a power of two, so that the scales can make up exactly for a change in it. */
	current = (unsigned)(MIN(cap, 1) * GCC_MAX * SCALE_MAX);
	while (current / gcc > SCALE_MAX)
		gcc *= 2;
	settings->max_gcc = gcc;
	settings->max_scale = current / gcc;
	current = gcc * settings->max_scale;
	current_set_range(spec, &control, (double)current / (GCC_MAX * SCALE_MAX),
			  (spec->deep_dimming ? 1.0 : current) / FULL_LIGHT);
	return 0;
}

int htr3229_configure(struct chip_spec *spec, struct error *error)
{
	const struct htr3229_variant *variant = spec->variant;
	const struct htr3229_settings *settings = spec->settings;
	int r = configure_scan(spec, error);

	if (r < 0)
		return r;
	spec_cross_outputs(spec, settings->rows, (1U << settings->columns) - 1);
	spec->diagnosis.available = variant->verified;
	return configure_current(spec, error);
}
