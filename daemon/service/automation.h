/* SPDX-License-Identifier: MIT */
/* Scenes that start themselves: passes readings and the time to the rules, and acts on them. */
#pragma once

#include "scenes/scenes.h"
#include "variables/variables.h"

struct automation;

/*
 * Follows the engine's configuration, and fills the readings into its scenes. `changed` comes from
 * the event loop when there is work for automation_step().
 */
struct automation *automation_new(struct loop *loop, struct scenes *scenes,
				  struct variables *variables, void (*changed)(void *userdata),
				  void *userdata);
void automation_free(struct automation *automation);

/* To be called between engine_reconfigure() and scenes_reconfigure(). */
void automation_reconfigure(struct automation *automation);
/* As variables_restore(). To be called before the scenes are restored. */
void automation_restore_variables(struct automation *automation, bool restart, bool same_bus);
/* Tells restored rules the time of day at which they were saved. */
void automation_restored(struct automation *automation, usec_t wall);
/* Reads everything again. */
void automation_resume(struct automation *automation);

/*
 * To be called after any change to layers or brightness. Starts, ends and updates scenes. Returns
 * whether a scene has started or ended, or a rule has something new to remember.
 */
bool automation_step(struct automation *automation, bool asleep, struct instant now);

/* Asks `read` for the reading of each `key:NAME`. automation_step() must follow. */
void automation_read_keys(struct automation *automation,
			  struct reading (*read)(const void *userdata, const char *name),
			  const void *userdata);

/* As sensors_override(). automation_step() must follow. */
int automation_override(struct automation *automation, const char *sensor, const char *value,
			struct error *error);

/* The sensors, with the time of day brought up to date. */
const struct sensors *automation_sensors(struct automation *automation);
/* The scene of this name if it plays because of its condition, or else NULL. */
const struct scene_config *automation_cause(const struct automation *automation, const char *name);
/* The scene, which may be NULL, unless it has a condition that is not true. */
const struct scene_config *automation_filter(const struct automation *automation,
					     const struct scene_config *scene);
