/* SPDX-License-Identifier: MIT */
/* When the layers and brightness are saved, and which file they come back from. */
#pragma once

#include <systemd/sd-bus.h>

#include "engine/play.h"

struct store;

/* Either directory may be NULL. */
int store_new(sd_event *event, struct engine *engine, sd_bus *bus, const char *runtime_directory,
	      const char *state_directory, struct store **ret, struct error *error);

/* Starts the last save. */
void store_flush(struct store *store);
/* Waits for that and frees the store; false if a disk is still stuck at the deadline. */
bool store_close(struct store *store, usec_t deadline);

/* Fills the engine. Returns whether ledd has run before in this boot. */
bool store_restore(struct store *store);

/* Has the engine's state saved shortly. */
void store_changed(struct store *store);
