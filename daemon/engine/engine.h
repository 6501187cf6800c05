/* SPDX-License-Identifier: MIT */
/* All lights, and when the next frame is due. The engine knows no chip, bus or clock. */
#pragma once

#include "engine/render.h"

struct engine {
	const struct config *config;
	const struct light_listener *listener;
	struct light **lights; /* as config->lights */
	struct frame *frames;  /* as config->devices */
	double brightness;
	uint64_t last_id;
	size_t layer_bytes; /* an upper bound on the options of all layers */
	usec_t last_command;
	usec_t drawn_until; /* the time that the frames so far would have taken at the frame rate */
	struct busy_lights busy;
	struct picture picture; /* with room for the largest light */
};

/* The configuration and the listener, which may be NULL, must outlive their use. */
struct engine *engine_new(const struct config *config, const struct light_listener *listener);
void engine_free(struct engine *engine);

/* Lights of the same name keep their layers. The old configuration may be freed afterwards. */
void engine_reconfigure(struct engine *engine, const struct config *config, struct instant now);

/*
 * Ends what is due and brings the frames up to date. To be called after any change, and at the
 * time that it returns.
 */
usec_t engine_tick(struct engine *engine, struct instant now);

/* Has the next tick draw every light, also one whose command is waiting for the next frame. */
void engine_redraw(struct engine *engine);

/* When a layer, an outro or a fade next ends. */
usec_t engine_next_event(const struct engine *engine);

/* The picture before gamma and brightness, valid until the next call on the engine. */
const struct color *engine_get_pixels(struct engine *engine, const struct light *light,
				      struct instant now);

/* Sets the brightness of one light, or the overall brightness if `light` is NULL. */
void engine_set_brightness(struct engine *engine, struct light *light, double brightness);

/* Reports the layers on a device as changed, when a fault or `Identify` hides or shows them. */
void engine_device_changed(struct engine *engine, size_t device);

/* Whether a layer that can be seen shows the time of day. */
bool engine_follows_wall_clock(const struct engine *engine);
