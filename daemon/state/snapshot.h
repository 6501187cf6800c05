/* SPDX-License-Identifier: MIT */
/* A copy of the layers, scenes and brightness at one moment, which another thread can save. */
#pragma once

#include "scenes/scenes.h"

#define ID_SIZE 33

struct brightness_record {
	char light[NAME_SIZE]; /* empty for the overall brightness */
	double value;
};

/*
 * A layer, or a part of a scene that has not ended. A part has an effect and `args` only if its
 * line follows a reading, and `args` then has the last readings that fitted.
 */
struct layer_record {
	char light[NAME_SIZE], effect[NAME_SIZE], name[NAME_SIZE], scene[NAME_SIZE];
	struct layer_history history;
	usec_t end;
	struct owner owner;
	struct args *args;
};

struct snapshot {
	/* The clock is valid only within one boot, and the senders' names only on one bus. */
	char boot[ID_SIZE], bus[ID_SIZE];
	struct instant taken;
	uint64_t last_id;

	struct brightness_record *brightness;
	size_t n_brightness;
	struct scene *scenes; /* each with its activations, ended parts and rule's memory */
	size_t n_scenes;
	struct layer_record *layers; /* of each light, the lowest first */
	size_t n_layers;
};

/* snapshot.c */

/* With `lasting`, takes only what is to survive a reboot. The caller fills in `boot` and `bus`. */
struct snapshot *snapshot_take(const struct scenes *scenes, bool lasting, struct instant now);
void snapshot_free(struct snapshot *snapshot);
DEFINE_CLEANUP(struct snapshot *, snapshot_free);

/* Adds the brightness and the `persist` layers in `from` whose lights the configuration lacks. */
void snapshot_add_absent(struct snapshot *snapshot, const struct snapshot *from,
			 const struct config *config);
/* Finds the scene of this name, or adds it. */
struct scene *snapshot_add_scene(struct snapshot *snapshot, const char *name);
/* Returns NULL if the snapshot has no scene of this name. */
struct scene *snapshot_find_scene(const struct snapshot *snapshot, const char *name);

/* Whether a layer in the snapshot ends at a set time. */
bool snapshot_has_end(const struct snapshot *snapshot);
/* Converts the times of a snapshot from an earlier boot to the clock of this boot. */
void snapshot_rebase(struct snapshot *snapshot, struct instant now);

/* restore.c */

/*
 * Restores all that fits the configuration. If something does not, fails with an error about the
 * first such thing. With discovery on, a missing light is no failure. The senders' names are
 * forgotten unless this is the `same_bus`.
 */
int snapshot_restore(const struct snapshot *snapshot, struct scenes *scenes, bool same_bus,
		     struct instant now, struct error *error);
/* The same for the first start after a boot, which also plays the `start` scenes. */
int snapshot_boot(const struct snapshot *snapshot, struct scenes *scenes, struct instant now,
		  struct error *error);

/* migrate.c */

/* Turns format 1's layers of a scene into that scene, if it gives the very same layers today. */
void snapshot_migrate(struct snapshot *snapshot, const struct engine *engine);
