/* SPDX-License-Identifier: MIT */
/* Reduces a picture to the colours that a GIF frame can have. */
#pragma once

#include "base/macro.h"

/* GIF has 256 colours, and one of them stands for "unchanged". */
#define PALETTE_MAX 255

struct palette {
	uint32_t colors[PALETTE_MAX]; /* 0xRRGGBB, the commonest first */
	unsigned count;
};

/* Picks a palette for some pixels, and replaces each with its index in it. */
void palette_reduce(struct palette *palette, uint32_t *pixels, size_t n_pixels);
