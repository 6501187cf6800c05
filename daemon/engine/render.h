/* SPDX-License-Identifier: MIT */
/* From a light's composed pixels to its outputs: gamma, white balance, brightness, wiring. */
#pragma once

#include "engine/light.h"

/* All that one device is to show. */
struct frame {
	struct output *outputs;
	bool changed;	     /* since whoever sends it last cleared this */
	usec_t next_command; /* until then, a command waits for the frame rate's next tick */
};

/* After a restack or a change of brightness: works out what holds until the next one. */
void render_prepare(struct light *light, double master_brightness, struct frame *frames);

void render_pixels(const struct light *light, const struct color *pixels, struct frame *frames);
