/* SPDX-License-Identifier: MIT */
/* From text to a configuration. */
#pragma once

#include "config/config.h"
#include "config/sources.h"

/* Of the files alone. */
int config_build(const struct sources *files, struct config **ret, struct error *error);
/* Of the files that `from` has kept, and the sections in `discovered`. */
int config_rebuild(const struct config *from, const char *discovered, struct config **ret,
		   struct error *error);
