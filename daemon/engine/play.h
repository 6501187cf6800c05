/* SPDX-License-Identifier: MIT */
/* Starting and stopping layers and scenes. Nothing shows until the next engine_tick(). */
#pragma once

#include "engine/engine.h"

/* One layer that is asked for. */
struct play {
	struct light *light;
	const struct effect *effect;
	struct args *args;
	struct layer *layer; /* the answer */
};

/* Layers that start together. */
struct play_request {
	struct play *plays;
	size_t n_plays;
	const struct owner *owner;
	const char *scene; /* or NULL */
};

/* Starts all, in phase, or none. */
int engine_play(struct engine *engine, const struct play_request *request, struct instant now,
		struct error *error);

/* `options`, which may be NULL, override those of each of the scene's layers. */
int engine_activate(struct engine *engine, const struct scene_config *scene,
		    const struct args *options, const struct owner *owner, struct instant now,
		    struct error *error);
void engine_deactivate(struct engine *engine, const struct scene_config *scene, struct instant now);
bool engine_scene_is_active(const struct engine *engine, const struct scene_config *scene);

/* "" stops the layers "default" and "temporary", and "*" all. */
int engine_stop(struct light *light, const char *name, struct instant now, struct error *error);

/* Ends the layers that are bound to a sender. */
void engine_disconnect(struct engine *engine, const char *sender, struct instant now);

/* Fills in what has been learnt about owner->sender, in all of its layers. */
void engine_describe_owner(struct engine *engine, const struct owner *owner);

/* Shows a stream's next frame, of stream_frame_size() bytes. */
void engine_feed(struct layer *layer, const uint8_t *frame, struct instant now);

/* A layer as it is saved. */
struct layer_record {
	char light[NAME_SIZE], effect[NAME_SIZE], name[NAME_SIZE], scene[NAME_SIZE];
	uint64_t id; /* 0 for a new one */
	usec_t start, end;
	struct owner owner;
	struct args *args;
};

/* The record holds a reference to the args. */
struct layer_record layer_record(const struct layer *layer);

/* Puts a layer back, on top of its equals and without a fade. */
int engine_restore(struct engine *engine, const struct layer_record *record, struct instant now,
		   struct error *error);

/* A new engine whose frames show just the scene, each layer at its brightest; dark for NULL. */
struct engine *engine_new_still(const struct engine *engine, const struct scene_config *scene,
				usec_t wall);
