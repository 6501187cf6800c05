/* SPDX-License-Identifier: MIT */
/*
 * Which scenes run, for whom, and with which options. A scene's layers follow from that and from
 * the configuration, so they can be worked out again when a line, a light or a reading changes.
 */
#pragma once

#include "engine/scene.h"

/* One start of a scene. A run has one for each bound client, and one more for all others. */
struct hold {
	struct owner owner;
	struct args *options;
	usec_t since;
};

struct ended_layer {
	char light[NAME_SIZE], name[NAME_SIZE];
};

struct scene_run {
	char name[NAME_SIZE];
	struct hold *holds; /* the oldest first; none if the scene does not run */
	size_t n_holds;
	struct ended_layer *ended; /* ahead of the others; they stay away until the next start */
	size_t n_ended;
	size_t n_playing;
	bool fixed; /* its layers come from saved state of format 1, and follow from no lines */
};

struct scenes {
	struct engine *engine;
	struct scene_run *runs; /* as config->scenes */
	size_t n_runs;
	const struct scene_run *changing;
};

/* The owner of what ledd starts by itself. */
extern const struct owner daemon_owner;

void scenes_init(struct scenes *scenes, struct engine *engine);
void scenes_finish(struct scenes *scenes);

/* To be called from the engine's listener. */
void scenes_layer_ended(struct scenes *scenes, const struct layer *layer, enum end_reason reason);

/* To be called after engine_reconfigure(). */
void scenes_reconfigure(struct scenes *scenes, struct instant now);

/* In the calls below, `scene` is an index into config->scenes. */

/* Also ends the scenes that are exclusive with it. `options` may be NULL. */
int scenes_start(struct scenes *scenes, size_t scene, struct args *options,
		 const struct owner *owner, struct instant now, struct error *error);
/*
 * A `sender` that holds the scene only lets go of it. Any other, or NULL, ends it. A scene that has
 * ended stops fading, unless it fades into one that is exclusive with it.
 */
void scenes_stop(struct scenes *scenes, size_t scene, const char *sender, struct instant now);
/* Works a running scene's layers out again, with no restart. */
void scenes_update(struct scenes *scenes, size_t scene, struct instant now);

/* From its start until it is stopped or its last layer ends; also while it waits for a light. */
static inline bool scenes_is_running(const struct scenes *scenes, size_t scene)
{
	return scenes->runs[scene].n_holds > 0;
}

/* As engine_disconnect() and engine_describe_owner(), for scenes and all other layers. */
void scenes_disconnect(struct scenes *scenes, const char *sender, struct instant now);
void scenes_describe_owner(struct scenes *scenes, const struct owner *owner);

static inline bool hold_is_bound(const struct hold *hold)
{
	return option_is_on(hold->options, "bind");
}

/* The hold whose options show. */
const struct hold *scene_run_top(const struct scene_run *run);
void scene_run_add_hold(struct scene_run *run, const struct hold *hold);
void scene_run_add_ended(struct scene_run *run, const char *light, const char *name);
void scene_run_add_all(struct scene_run *run, const struct scene_run *from);
/* Leaves just the name. */
void scene_run_clear(struct scene_run *run);
