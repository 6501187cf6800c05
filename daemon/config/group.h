/* SPDX-License-Identifier: MIT */
#pragma once

#include "config/config.h"
#include "config/document.h"

/* The [group] sections. Needs the lights. */
int groups_load(struct config *config, const struct document *document, struct error *error);

/* As config_select(). Where lights may appear later, an unknown name is only a warning. */
int select_or_warn(const struct config *config, const char *name, struct selection *selection,
		   struct error *error);
