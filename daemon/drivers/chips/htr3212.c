/* SPDX-License-Identifier: MIT */
/*
 * HTR3212 and its twins: current sinks with 8-bit PWM and a current divider each. The chip cannot
 * be read. PWM and control bytes are staged until an update, so a frame has no states in between.
 */
#include <math.h>
#include <string.h>

#include "drivers/core/registers.h"

enum {
	REG_RUN = 0x00,
	REG_UPDATE = 0x25,
	REG_BLANK = 0x4a,
	REG_FREQUENCY = 0x4b,
	REG_RESET = 0x4f,
	N_REGISTERS,
};

#define CONTROL_OFFSET 0x25 /* from an output's PWM register */
#define CONTROL(divider) (((divider)-1) << 1 | 1)
#define MAX_OUTPUTS 36
#define PWM_MAX 255U
#define MIN_RESISTOR 2000
#define SLOW_PWM 3000
#define FAST_PWM 22000

static const struct htr3212_variant {
	char name[CHIP_NAME_SIZE];
	uint8_t n_outputs, first_pwm;
	uint8_t max_divider; /* 1 where it is not verified */
	bool has_blank, has_frequency;
	bool dims_deep; /* its ranges are known to match well enough to change between them */
	unsigned millivolts;
} variants[] = {
	{ "htr3212", 12, 0x0d, 4, true, true, true, 75960 },
	{ "htr3218", 18, 0x0a, 1, false, true },
	{ "htr3236", 36, 0x01, 1, false, true },
	{ "is31fl3235", 28, 0x05, 4, true, false },
	{ "is31fl3236", 36, 0x01, 4, true, false },
	{ "is31fl3236a", 36, 0x01, 4, true, true },
};

struct htr3212_settings {
	double frequency;
	unsigned min_divider, max_divider;
};

static const struct setting settings_table[] = {
	{ "pwm-frequency", SETTING_FREQUENCY, offsetof(struct htr3212_settings, frequency),
	  "22kHz" },
	{ 0 },
};

struct htr3212_state {
	/* From the first PWM register up to the update register, which takes 0. */
	uint8_t pwm[REG_UPDATE];
	uint8_t control[MAX_OUTPUTS];
};

/* At the least current that reaches the output's level. */
static inline unsigned choose_pwm(const struct htr3212_settings *settings,
				  const struct output *output, float rate, unsigned *ret_divider)
{
	/* By divider: the PWM that is no darker than the range below. */
	static const uint8_t floors[] = { 0, 128, 170, 192 };
	unsigned divider = settings->max_divider, pwm;

	for (;; divider--) {
		pwm = output_to_steps(output, rate * (float)divider, PWM_MAX + 1);
		if (pwm <= PWM_MAX || divider == settings->min_divider)
			break;
	}
	if (divider < settings->max_divider)
		pwm = MAX(pwm, floors[divider]);
	*ret_divider = divider;
	return MIN(pwm, PWM_MAX);
}

static uint32_t output_step(const struct chip_spec *spec, unsigned index,
			    const struct output *output)
{
	float rate = step_rate((float)spec->power.full_level * PWM_MAX);
	unsigned divider, pwm = choose_pwm(spec->settings, output, rate, &divider);

	return pwm > 0 ? divider << 8 | pwm : 0;
}

static int check_settings(const struct chip_spec *spec, struct error *error)
{
	const struct htr3212_variant *variant = spec->variant;
	const struct htr3212_settings *settings = spec->settings;

	if (!variant->has_frequency && args_get(spec->args, "pwm-frequency"))
		return error_set_key(error, "pwm-frequency",
				     "pwm-frequency: that of the %s is fixed; leave this key out",
				     spec->name);
	if (settings->frequency != SLOW_PWM && settings->frequency != FAST_PWM)
		return error_set_key(error, "pwm-frequency",
				     "pwm-frequency: the %s has 3kHz and 22kHz, not %s", spec->name,
				     format_frequency(settings->frequency).text);
	if (variant->millivolts && spec->power.resistor > 0 && spec->power.resistor < MIN_RESISTOR)
		return error_set_key(error, "resistor",
				     "resistor: %g ohm would pass the chip's 38mA: use 2k or more",
				     spec->power.resistor);
	return 0;
}

static int configure(struct chip_spec *spec, struct error *error)
{
	const struct htr3212_variant *variant = spec->variant;
	const struct current_control control = { variant->millivolts, PWM_MAX / 256.0,
						 1.0 / variant->max_divider };
	struct htr3212_settings *settings = spec->settings;
	double cap;
	int r;

	r = check_settings(spec, error);
	if (r == 0)
		r = current_read_cap(spec, &control, &cap, error);
	if (r != 0)
		return r;

	spec->deep_dimming &= variant->dims_deep;
	settings->min_divider = (unsigned)ceil(1 / cap);
	settings->max_divider = spec->deep_dimming ? variant->max_divider : settings->min_divider;
	current_set_range(spec, &control, 1.0 / settings->min_divider,
			  1.0 / settings->max_divider / PWM_MAX);
	spec_number_outputs(spec, 1, variant->n_outputs);
	spec->output_step = output_step;
	return 0;
}

static void init(struct chip *chip)
{
	const struct htr3212_settings *settings = chip->spec->settings;
	struct htr3212_state *state = chip->state;

	memset(state->control, CONTROL(settings->min_divider), sizeof(state->control));
}

static void quantise(struct chip *chip, const struct output *frame, float dimming)
{
	/* One step's light, by divider. */
	static const float steps[] = { 0, 1 / 255.F, 1 / 510.F, 1 / 765.F, 1 / 1020.F };
	float rate = step_rate(dimming * (float)chip->spec->power.full_level * PWM_MAX);
	struct htr3212_state *state = chip->state;

	for (unsigned i = 0; i < chip->spec->n_outputs; i++) {
		unsigned divider;

		state->pwm[i] = choose_pwm(chip->spec->settings, &frame[i], rate, &divider);
		/* A dark output keeps the current that it has. */
		if (state->pwm[i] > 0)
			state->control[i] = CONTROL(divider);
		chip->levels[i] = (float)state->pwm[i] * steps[divider];
	}
}

static int show(struct chip *chip, struct error *error)
{
	const struct htr3212_variant *variant = chip->spec->variant;
	const struct htr3212_state *state = chip->state;
	uint8_t pwm = variant->first_pwm, control = pwm + CONTROL_OFFSET;
	int r;

	if (memcmp(chip->shadow + pwm, state->pwm, variant->n_outputs) == 0 &&
	    memcmp(chip->shadow + control, state->control, variant->n_outputs) == 0)
		return 0;
	r = shadow_update(chip, control, state->control, variant->n_outputs, error);
	if (r < 0)
		return r;

	/*
	 * Planned as one more register that differs, the update joins the last burst on a chip with
	 * 36 outputs. On the others the undefined addresses between are too many to be bridged.
	 */
	chip->shadow[REG_UPDATE] = 1;
	return shadow_update(chip, pwm, state->pwm, REG_UPDATE - pwm + 1, error);
}

static int write_picture(struct chip *chip, struct error *error)
{
	const struct htr3212_variant *variant = chip->spec->variant;
	const struct htr3212_state *state = chip->state;
	int r;

	r = shadow_write(chip, variant->first_pwm + CONTROL_OFFSET, state->control,
			 variant->n_outputs, error);
	if (r == 0)
		r = shadow_write(chip, variant->first_pwm, state->pwm, variant->n_outputs, error);
	return r < 0 ? r : shadow_write_byte(chip, REG_UPDATE, 0, error);
}

static int write_options(struct chip *chip, struct error *error)
{
	const struct htr3212_variant *variant = chip->spec->variant;
	const struct htr3212_settings *settings = chip->spec->settings;
	const uint8_t values[] = { 0, settings->frequency == FAST_PWM };
	unsigned skip = !variant->has_blank;

	return shadow_write(chip, REG_BLANK + skip, values + skip,
			    variant->has_blank + variant->has_frequency, error);
}

/*
 * The picture goes in before the chip runs and before SDB rises, so that an old one never shows.
 * Nothing promises that an update works during shutdown, hence the second.
 */
static int setup(struct chip *chip, struct error *error)
{
	int r = write_picture(chip, error);

	if (r == 0)
		r = write_options(chip, error);
	if (r == 0)
		r = shadow_write_byte(chip, REG_RUN, 1, error);
	if (r == 0)
		r = io_enable(chip->io, true, error);
	return r < 0 ? r : shadow_write_byte(chip, REG_UPDATE, 0, error);
}

static int shut_down(struct chip *chip, struct error *error)
{
	return i2c_shut_down(chip, REG_RUN, 0, error);
}

static int reset(struct chip *chip, struct error *error)
{
	return i2c_reset(chip, REG_RESET, 0, error);
}

const struct driver htr3212_driver = {
	DRIVER_VARIANTS(variants),
	I2C_REGISTERS(N_REGISTERS),
	.settings = settings_table,
	.settings_size = sizeof(struct htr3212_settings),
	.first_address = 0x3c,
	.last_address = 0x3f,
	.has_current_keys = true,
	.configure = configure,
	.state_size = sizeof(struct htr3212_state),
	.init = init,
	.quantise = quantise,
	.setup = setup,
	.show = show,
	.refresh_is_setup = true,
	.shutdown = shut_down,
	.reset = reset,
};
