/* SPDX-License-Identifier: MIT */
/* Starting and stopping layers. Nothing shows until the next engine_tick(). */
#pragma once

#include "engine/engine.h"

/* One layer that is asked for. */
struct play {
	struct light *light;
	const struct effect *effect;
	struct args *args;
	char name[NAME_SIZE]; /* empty to go by the options */
	struct layer *layer;  /* the answer */
};

/* Layers that start together. No two have the same light and name. */
struct play_request {
	struct play *plays;
	size_t n_plays;
	const struct owner *owner;
	const char *scene; /* or NULL */
	const char *rival; /* a scene whose layers they take the place of, or NULL */
};

/* A bad value counts as no; it is refused when the layer's options are checked. */
bool option_is_on(const struct args *args, const char *key);

/* A new reference to the options for a light that its group mirrors, where it can be mirrored. */
struct args *options_mirrored(struct args *args);
bool play_can_mirror(const struct play *play);

/* -E2BIG if so many bytes of options are too many for all layers together. */
int engine_check_bytes(uint64_t bytes, struct error *error);

/* Starts all, in phase, or none. */
int engine_play(struct engine *engine, const struct play_request *request, struct instant now,
		struct error *error);
/* Fails if engine_play() would. */
int engine_check(struct engine *engine, const struct play_request *request, struct instant now,
		 struct error *error);

/* "" stops the layers "default" and "temporary", and "*" all. One that is fading ends at once. */
int engine_stop(struct light *light, const char *name, struct instant now, struct error *error);

/* Ends the layers that are bound to a sender, except those of scenes. */
void engine_disconnect(struct engine *engine, const char *sender, struct instant now);

/* Fills in what has been learnt about owner->sender, in all of its layers. */
void engine_describe_owner(struct engine *engine, const struct owner *owner);

/* Shows a stream's next frame, of stream_frame_size() bytes. */
void engine_feed(struct layer *layer, const uint8_t *frame, struct instant now);

/* Makes a layer, and checks that its light has room for it. light_add() takes it over. */
int engine_build(struct engine *engine, struct play *play, const struct owner *owner,
		 const char *scene, usec_t start, struct error *error);
