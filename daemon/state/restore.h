/* SPDX-License-Identifier: MIT */
/* From a snapshot back into the engine. */
#pragma once

#include "state/snapshot.h"

/*
 * Restores all that fits the configuration; fails, naming the first, if anything does not. Where
 * lights come and go, what is saved for one that is not there is no failure. Senders are forgotten
 * unless it is the `same_bus`.
 */
int snapshot_restore(const struct snapshot *snapshot, struct scenes *scenes, bool same_bus,
		     struct instant now, struct error *error);

/* As that for the first start after a boot, which also plays the `start` scenes. */
int snapshot_boot(const struct snapshot *snapshot, struct scenes *scenes, struct instant now,
		  struct error *error);

/* The brightness and the `persist` layers of the lights that the configuration lacks. */
struct snapshot *snapshot_of_absent(const struct snapshot *snapshot, const struct config *config);
