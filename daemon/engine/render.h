/* SPDX-License-Identifier: MIT */
/* From a light's composed pixels to its outputs: gamma, white balance, brightness, wiring. */
#pragma once

#include "engine/light.h"

/* All that one device is to show. */
struct frame {
	const struct chip_spec *spec;
	struct output *outputs;
	bool changed;	     /* the device would show something else; cleared by the sender */
	usec_t next_command; /* until then, a command waits for the frame rate's next tick */
};

/* After a restack or a change of brightness: works out the gains and the peak of each output. */
void render_prepare(struct light *light, double master_brightness, struct frame *frames);

/* Returns whether a device will show something else than before. The picture is used up. */
bool render_pixels(const struct light *light, struct picture *picture, struct frame *frames);

/* The same, but leaves the frames as they are. */
bool render_would_change(const struct light *light, struct picture *picture, struct frame *frames);
