/* SPDX-License-Identifier: MIT */
/* Where an effect's pixels go on its light: the options area, mirror, rotate and pixels. */
#pragma once

#include "base/args.h"
#include "base/error.h"
#include "effects/canvas.h"

#define NO_SOURCE UINT16_MAX

struct placement_options {
	const struct value *pixels, *area; /* NULL for all */
	double rotate;
	bool mirror;
};

/* The arrays have an entry for each pixel of the light. */
struct placement {
	bool *mask;	   /* whether the layer covers it; NULL for all */
	uint16_t *sources; /* the effect's pixel that it shows, or NO_SOURCE; NULL for its own */
	uint16_t between;  /* of COLOR_MAX: how much of its light each pixel hands to the next */
	unsigned n_pixels;
	struct value texts[2]; /* of options that were given as numbers */
};

/* False for an option of these that the shape cannot take. */
bool placement_suits(const struct canvas *canvas, const char *key);

/*
 * Turns the light's canvas into the one that the effect is drawn on, and lists of numbers in the
 * options into text. placement_finish() must follow, also after a failure.
 */
int placement_init(struct placement *placement, struct placement_options *options,
		   struct canvas *canvas, struct error *error);
void placement_finish(struct placement *placement);

bool placement_equal(const struct placement *a, const struct placement *b);
