/* SPDX-License-Identifier: MIT */
/* Starting and stopping layers. Nothing shows until the next engine_tick(). */
#pragma once

#include "engine/engine.h"

/* One layer that is asked for. */
struct play {
	struct light *light;
	const struct effect *effect;
	struct args *args;
	char name[NAME_SIZE]; /* empty to choose the name from the options */
	struct layer *layer;  /* the result */
};

/* Layers that start together. No two have the same light and name. */
struct play_request {
	struct play *plays;
	size_t n_plays;
	const struct owner *owner;
};

/* What a restored layer takes from saved state. */
struct layer_history {
	uint64_t id; /* 0 for a new one */
	usec_t start;
	struct carry carry;
	uint64_t place; /* from light_next_place() */
};

/* A new reference to the options with `mirror` inverted, for a light that its group mirrors. */
struct args *options_mirrored(struct args *args);
bool play_can_mirror(const struct play *play);

/* -E2BIG if so many bytes of options are too many for all layers together. */
int engine_check_bytes(uint64_t bytes, struct error *error);

/* Starts all the layers, in phase, or none. */
int engine_play(struct engine *engine, const struct play_request *request, struct instant now,
		struct error *error);

/* The three steps of engine_play(). The last two skip a play without a layer. */

/* Makes play->layer, which shares the animation of `like` if that is equal. `like` may be NULL. */
int play_build(struct play *play, const struct layer *like, const struct owner *owner, usec_t start,
	       struct error *error);
int engine_check_room(struct engine *engine, const struct play *plays, size_t n_plays,
		      struct error *error);
/* Takes the layers over. They fade from those of the scene `rival`, unless that is NULL. */
void engine_start(struct engine *engine, struct play *plays, size_t n_plays, const char *rival,
		  struct instant now);
/* In place of engine_start(), for a layer from saved state, whose end the caller has set. */
void engine_restore(struct engine *engine, struct layer *layer, const struct layer_history *saved,
		    struct instant now);

/* "" stops the layers "default" and "temporary", and "*" all. A fading layer ends at once. */
int engine_stop(struct light *light, const char *name, struct instant now, struct error *error);

/* Ends the layers that are bound to a sender, except those of scenes. */
void engine_disconnect(struct engine *engine, const char *sender, struct instant now);

/* Fills in what has been learnt about owner->sender, in all of its layers. */
void engine_describe_owner(struct engine *engine, const struct owner *owner);

/* Shows a stream's next frame, of stream_frame_size() bytes. */
void engine_feed(struct layer *layer, const uint8_t *frame, struct instant now);
/* Makes a stream transparent until its next frame. */
void engine_set_idle(struct layer *layer, struct instant now);
