/* SPDX-License-Identifier: MIT */
/* Glyphs for matrices. */
#pragma once

#include "base/macro.h"

/* A font goes by its height. */
#define FONT_SMALL 5U
#define FONT_LARGE 7U

/* The most columns that a glyph takes, with the gap after it. */
#define FONT_ADVANCE 8

/* Writes a byte for each column, with the top row in bit 0. Returns how many. */
size_t font_draw(unsigned height, const uint8_t *glyphs, size_t count, uint8_t *columns);
