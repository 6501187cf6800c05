/* SPDX-License-Identifier: MIT */
/* Questions about the shape of a light. */
#include "effects/canvas.h"

#include <string.h>

const char *const shape_names[] = { "single", "strip", "ring", "matrix", "digits", NULL };

unsigned canvas_colon_place(const struct canvas *canvas, unsigned index)
{
	uint64_t rest = canvas->colons;

	while (index-- > 0)
		rest &= rest - 1;
	return rest ? (unsigned)__builtin_ctzll(rest) : canvas->width / 2;
}

bool canvas_has_point(const struct canvas *canvas, size_t digit)
{
	return canvas->has_points && digit < canvas->width &&
	       !(canvas->missing_points >> MIN(digit, MARKED_DIGITS) & 1);
}

bool canvas_has_segments(const struct canvas *canvas, size_t digit, uint8_t segments)
{
	return digit >= PARTIAL_DIGITS || !(canvas->missing_segments[digit] & segments);
}

bool canvas_equal(const struct canvas *a, const struct canvas *b)
{
	return a->shape == b->shape && a->width == b->width && a->n_pixels == b->n_pixels &&
	       a->mono == b->mono && a->has_points == b->has_points &&
	       a->missing_points == b->missing_points && a->colons == b->colons &&
	       memcmp(a->missing_segments, b->missing_segments, PARTIAL_DIGITS) == 0;
}
