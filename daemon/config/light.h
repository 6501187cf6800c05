/* SPDX-License-Identifier: MIT */
#pragma once

#include "config/config.h"
#include "config/document.h"

/* The [light] sections, then a light for each device that they leave out. Needs the devices. */
int lights_load(struct config *config, const struct document *document, struct error *error);
