/* SPDX-License-Identifier: MIT */
/* The layers and brightness of one moment, apart from the engine, for another thread to write. */
#pragma once

#include "engine/play.h"

#define ID_SIZE 33

struct brightness_record {
	char light[NAME_SIZE]; /* empty for all lights */
	double value;
};

struct snapshot {
	/* The clock and the senders' names mean something only within one boot and one bus. */
	char boot[ID_SIZE], bus[ID_SIZE];
	struct instant taken;
	uint64_t last_id;

	struct brightness_record *brightness;
	size_t n_brightness;
	struct layer_record *layers; /* of each light, the lowest first */
	size_t n_layers;
};

/* With `lasting`, only what is to survive a reboot. The caller fills in `boot` and `bus`. */
struct snapshot *snapshot_take(const struct engine *engine, bool lasting, struct instant now);
struct snapshot *snapshot_copy(const struct snapshot *snapshot);
void snapshot_free(struct snapshot *snapshot);
DEFINE_CLEANUP(struct snapshot *, snapshot_free);

/* Whether saving one after the other would be pointless. */
bool snapshot_equal(const struct snapshot *a, const struct snapshot *b);

/* Converts the times of a snapshot from an earlier boot to this one's clock. */
void snapshot_rebase(struct snapshot *snapshot, struct instant now);

/*
 * Restores all that fits the configuration; fails, naming the first, if anything does not.
 * Senders are forgotten unless it is the `same_bus`.
 */
int snapshot_restore(const struct snapshot *snapshot, struct engine *engine, bool same_bus,
		     struct instant now, struct error *error);
