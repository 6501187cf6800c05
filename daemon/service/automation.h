/* SPDX-License-Identifier: MIT */
/* Scenes that start themselves: joins the sensors and the clock to the rules, and those to scenes.
 */
#pragma once

#include "sensors/sensors.h"
#include "state/snapshot.h"

struct automation;

/*
 * Follows the engine's configuration, and fills the readings into its scenes. `changed` comes from
 * the event loop when there is work for automation_step().
 */
struct automation *automation_new(struct loop *loop, struct scenes *scenes,
				  void (*changed)(void *userdata), void *userdata);
void automation_free(struct automation *automation);

/* To be called between engine_reconfigure() and scenes_reconfigure(). The rules start afresh. */
void automation_reconfigure(struct automation *automation);
/* What the rules remember. It is restored once the scenes are. */
void automation_save(const struct automation *automation, struct snapshot *snapshot);
void automation_restore(struct automation *automation, const struct snapshot *snapshot,
			struct instant now);

/* Reads everything again. */
void automation_resume(struct automation *automation);

/*
 * To be called after any change to layers or brightness. Starts, ends and updates scenes. Says
 * whether one has started or ended, or a rule has something new to remember.
 */
bool automation_step(struct automation *automation, bool asleep, struct instant now);

/* A step must follow. */
int automation_override(struct automation *automation, const char *sensor, const char *value,
			struct error *error);

/* With the time of day brought up to date. */
const struct sensors *automation_sensors(struct automation *automation);
/* The scene of this name if it plays because of its condition, or else NULL. */
const struct scene_config *automation_cause(const struct automation *automation, const char *scene);
/* The scene, which may be NULL, unless it has a condition that is not true. */
const struct scene_config *automation_filter(const struct automation *automation,
					     const struct scene_config *scene);
