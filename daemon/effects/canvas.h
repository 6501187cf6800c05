/* SPDX-License-Identifier: MIT */
/* A light as effects and clients see it: upright, row by row from the top left. */
#pragma once

#include "base/macro.h"

enum shape {
	SHAPE_SINGLE,
	SHAPE_STRIP,
	SHAPE_RING,
	SHAPE_MATRIX,
	SHAPE_DIGITS,
};

/* By enum shape; ends with NULL. */
extern const char *const shape_names[];

/* A digit is a to g and dp. After the last digit comes one pixel for the colon, if there is one. */
#define DIGIT_PIXELS 8

struct canvas {
	enum shape shape;
	unsigned width; /* of digits: how many */
	unsigned height;
	unsigned n_pixels;
	bool mono;
	bool has_points; /* of digits: a dp is wired */
};

static inline bool canvas_has_colon(const struct canvas *canvas)
{
	return canvas->shape == SHAPE_DIGITS && canvas->n_pixels > canvas->width * DIGIT_PIXELS;
}

/* A matrix of more than one row and column. */
static inline bool canvas_is_area(const struct canvas *canvas)
{
	return canvas->shape == SHAPE_MATRIX && canvas->width > 1 && canvas->height > 1;
}
