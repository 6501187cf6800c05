/* SPDX-License-Identifier: MIT */
/* A line display with a dimmer of eight steps, which its icons share, as the tm16xx driver has. */
#include "sim/model.h"

#define STEPS 8

static const char variants[][MODEL_NAME_SIZE] = { "linedisp" };

/* The state is a byte for each digit, then the brightness, then a byte for each icon. */
static void set_led(struct sim_chip *chip, unsigned led, const struct led_value *values)
{
	unsigned digits = chip->wiring->leds[0].n_digits;
	struct led_value value = values[led == 0 ? digits : 0];
	uint8_t *state = chip->state;

	for (unsigned i = 0; led == 0 && i < digits; i++)
		state[i] = values[i].level;
	if (value.level > STEPS)
		sim_chip_breach(chip, "%u is above the LED's max_brightness", value.level);
	if (led > 0 || value.level > 0 || value.given_back)
		state[digits + led] = MIN(value.level, STEPS);
}

static int peek(const struct sim_chip *chip, unsigned index)
{
	const uint8_t *state = chip->state;

	return index < chip->wiring->leds[0].n_digits + chip->wiring->n_leds ? state[index]
									     : -ENOENT;
}

static struct drive drive(const struct sim_chip *chip, struct output_id output)
{
	unsigned digits = chip->wiring->leds[0].n_digits;
	bool on = false;

	if (output.row >= 1 && output.row <= digits && output.column >= 1 && output.column <= 8)
		on = peek(chip, output.row - 1U) >> (output.column - 1) & 1;
	else if (output.row == digits + 1 && output.column >= 1)
		on = peek(chip, digits + output.column) > 0;
	return (struct drive){ 1, on ? peek(chip, digits) / (double)STEPS : 0 };
}

const struct model linedisp_model = {
	MODEL_VARIANTS(variants), .size_per_output = 1, .drive = drive, .peek = peek,
	.led_max = STEPS,	  .set_led = set_led,
};
