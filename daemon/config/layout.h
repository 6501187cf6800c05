/* SPDX-License-Identifier: MIT */
/* From pixels in the order of their wiring to the canvas that clients see. */
#pragma once

#include "base/setting.h"
#include "config/config.h"

#define LAYOUT_MAX_SEGMENTS 32
#define NO_PIXEL (-1)

struct layout {
	/* From layout_settings. */
	unsigned shape, width, height, rotate, flip;
	bool serpentine;
	const char *segments, *colon_after;

	/* From layout_fit(): for each place in a digit's wiring, its segment or NO_PIXEL. */
	int8_t order[LAYOUT_MAX_SEGMENTS];
	unsigned n_order;
};

extern const struct setting layout_settings[];

/* Checks the keys that `args` has against the number of wired pixels, and sizes the canvas. */
int layout_fit(struct layout *layout, const struct args *args, unsigned n_wired,
	       struct canvas *canvas, struct error *error);

/* Where a wired pixel is on the canvas, or NO_PIXEL. */
int layout_place(const struct layout *layout, unsigned wired);
/* The pixel of the nth of `count` outputs that the colons share. */
int layout_place_colon(const struct canvas *canvas, size_t n, size_t count);

/* Notes in the canvas which points and segments the light's maps leave out. */
void layout_find_segments(struct light_config *light);
