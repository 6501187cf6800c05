/* SPDX-License-Identifier: MIT */
/* Where the LEDs of some lights stand in a picture. The unit is the pitch of a matrix. */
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

struct stage_led {
	struct blob blob;
	size_t light;
	unsigned pixel;
};

struct stage {
	struct point size;
	struct blob *plates; /* one behind each light */
	size_t n_plates;
	struct stage_led *leds;
	size_t n_leds;
};

void stage_init(struct stage *stage, const struct view *view);
void stage_finish(struct stage *stage);
