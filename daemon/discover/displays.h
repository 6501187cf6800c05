/* SPDX-License-Identifier: MIT */
/* Digits behind the kernel's line-display interface, and the LEDs that belong to them. */
#pragma once

#include "discover/configured.h"
#include "discover/lights.h"

struct found_display {
	struct found_led itself; /* its name, and whether it is left alone */
	unsigned digits;
	bool guessed;			/* the kernel does not tell how many */
	const struct found_led **icons; /* the colon too */
	size_t n_icons;
};

struct found_displays {
	struct found_display *items;
	size_t count;
};

/* Marks their dimmers and icons among `leds` as used. */
struct found_displays found_displays_read(struct found_leds *leds,
					  const struct configured *configured);
void found_displays_finish(struct found_displays *displays);

/* Appends a light for the digits, and then one for each icon but the colon. */
void found_display_add_lights(const struct found_display *display, struct found_lights *lights);

bool icon_is_colon(const struct found_led *icon);
