/* SPDX-License-Identifier: MIT */
/* When the layers and brightness are saved, and which file they come back from. */
#pragma once

#include "service/service.h"

int store_new(struct service *service, sd_bus *bus, struct store **ret, struct error *error);

/* Saves once more and frees the store; false if a disk is still stuck at the deadline. */
bool store_close(struct store *store, usec_t deadline);

/* Fills the engine. Returns whether ledd has run before in this boot. */
bool store_restore(struct store *store);

/* Has the engine's state saved shortly. */
void store_changed(struct store *store);
