/* SPDX-License-Identifier: MIT */
/* A grid of character cells, and its conversion to text for a terminal. */
#pragma once

#include <stdio.h>

#include "base/macro.h"

enum colors {
	COLORS_NONE,
	COLORS_8,
	COLORS_256,
	COLORS_TRUE,
};

struct style {
	enum colors colors;
	bool unicode;
};

enum mark {
	MARK_BLANK,
	MARK_LETTER,
	MARK_LED,
	/* The parts of a digit; the thin ones are for a digit of three lines. */
	MARK_BAR,
	MARK_UPRIGHT,
	MARK_THIN_BAR,
	MARK_THIN_UPRIGHT,
	MARK_POINT,
	MARK_DOT,
};

struct cell {
	enum mark mark;
	uint32_t value; /* an ASCII letter, or else 0xRRGGBB */
};

struct screen {
	unsigned width, height;
	struct cell *cells;
};

/* The screen grows downwards as needed. What lies beyond its width is dropped. */
void screen_put(struct screen *screen, unsigned x, unsigned y, struct cell cell);
void screen_put_text(struct screen *screen, unsigned x, unsigned y, const char *text);
void screen_finish(struct screen *screen);

/* Whole lines, for the caller to free. */
char *screen_to_text(const struct screen *screen, struct style style);
