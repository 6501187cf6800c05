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

/* A digit is a to g and dp. After the last digit comes one pixel for each colon, from the left. */
#define DIGIT_PIXELS 8
#define DIGIT_POINT 0x80 /* among a digit's pixels as bits */
/* The masks below tell this many digits apart. Those further right go by the last bit. */
#define MARKED_DIGITS 63U
/* Digits further right are taken to have all their segments. */
#define PARTIAL_DIGITS 8

struct canvas {
	enum shape shape;
	unsigned width; /* of digits: how many */
	unsigned height;
	unsigned n_pixels;
	bool mono;
	bool has_points;	 /* of digits: a dp is wired */
	uint64_t missing_points; /* of digits, bit n: digit n has no dp */
	uint64_t colons;	 /* bit n: one has n digits to its left; 0 for the middle */
	uint8_t missing_segments[PARTIAL_DIGITS]; /* of a to g, those that other digits have */
};

static inline bool canvas_has_colon(const struct canvas *canvas)
{
	return canvas->shape == SHAPE_DIGITS && canvas->n_pixels > canvas->width * DIGIT_PIXELS;
}

static inline unsigned canvas_count_colons(const struct canvas *canvas)
{
	return canvas_has_colon(canvas) ? canvas->n_pixels - canvas->width * DIGIT_PIXELS : 0;
}

/* How many digits stand to the left of a colon. */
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
