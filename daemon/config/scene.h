/* SPDX-License-Identifier: MIT */
#pragma once

#include "config/config.h"
#include "config/document.h"

/* The [scene] sections, each layer tried against its light. Needs the lights and the effects. */
int scenes_load(struct config *config, const struct document *document, struct error *error);
