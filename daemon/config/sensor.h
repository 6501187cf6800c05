/* SPDX-License-Identifier: MIT */
#pragma once

#include "config/config.h"
#include "config/document.h"

/* The [sensor] sections. The built-in sensors join the list as scenes name them. */
int sensors_load(struct config *config, const struct document *document, struct error *error);

/* A scene's `when`, if it has one. */
int when_load(struct config *config, struct scene_config *scene, const struct section *section,
	      struct error *error);
