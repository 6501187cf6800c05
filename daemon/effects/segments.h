/* SPDX-License-Identifier: MIT */
/* Glyphs for 7-segment digits. */
#pragma once

#include "effects/canvas.h"

/*
 * Writes a byte for each digit, with segment a in bit 0 and the point in bit 7, and returns how
 * many: at most `count`. A '.', ',' or ':' becomes the point of the digit before it, if it can. If
 * not it takes a digit of its own; with `squeeze`, a ':' is left out instead.
 */
size_t segments_draw(const struct canvas *canvas, const uint8_t *glyphs, size_t count, bool squeeze,
		     uint8_t *digits);
