/* SPDX-License-Identifier: MIT */
/* From a scene's lines to layers. Who has started which scene is in engine/scenes.h. */
#pragma once

#include "engine/play.h"

/* Puts the sensors' readings into the lines of scenes. */
struct line_filler {
	/* A new reference to the layer's options, or NULL while it lacks a reading. */
	struct args *(*fill)(void *userdata, const struct scene_config *scene,
			     const struct scene_layer *layer);
	void *userdata;
};

/* The layers that a scene stands for. A play has no args while it lacks a reading. */
struct expansion {
	struct play *plays;
	size_t n_plays;
	/* Chains of the plays on each light, the last first. Each is an index plus 1, or 0. */
	uint16_t *last_on_light, *earlier;
	uint64_t options_taken; /* bit n: some layer takes option n */
};

/* Each of the `options`, which may be NULL, overrides that of the layers that take it. */
void expansion_init(struct expansion *expansion, const struct engine *engine,
		    const struct scene_config *scene, const struct args *options);
void expansion_finish(struct expansion *expansion);
struct play *expansion_find(const struct expansion *expansion, size_t light, const char *name);

struct scene_request {
	const struct scene_config *scene;
	const struct args *options; /* or NULL */
	const struct owner *owner;
	const char *rival; /* a scene that ends as this one starts, or NULL */
	bool check_only;
};

/* Starts the scene in place of any layers that it had, or changes nothing. */
int engine_start_scene(struct engine *engine, const struct scene_request *request,
		       struct instant now, struct error *error);
void engine_end_scene(struct engine *engine, const char *scene, enum end_reason reason,
		      struct instant now);
/* Cuts short the outros and fades of its layers that have ended. */
void engine_end_scene_leaving(struct engine *engine, const char *scene);

struct scene_update {
	usec_t since; /* what `timeout` and `repeat` count from */
	bool renew;   /* they do so for the layers that play already, too */
	/* Whether a layer that is missing is to stay away. */
	bool (*has_ended)(const void *userdata, const struct play *play);
	const void *userdata;
};

/*
 * Brings a scene that plays up to date with its lines, lights, options and readings. The layers
 * that stay keep their ids and their phase. Returns whether a layer is left out for lack of a
 * reading.
 */
bool engine_update_scene(struct engine *engine, const struct scene_request *request,
			 const struct scene_update *update, struct instant now);

size_t engine_count_scene(const struct engine *engine, const char *scene);

/* Whether some of the scene can be seen, or could be if it started now. */
bool engine_could_show(const struct engine *engine, const struct scene_config *scene);

/* A new engine whose frames show just the scene, each layer at its brightest; dark for NULL. */
struct engine *engine_new_still(const struct engine *engine, const struct scene_config *scene,
				usec_t wall);
