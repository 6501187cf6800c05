/* SPDX-License-Identifier: MIT */
#pragma once

#include "ledc/visual/sheet.h"
#include "ledc/visual/view.h"

/*
 * Draws the lights on an empty sheet whose width is set, side by side as far as they fit, in at
 * most `max_height` lines. `name_colors` adds to each name the colour of the brightest pixel.
 */
void sketch(struct sheet *sheet, const struct view *view, unsigned max_height, bool name_colors);
