/* SPDX-License-Identifier: MIT */
/* Format 1 saved each layer of a scene whole, and not which options the caller had given. */
#pragma once

#include "state/snapshot.h"

/*
 * Turns such layers into their scene and its options, where that gives the very same layers under
 * the engine's configuration. The others stay whole.
 */
void snapshot_migrate(struct snapshot *snapshot, const struct engine *engine);
