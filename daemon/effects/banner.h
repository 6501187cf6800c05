/* SPDX-License-Identifier: MIT */
/* A line of text laid out for a matrix or for digits: still if it fits, scrolling if not. */
#pragma once

#include "effects/effect.h"
#include "effects/font.h"

enum align {
	ALIGN_AUTO,
	ALIGN_LEFT,
	ALIGN_CENTER,
	ALIGN_RIGHT,
};

enum font_choice {
	FONT_CHOICE_AUTO,
	FONT_CHOICE_SMALL,
	FONT_CHOICE_LARGE,
};

struct banner_style {
	struct color color, color2;
	unsigned align; /* enum align */
	unsigned font;	/* enum font_choice */
	double speed;	/* columns or digits a second */
};

struct banner {
	uint8_t *cells; /* a font's columns, or digits; the caller's, of BANNER_SIZE() bytes */
	size_t n_cells;
	unsigned font;	 /* its height */
	unsigned scale;	 /* pixels to a side of the font's dot */
	unsigned left;	 /* the margin, when it is still */
	uint64_t colons; /* those that are lit, by index */
	bool blank;
	usec_t step; /* between moves; 0 when it is still */
};

#define BANNER_SIZE(n_glyphs) (FONT_ADVANCE * (n_glyphs))

/* Refuses a canvas that cannot show text, and fills in the speed if none was given. */
int banner_check(struct banner_style *style, const struct canvas *canvas, const char *effect,
		 struct error *error);

void banner_lay_out(struct banner *banner, const struct banner_style *style,
		    const struct canvas *canvas, const uint8_t *glyphs, size_t count);

/* Whether the same is lit. */
bool banner_equal(const struct banner *a, const struct banner *b);

/* One pass, from entering at the right to having left at the left. 0 when it is still. */
usec_t banner_period(const struct banner *banner, const struct canvas *canvas);

/* Returns when the picture next changes. */
usec_t banner_draw(const struct banner *banner, const struct banner_style *style,
		   const struct canvas *canvas, usec_t elapsed, struct color *pixels);
