/* SPDX-License-Identifier: MIT */
/* What text is reduced to before it is drawn: printable ASCII, and the two codes that follow it. */
#pragma once

#include "base/macro.h"

#define GLYPH_DEGREE 0x7f
#define GLYPH_PLACEHOLDER 0x80

/* From UTF-8, valid or not. Returns how many glyphs it wrote: at most one for each byte. */
size_t glyphs_from_text(const char *text, uint8_t *glyphs);
