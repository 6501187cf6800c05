/* SPDX-License-Identifier: MIT */
/* Where each LED stands in a recorded picture. The unit is the pixel spacing of a matrix. */
#pragma once

#include "ledc/visual/view.h"

struct point {
	float x, y;
};

/* All within `radius` of the rectangle between two corners: a disc, a bar or a plate. */
struct blob {
	struct point from, to;
	float radius;
};

struct arrangement_led {
	struct blob blob;
	size_t light;
	unsigned pixel;
};

struct arrangement {
	struct point size;
	struct blob *plates; /* one behind each light */
	size_t n_plates;
	struct arrangement_led *leds;
	size_t n_leds;
};

/* `labels` has, for each light, the room to keep free at the foot of its plate. */
void arrangement_init(struct arrangement *arrangement, const struct view *view,
		      const struct point *labels);
/* Adds equal margins at the left and the right, if the picture is narrower than `width`. */
void arrangement_widen(struct arrangement *arrangement, float width);
void arrangement_finish(struct arrangement *arrangement);
