/* SPDX-License-Identifier: MIT */
/* What text is reduced to before it is drawn: printable ASCII, and the codes that follow it. */
#pragma once

#include "base/macro.h"

enum {
	GLYPH_DEGREE = 0x7f,
	GLYPH_PLACEHOLDER,
	GLYPH_DARK_COLON, /* takes the room of a colon */
	GLYPH_EURO,
	GLYPH_POUND,
	GLYPH_MIDDLE_DOT,
	GLYPH_CYRILLIC, /* the first of the letters that look like no Latin one */
	GLYPH_END = GLYPH_CYRILLIC + 66,
};

/* The most glyphs that so many bytes of text can give. */
#define GLYPHS_SIZE(bytes) (2 * (bytes))

/* From UTF-8, valid or not. Returns how many glyphs it wrote. */
size_t glyphs_from_text(const char *text, uint8_t *glyphs);

static inline bool glyph_is_numeral(uint8_t glyph)
{
	return glyph >= '0' && glyph <= '9';
}

static inline bool glyph_is_colon(uint8_t glyph)
{
	return glyph == ':' || glyph == GLYPH_DARK_COLON;
}
