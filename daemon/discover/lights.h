/* SPDX-License-Identifier: MIT */
/* Puts LEDs together: colours into lamps, and lamps into rings and strips. */
#pragma once

#include "base/name.h"
#include "discover/led.h"
#include "effects/canvas.h"

#define LIGHT_MAX_COLORS 4

/* One output for each of the light's colours. The LED is NULL where the pixel lacks that colour. */
struct found_pixel {
	struct {
		const struct found_led *led;
		unsigned output;
	} colors[LIGHT_MAX_COLORS];
};

struct found_light {
	char name[NAME_SIZE];	     /* empty until it is given one */
	char wanted[2 * LABEL_SIZE]; /* the name that its LEDs suggest, which may be too long */
	const struct found_led *first;
	enum shape shape;
	enum led_color colors[LIGHT_MAX_COLORS];
	unsigned n_colors;
	struct found_pixel *pixels;
	size_t n_pixels;
	const struct found_display *display; /* if it is the digits of one, with no pixels here */
	bool shares_device;		     /* with the light before it */
};

struct found_lights {
	struct found_light *items;
	size_t count;
};

/* Of the LEDs that are free. Some of those may turn out to be better left alone. */
struct found_lights found_lights_make(struct found_leds *leds);
/* With no pixels yet. `colors` has a bit for each. It moves when the next is added. */
struct found_light *found_lights_add(struct found_lights *lights, const struct found_led *first,
				     unsigned colors);
void found_lights_finish(struct found_lights *lights);

bool found_light_is_rgb(const struct found_light *light);
