/* SPDX-License-Identifier: MIT */
/* The font of labels and captions in a recording. */
#pragma once

#include "base/macro.h"

/* Capitals take 7 rows, and the tails of letters such as g take 2 more. */
#define LETTERING_HEIGHT 9U
#define LETTERING_MAX_WIDTH 1024U

struct lettering {
	uint16_t columns[LETTERING_MAX_WIDTH]; /* the top row is bit 0 */
	unsigned width;
};

/* Draws whole words of UTF-8 text, as many as fit. Returns the text that is left. */
const char *lettering_draw(struct lettering *line, const char *text, unsigned max_width);
