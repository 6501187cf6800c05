/* SPDX-License-Identifier: MIT */
/* When the layers, scenes and brightness are saved, and which file they come back from. */
#pragma once

#include "service/automation.h"
#include "system/bus.h"

struct store;

/* The bus and either directory may be NULL. */
struct store *store_new(struct loop *loop, struct scenes *scenes, struct automation *automation,
			sd_bus *bus, const char *runtime_directory, const char *state_directory);

/* Notes which bus the names of clients belong to. Returns whether it is the same bus as before. */
bool store_set_bus(struct store *store, sd_bus *bus);

/* Starts the last save. */
void store_flush(struct store *store);
/* Waits for the last save and frees the store. False if a disk is still stuck at the deadline. */
bool store_close(struct store *store, usec_t deadline);

/* Fills the engine. The first start in a boot also plays the `start` scenes. */
void store_restore(struct store *store);

/* Switches the engine to a configuration, keeping what is saved for lights that come and go. */
void store_reconfigure(struct store *store, const struct config *config, struct instant now);

/* Has the engine's state saved shortly. */
void store_changed(struct store *store);
/* The same when only the readings in some layers have changed, which may be saved later. */
void store_readings_changed(struct store *store);
