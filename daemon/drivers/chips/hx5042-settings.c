/* SPDX-License-Identifier: MIT */
/* The HX5042's keys, and the gain that they come to. */
#include "base/warning.h"
#include "drivers/chips/hx5042.h"

#define GAIN_HIGH 32	   /* the bit of a code that picks the upper range */
#define GCLK_MIN_PERIOD 31 /* in nanoseconds; 33 MHz itself would round to a faster one */
#define MIN_MILLIAMPS 2
#define MAX_MILLIAMPS 45

static const char *const loadings[] = { "15+1", "16+1", NULL };

#define FIELD(name) offsetof(struct hx5042_settings, name)

const struct setting hx5042_settings_table[] = {
	PIN_SETTING("sdi-gpio", FIELD(pins[PIN_SDI]), true),
	PIN_SETTING("dclk-gpio", FIELD(pins[PIN_DCLK]), true),
	PIN_SETTING("le-gpio", FIELD(pins[PIN_LE]), true),
	PIN_SETTING("sdo-gpio", FIELD(pins[PIN_SDO]), false),
	{ "chain", SETTING_WHOLE, FIELD(chain), "1", .min = 1, .max = MAX_CHAIN },
	{ "gclk-pwm", SETTING_TEXT, FIELD(pwm) },
	{ "gclk-frequency", SETTING_FREQUENCY, FIELD(frequency), "4MHz", .min = 1e5, .max = 33e6 },
	{ "loading", SETTING_CHOICE, FIELD(separate_latch), "15+1", .choices = loadings },
	{ "current-constant", SETTING_DECIMAL, FIELD(volts), "9", .min = 1, .max = 100 },
	{ 0 },
};

static double gain(unsigned code)
{
	return (3 * (code % GAIN_HIGH) + 32) / (code & GAIN_HIGH ? 65.0 : 260.0);
}

unsigned hx5042_gain_code(double most)
{
	unsigned code = GAIN_CODES - 1;

	while (code > 0 && gain(code) > most)
		code--;
	return code;
}

static uint32_t output_step(const struct chip_spec *spec, unsigned index,
			    const struct output *output)
{
	return output_to_steps(output, step_rate(GREY_MAX), GREY_MAX);
}

/* Holds `cap` to the chip's range of currents, where `milliamps` flow at a gain of 1. */
static int limit_cap(const struct chip_spec *spec, double milliamps, double *cap,
		     struct error *error)
{
	double reached = MIN(*cap, gain(GAIN_CODES - 1)) * milliamps;
	double asked = (float)(*cap * milliamps);
	bool given = spec->power.max_current.value > 0;

	if (given && (asked < MIN_MILLIAMPS || asked > MAX_MILLIAMPS))
		return error_set_key(error, "max-current",
				     "max-current: %.4gmA is out of range: use %dmA to %dmA", asked,
				     MIN_MILLIAMPS, MAX_MILLIAMPS);
	if (reached < MIN_MILLIAMPS || gain(0) * milliamps > MAX_MILLIAMPS)
		return error_set_key(
			error, "resistor",
			"resistor: %g ohm sets %.4gmA, and the chip's range is %dmA to "
			"%dmA",
			spec->power.resistor, milliamps, MIN_MILLIAMPS, MAX_MILLIAMPS);
	if ((float)milliamps > MAX_MILLIAMPS)
		warn_key(
			"resistor",
			"resistor: %g ohm sets %.3gmA from power-up, but the %s is rated for %dmA; "
			"ledd lowers the gain to keep to that, but a larger resistor is safer",
			spec->power.resistor, milliamps, spec->name, MAX_MILLIAMPS);
	*cap = MIN(*cap, MAX_MILLIAMPS / milliamps);
	return 0;
}

static int configure_gain(struct chip_spec *spec, struct error *error)
{
	const struct hx5042_variant *variant = spec->variant;
	struct hx5042_settings *settings = spec->settings;
	const struct current_control control = {
		.millivolts = variant->verified ? settings->volts * 1000 : 0,
		.duty = GREY_MAX / (double)GCLK_CYCLE,
		.lowest = variant->verified ? gain(0) : 1,
	};
	unsigned code;
	double cap;
	int r = current_read_cap(spec, &control, &cap, error);

	if (r == 0 && !variant->verified)
		r = spec_refuse_unverified(spec, "current-constant", "the gain", error);
	if (r == 0 && spec->power.resistor > 0)
		r = limit_cap(spec, control.millivolts / spec->power.resistor, &cap, error);
	if (r != 0)
		return r;

	/* Without the resistor, nothing says that a gain above 1 stays within the chip's range. */
	code = settings->gain_code = hx5042_gain_code(spec->power.resistor > 0 ? cap : MIN(cap, 1));
	current_set_range(spec, &control, gain(code), gain(code) / GREY_MAX);
	return 0;
}

int hx5042_configure(struct chip_spec *spec, struct error *error)
{
	struct hx5042_settings *settings = spec->settings;

	if (!settings->pwm && args_get(spec->args, "gclk-frequency"))
		return error_set_key(error, "gclk-frequency",
				     "gclk-frequency needs gclk-pwm; where the board clocks GCLK, "
				     "leave both out");

	settings->frequency = MIN(settings->frequency, 1e9 / GCLK_MIN_PERIOD);
	for (unsigned i = 0; i < N_PINS; i++)
		settings->pins[i].key = hx5042_settings_table[i].name;
	settings->pins[PIN_SDO].mode = PIN_INPUT;
	spec->wiring.pins = settings->pins;
	spec->wiring.n_pins = settings->pins[PIN_SDO].line ? N_PINS : PIN_SDO;
	spec->wiring.pwm = settings->pwm;
	spec->wiring.pwm_key = "gclk-pwm";
	spec_number_outputs(spec, 0, settings->chain * CHANNELS);
	spec->output_step = output_step;
	return configure_gain(spec, error);
}
