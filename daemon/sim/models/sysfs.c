/* SPDX-License-Identifier: MIT */
/* LEDs of the kernel's class, with one byte for each colour. They have no triggers. */
#include "sim/model.h"

static const char variants[][MODEL_NAME_SIZE] = { "sysfs" };

static void set_led(struct sim_chip *chip, unsigned led, const struct led_value *values)
{
	const struct ledclass_led *leds = chip->wiring->leds;
	uint8_t *outputs = chip->state;
	unsigned first = 0;

	for (unsigned i = 0; i < led; i++)
		first += leds[i].n_colors;
	for (unsigned i = 0; i < leds[led].n_colors && first + i < chip->n_outputs; i++) {
		unsigned value = values[i].level;

		if (value > UINT8_MAX)
			sim_chip_breach(chip, "%u is above the LED's max_brightness", value);
		outputs[first + i] = MIN(value, UINT8_MAX);
	}
}

static int peek(const struct sim_chip *chip, unsigned index)
{
	const uint8_t *outputs = chip->state;

	return index < chip->n_outputs ? outputs[index] : -ENOENT;
}

static struct drive drive(const struct sim_chip *chip, struct output_id output)
{
	int value = output.row == 0 ? peek(chip, output.column - 1U) : 0;

	return (struct drive){ 1, MAX(value, 0) / (double)UINT8_MAX };
}

const struct model sysfs_model = {
	MODEL_VARIANTS(variants), .size_per_output = 1, .drive = drive, .peek = peek,
	.led_max = UINT8_MAX,	  .set_led = set_led,
};
