/* SPDX-License-Identifier: MIT */
/* A grid of character cells, and how it is written for what the terminal can show. */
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
	MARK_POST,
	MARK_THIN_BAR,
	MARK_THIN_POST,
	MARK_POINT,
	MARK_DOT,
};

struct cell {
	enum mark mark;
	uint32_t value; /* an ASCII letter, or else 0xRRGGBB */
};

struct sheet {
	unsigned width, height;
	struct cell *cells;
};

/* The sheet grows downwards as needed. What lies beyond its width is dropped. */
void sheet_put(struct sheet *sheet, unsigned x, unsigned y, struct cell cell);
void sheet_put_text(struct sheet *sheet, unsigned x, unsigned y, const char *text);
void sheet_finish(struct sheet *sheet);

/* Whole lines, for the caller to free. */
char *sheet_to_text(const struct sheet *sheet, struct style style);
