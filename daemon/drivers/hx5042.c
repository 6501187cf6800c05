/* SPDX-License-Identifier: MIT */
/*
 * HX5042 and its twin: chained current sinks with 16-bit PWM and one gain. A frame is sent whole
 * and latched at once. The gain is not, so it serves max-current and no more.
 */
#include <string.h>

#include "drivers/current.h"
#include "drivers/hx5042-wire.h"

#define CONFIG_SEPARATE_LATCH 0x8000
#define CONFIG_GAIN_SHIFT 4
#define GAIN_CODES 64
#define GAIN_HIGH 32 /* the bit of a code that picks the upper range */
#define GREY_MAX 65535U
#define GCLK_CYCLE 65536
#define GCLK_MIN_PERIOD 31 /* in nanoseconds; 33 MHz itself would round to a faster one */
#define MIN_MILLIAMPS 2
#define MAX_MILLIAMPS 45

static const struct hx5042_variant {
	char name[CHIP_NAME_SIZE];
	bool verified; /* the gain and the current constant */
} variants[] = {
	{ "hx5042", true },
	{ "mbi5042", false },
};

struct hx5042_settings {
	struct pin pins[N_PINS];
	unsigned chain;
	const char *pwm;
	double frequency;
	unsigned separate_latch;
	double volts;
	uint16_t config;
};

static const char *const loadings[] = { "15+1", "16+1", NULL };

#define FIELD(name) offsetof(struct hx5042_settings, name)

static const struct setting settings_table[] = {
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

/* Holds `cap` to the chip's range of currents, where `milliamps` flow at a gain of 1. */
static int limit_cap(const struct chip_spec *spec, double milliamps, double *cap,
		     struct error *error)
{
	double reached = MIN(*cap, gain(GAIN_CODES - 1)) * milliamps;
	double asked = (float)(*cap * milliamps);
	bool given = spec->max_current.value > 0;

	if (given && (asked < MIN_MILLIAMPS || asked > MAX_MILLIAMPS))
		return error_set_key(error, "max-current",
				     "max-current: %.4gmA is out of range: use %dmA to %dmA", asked,
				     MIN_MILLIAMPS, MAX_MILLIAMPS);
	if (reached < MIN_MILLIAMPS || gain(0) * milliamps > MAX_MILLIAMPS)
		return error_set_key(
			error, "resistor",
			"resistor: %g ohm sets %.4gmA, and the chip's range is %dmA to "
			"%dmA",
			spec->resistor, milliamps, MIN_MILLIAMPS, MAX_MILLIAMPS);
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
	unsigned code = GAIN_CODES - 1;
	double cap;
	int r = current_read_cap(spec, &control, &cap, error);

	if (r == 0 && !variant->verified)
		r = spec_refuse_unverified(spec, "current-constant", "the gain", error);
	if (r == 0 && spec->resistor > 0)
		r = limit_cap(spec, control.millivolts / spec->resistor, &cap, error);
	if (r != 0)
		return r;

	/* Without the resistor, nothing says that a gain above 1 stays within the chip's range. */
	while (code > 0 && gain(code) > (spec->resistor > 0 ? cap : MIN(cap, 1)))
		code--;
	settings->config =
		code << CONFIG_GAIN_SHIFT | (settings->separate_latch ? CONFIG_SEPARATE_LATCH : 0);
	current_set_range(spec, &control, gain(code), gain(code) / GREY_MAX);
	return 0;
}

static int configure(struct chip_spec *spec, struct error *error)
{
	struct hx5042_settings *settings = spec->settings;

	if (!settings->pwm && args_get(spec->args, "gclk-frequency"))
		return error_set_key(error, "gclk-frequency",
				     "gclk-frequency needs gclk-pwm; where the board clocks GCLK, "
				     "leave both out");

	settings->frequency = MIN(settings->frequency, 1e9 / GCLK_MIN_PERIOD);
	for (unsigned i = 0; i < N_PINS; i++)
		settings->pins[i].key = settings_table[i].name;
	settings->pins[PIN_SDO].mode = PIN_INPUT;
	spec->wiring.pins = settings->pins;
	spec->wiring.n_pins = settings->pins[PIN_SDO].line ? N_PINS : PIN_SDO;
	spec->wiring.pwm = settings->pwm;
	spec_number_outputs(spec, 0, settings->chain * CHANNELS);
	return configure_gain(spec, error);
}

static void quantise(struct chip *chip, const struct output *frame, float dimming)
{
	float rate = step_rate(dimming * GREY_MAX), step = (float)chip->spec->least_level;
	uint16_t *greys = chip->state;

	for (unsigned i = 0; i < chip->spec->n_outputs; i++) {
		greys[i] = level_to_steps(frame[i].level, rate, GREY_MAX);
		chip->levels[i] = (float)greys[i] * step;
	}
}

static int send_frame(struct chip *chip, struct error *error)
{
	const struct hx5042_settings *settings = chip->spec->settings;
	uint16_t *greys = chip->state;
	unsigned count = chip->spec->n_outputs;

	memcpy(greys + count, greys, count * sizeof(*greys));
	return hx5042_send_frame(chip->io, settings->chain, greys, settings->separate_latch, error);
}

static int show(struct chip *chip, struct error *error)
{
	const uint16_t *greys = chip->state;
	unsigned count = chip->spec->n_outputs;

	if (memcmp(greys, greys + count, count * sizeof(*greys)) == 0)
		return 0;
	return send_frame(chip, error);
}

static int check_length(struct chip *chip, struct error *error)
{
	const struct hx5042_settings *settings = chip->spec->settings;
	int bits = hx5042_measure(chip->io, error), chips = bits / CHANNELS;

	if (bits < 0 || bits == (int)chip->spec->n_outputs)
		return MIN(bits, 0);
	error_format(error, NULL, "%d chip%s answered on sdo-gpio, but chain is %u", chips,
		     chips == 1 ? "" : "s", settings->chain);
	if (bits == 0)
		error_append(error, "; check the power, and the wiring from SDI to the last SDO");
	else if (bits % CHANNELS)
		error_append(error, "; the shift register has %d bits, not 16 for each chip", bits);
	return -ENXIO;
}

static int check_config(struct chip *chip, struct error *error)
{
	const struct hx5042_settings *settings = chip->spec->settings;
	uint16_t configs[MAX_CHAIN], wrong = 0;
	unsigned right = 0;
	int r = hx5042_read_configs(chip->io, settings->chain, configs, error);

	if (r < 0)
		return r;
	for (unsigned n = 0; n < settings->chain; n++) {
		if (configs[n] == settings->config)
			right++;
		else
			wrong = configs[n];
	}
	if (right == settings->chain)
		return 0;
	return error_set(
		error, -EIO,
		"%u of %u chips answered with the configuration %04Xh, and one with %04Xh; "
		"check le-gpio and the level shifting",
		right, settings->chain, settings->config, wrong);
}

/*
 * The first frame's global latch puts the channel pointer right if an earlier frame was cut off;
 * on a healthy chain both are the same picture. GCLK starts after it, so that the undefined data
 * of a chip just powered is not what shows.
 */
static int load(struct chip *chip, struct error *error)
{
	const struct hx5042_settings *settings = chip->spec->settings;
	int r = hx5042_write_config(chip->io, settings->chain, settings->config, error);

	if (r == 0)
		r = send_frame(chip, error);
	if (r == 0)
		r = io_set_clock(chip->io, settings->frequency, error);
	return r < 0 ? r : send_frame(chip, error);
}

static int setup(struct chip *chip, struct error *error)
{
	bool has_sdo = chip->spec->wiring.n_pins > PIN_SDO;
	int r = has_sdo ? check_length(chip, error) : 0;

	if (r == 0)
		r = load(chip, error);
	return r == 0 && has_sdo ? check_config(chip, error) : r;
}

/* The zeros apply at the end of a PWM cycle. An output may stay on if GCLK stops before that. */
static int shut_down(struct chip *chip, struct error *error)
{
	const struct hx5042_settings *settings = chip->spec->settings;
	int r;

	memset(chip->state, 0, chip->spec->n_outputs * sizeof(uint16_t));
	r = load(chip, error);
	if (r < 0 || !settings->pwm)
		return r;
	/* With a quarter to spare, as the PWM channel rounds its period. */
	io_delay(chip->io, (uint64_t)(1.25e9 * GCLK_CYCLE / settings->frequency));
	return io_set_clock(chip->io, 0, error);
}

const struct driver hx5042_driver = {
	DRIVER_VARIANTS(variants),
	.settings = settings_table,
	.settings_size = sizeof(struct hx5042_settings),
	.regulates_current = true,
	.configure = configure,
	/* The grey values to show, and then those last sent. */
	.state_size_per_output = 2 * sizeof(uint16_t),
	.quantise = quantise,
	.setup = setup,
	.show = show,
	.refresh = setup,
	.shutdown = shut_down,
	.reset = shut_down,
};
