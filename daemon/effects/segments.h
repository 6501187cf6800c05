/* SPDX-License-Identifier: MIT */
/* Glyphs for 7-segment digits. */
#pragma once

#include "effects/canvas.h"

/* For `left`: the text moves, so it can use no colon, and points only if each digit has one. */
#define SEGMENTS_SCROLLING SIZE_MAX

struct segment_line {
	/* From the caller. */
	uint8_t *digits; /* room for one a glyph; segment a is bit 0, and the point bit 7 */
	size_t left;	 /* the digit that the text starts on */
	bool squeeze;	 /* leave out the colons of a time of day */

	size_t length;
	bool damaged;	     /* a part of a number falls on a segment that is missing */
	uint64_t colons;     /* those that are lit, by index */
	unsigned makeshifts; /* the higher, the further the marks are from what they stand for */
};

/* Text that stands still is drawn only until it is too long for the canvas. */
void segments_draw(struct segment_line *line, const struct canvas *canvas, const uint8_t *glyphs,
		   size_t count);
