/* SPDX-License-Identifier: MIT */
/* An LED on each pin. Levels are logical ones, so an active-low LED needs nothing here. */
#include "sim/model.h"

static const char variants[][MODEL_NAME_SIZE] = { "gpio" };

static struct drive drive(const struct sim_chip *chip, struct output_id output)
{
	unsigned pin = output.column - 1U;

	return (struct drive){ 1, output.row == 0 && pin < chip->wiring->n_pins &&
					  (chip->pins & BIT(pin)) };
}

const struct model gpio_model = {
	MODEL_VARIANTS(variants),
	.drive = drive,
};
