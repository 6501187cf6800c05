/* SPDX-License-Identifier: MIT */
/* What the drivers of pixel chains on SPI have in common. Nothing can be read back from a chain. */
#pragma once

#include "drivers/core/driver.h"

#define PIXEL_COLORS 4
#define CODE_MAX 255U

struct pixel_settings {
	const char *spi, *order, *enable;
	unsigned n_pixels;
	double frequency;
	bool invert;
	struct current led_current, max_current, power_limit;

	unsigned n_colors;
	uint8_t places[PIXEL_COLORS]; /* on the wire, of red, green, blue and white */
};

extern const struct setting pixel_settings_table[];

/* For struct driver. */
#define PIXEL_SETTINGS \
	.settings = pixel_settings_table, .settings_size = sizeof(struct pixel_settings)

/* The part's own values, for keys that are left out. */
struct pixel_part {
	const char *order;
	unsigned max_colors;
	double frequency;
};

/* Fills in the outputs, the wiring, and what max-current allows on a scale of `n_steps`. */
int pixels_configure(struct chip_spec *spec, const struct pixel_part *part, unsigned n_steps,
		     struct error *error);
/* Call after pixels_configure(), once the level of the dimmest lit output is known. */
int pixels_set_power_limit(struct chip_spec *spec, double least_level, struct error *error);

/* A driver's state begins with this. */
struct pixel_chain {
	bool started; /* the chain has had its first dark frames */
};

/*
 * For setup() and shutdown(). `send_dark` sends one dark frame, and leaves the picture as it is.
 * pixels_start() gives the chain power, and pixels_stop() takes the power away.
 */
typedef int pixel_sender(struct chip *chip, struct error *error);
int pixels_start(struct chip *chip, pixel_sender *send_dark, struct error *error);
int pixels_stop(struct chip *chip, pixel_sender *send_dark, struct error *error);
