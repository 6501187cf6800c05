/* SPDX-License-Identifier: MIT */
/* Private to this directory: the steps from UTF-8 text to the pixels of a matrix or of digits. */
#pragma once

#include "effects/internal.h"

/* glyph.c: text is first reduced to glyphs, which are printable ASCII and the codes below. */

enum {
	GLYPH_DEGREE = 0x7f,
	GLYPH_PLACEHOLDER,
	GLYPH_DARK_COLON, /* takes the room of a colon */
	GLYPH_EURO,
	GLYPH_POUND,
	GLYPH_MIDDLE_DOT,
	GLYPH_CYRILLIC, /* the first of the Cyrillic letters that have no Latin look-alike */
	GLYPH_END = GLYPH_CYRILLIC + 66,
};

/* The most glyphs that so many bytes of text can give. */
#define GLYPHS_SIZE(bytes) (2 * (bytes))

/* `text` may be malformed UTF-8. Returns the number of glyphs written. */
size_t glyphs_from_text(const char *text, uint8_t *glyphs);

static inline bool glyph_is_numeral(uint8_t glyph)
{
	return glyph >= '0' && glyph <= '9';
}

static inline bool glyph_is_colon(uint8_t glyph)
{
	return glyph == ':' || glyph == GLYPH_DARK_COLON;
}

/* font.c: glyphs on a matrix. */

/* A font is identified by the height of the font. */
#define FONT_SMALL 5U
#define FONT_LARGE 7U

/* The most columns that a glyph takes, with the gap after it. */
#define FONT_ADVANCE 8

/* Writes a byte for each column, with the top row in bit 0. Returns the number of columns. */
size_t font_draw(unsigned height, const uint8_t *glyphs, size_t count, uint8_t *columns);

/* segments.c: glyphs on 7-segment digits. */

/* A value of `left`. Moving text uses no wired colon, and uses points only if all digits have one.
 */
#define SEGMENTS_SCROLLING SIZE_MAX

struct segment_line {
	/* The caller sets these three fields, and segments_draw() sets the rest. */
	uint8_t *digits; /* one byte for each glyph; segment a is bit 0, and the point bit 7 */
	size_t left;	 /* the digit that the text starts on */
	bool squeeze;	 /* leave out the colons of a time of day */

	size_t length;
	bool damaged;	     /* a part of a number falls on a segment that is missing */
	uint64_t colons;     /* bit n: colon n is lit */
	unsigned makeshifts; /* a penalty for points and colons that other segments imitate */
};

/* Text that stands still is drawn only until it is too long for the canvas. */
void segments_draw(struct segment_line *line, const struct canvas *canvas, const uint8_t *glyphs,
		   size_t count);

/* banner.c: one line of text on a light. It stands still if it fits, and else it scrolls. */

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
	uint8_t *cells; /* font columns or digits; the caller supplies BANNER_SIZE() bytes */
	size_t n_cells;
	unsigned font;	 /* its height */
	unsigned scale;	 /* pixels to a side of the font's dot */
	unsigned left;	 /* the left margin of text that stands still */
	uint64_t colons; /* bit n: colon n is lit */
	bool blank;
	usec_t step; /* the time between two moves; 0 if the text stands still */
};

#define BANNER_SIZE(n_glyphs) (FONT_ADVANCE * (n_glyphs))

bool banner_suits(const struct canvas *canvas);
/* Refuses a canvas that cannot show text, and fills in the speed if none was given. */
int banner_check(struct banner_style *style, const struct canvas *canvas, const char *effect,
		 struct error *error);

void banner_lay_out(struct banner *banner, const struct banner_style *style,
		    const struct canvas *canvas, const uint8_t *glyphs, size_t count);

/* Whether both banners light the same pixels. */
bool banner_equal(const struct banner *a, const struct banner *b);

/* How long the text takes to scroll in and out again; 0 if it stands still. */
usec_t banner_period(const struct banner *banner, const struct canvas *canvas);

/* Returns when the picture next changes. */
usec_t banner_draw(const struct banner *banner, const struct banner_style *style,
		   const struct canvas *canvas, usec_t elapsed, struct color *pixels);
