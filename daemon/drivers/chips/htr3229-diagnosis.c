/* SPDX-License-Identifier: MIT */
/* The HTR3229's open and short test. */
#include <string.h>

#include "drivers/chips/htr3229.h"
#include "drivers/core/registers.h"

#define CONFIG_TEST_OPEN 0x02
#define CONFIG_TEST_SHORT 0x04
/* The datasheet asks for two; the chip's oscillator may be slow. */
#define SCANS 3

/* The test needs an odd scale in every column, and PWM at each LED. GCC is as low as it goes. */
static void draw_test_picture(const struct chip_spec *spec, const bool *used,
			      struct htr3229_picture *ret)
{
	const struct htr3229_settings *settings = spec->settings;
	unsigned scale = (settings->max_scale - 1U) | 1, pwm = PWM_MAX;

	while (spec->power.limit > 0 && scale * pwm > 1 &&
	       spec->n_outputs * scale * pwm > spec->power.limit * FULL_LIGHT) {
		if (pwm > 1)
			pwm /= 2;
		else
			scale = scale / 2 | 1;
	}

	*ret = (struct htr3229_picture){ .gcc = 1 };
	memset(ret->scales, (int)scale, MAX_COLUMNS);
	for (unsigned i = 0; i < spec->n_outputs; i++) {
		struct output_id id = spec->outputs[i];

		ret->pwm[(id.row - 1) * MAX_COLUMNS + id.column - 1] = used[i] ? pwm : 0;
	}
}

/* Only the step up from no test starts one, so each ends with the step back. */
static int run_test(struct chip *chip, enum led_fault fault, const bool *used, uint8_t *faults,
		    struct error *error)
{
	const struct chip_spec *spec = chip->spec;
	const struct htr3229_settings *settings = spec->settings;
	uint8_t test = fault == LED_OPEN ? CONFIG_TEST_OPEN : CONFIG_TEST_SHORT;
	uint8_t result[MAX_ROWS][MAX_COLUMNS / 8];
	int r;

	r = shadow_write_byte(chip, REG_CONFIG, settings->config | test, error);
	if (r < 0)
		return r;
	io_delay(chip->io, (uint64_t)(1e9 * SCANS * settings->scanned_rows / settings->frequency));
	r = io_i2c_read(chip->io, REG_RESULT, (uint8_t *)result, sizeof(result), error);
	if (r < 0)
		return r;

	for (unsigned i = 0; i < spec->n_outputs; i++) {
		unsigned row = spec->outputs[i].row - 1U, column = spec->outputs[i].column - 1U;

		if (used[i] && (result[row][column / 8] >> column % 8 & 1))
			faults[i] |= fault;
	}
	return shadow_write_byte(chip, REG_CONFIG, settings->config, error);
}

/* A chip that has forgotten its settings would find nothing, and pass for a healthy one. */
static int prepare(struct chip *chip, struct error *error)
{
	uint8_t config;
	int r = io_i2c_read(chip->io, REG_CONFIG, &config, 1, error);

	return r < 0 ? error_wrap(error, r, "the test needs to read the chip")
		     : htr3229_refresh(chip, error);
}

int htr3229_diagnose(struct chip *chip, const bool *used, uint8_t *faults, struct error *error)
{
	const struct htr3229_settings *settings = chip->spec->settings;
	const struct htr3229_state *state = chip->state;
	struct htr3229_picture picture;
	int r;

	memset(faults, 0, chip->spec->n_outputs);
	draw_test_picture(chip->spec, used, &picture);
	r = prepare(chip, error);
	if (r == 0)
		r = htr3229_move(chip, &picture, error);
	if (r == 0)
		r = shadow_write_byte(chip, REG_PULL, 0, error);
	if (r == 0)
		r = run_test(chip, LED_OPEN, used, faults, error);
	if (r == 0)
		r = run_test(chip, LED_SHORT, used, faults, error);
	if (r == 0)
		r = shadow_update(chip, REG_PULL, settings->options, N_OPTIONS, error);
	return r < 0 ? r : htr3229_move(chip, &state->picture, error);
}
