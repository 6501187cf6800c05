/* SPDX-License-Identifier: MIT */
/* Loads a configuration together with the devices that discovery finds. */
#pragma once

#include "config/config.h"

/* As config_load(). Discovered lights keep the names that they have in `before`, which may be NULL.
 */
int config_reload(const char *path, const struct config *before, struct config **ret,
		  struct error *error);

/* Discovers again, without reading the files. NULL if discovery finds the same as before. */
struct config *config_rediscover(const struct config *config);

/* Prints the sections that discovery would add, for --discover. `config` may be NULL. */
void config_print_discovery(const struct config *config, FILE *out);
