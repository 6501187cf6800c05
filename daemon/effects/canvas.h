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

/* Indexed by enum shape; ends with NULL. */
extern const char *const shape_names[];

/* A digit has the pixels a to g and dp. One pixel for each colon follows the last digit. */
#define DIGIT_PIXELS 8
#define DIGIT_POINT 0x80 /* dp, in a bit mask of a digit's pixels */
/* The 64-bit masks below have a bit for this many digits. Further digits share the last bit. */
#define MARKED_DIGITS 63U
/* Only the first digits, this many, can lack segments. */
#define PARTIAL_DIGITS 8

struct canvas {
	enum shape shape;
	unsigned width; /* for SHAPE_DIGITS, the number of digits */
	unsigned height;
	unsigned n_pixels;
	bool mono;
	bool has_points;	 /* at least one digit has a dp */
	uint64_t missing_points; /* bit n: digit n has no dp */
	uint64_t colons;	 /* bit n: a colon follows n digits; 0 means in the middle */
	uint8_t missing_segments[PARTIAL_DIGITS]; /* for each digit, a mask of a to g */
};

static inline bool canvas_has_colon(const struct canvas *canvas)
{
	return canvas->shape == SHAPE_DIGITS && canvas->n_pixels > canvas->width * DIGIT_PIXELS;
}

static inline unsigned canvas_count_colons(const struct canvas *canvas)
{
	return canvas_has_colon(canvas) ? canvas->n_pixels - canvas->width * DIGIT_PIXELS : 0;
}

/* How many digits stand to the left of colon number `index`. */
unsigned canvas_colon_place(const struct canvas *canvas, unsigned index);
bool canvas_has_point(const struct canvas *canvas, size_t digit);
/* Whether the digit has all these segments, with a in bit 0. */
bool canvas_has_segments(const struct canvas *canvas, size_t digit, uint8_t segments);
bool canvas_equal(const struct canvas *a, const struct canvas *b);

/* A matrix of more than one row and column. */
static inline bool canvas_is_area(const struct canvas *canvas)
{
	return canvas->shape == SHAPE_MATRIX && canvas->width > 1 && canvas->height > 1;
}
