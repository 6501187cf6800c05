/* SPDX-License-Identifier: MIT */
/* Draws lights as characters. */
#pragma once

#include "ledc/visual/screen.h"
#include "ledc/visual/view.h"

/*
 * Draws the lights on an empty screen whose width is set, side by side as far as they fit, in at
 * most `max_height` lines. `name_colors` adds to each name the colour of the brightest pixel.
 */
void screen_draw(struct screen *screen, const struct view *view, unsigned max_height,
		 bool name_colors);
