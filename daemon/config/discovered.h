/* SPDX-License-Identifier: MIT */
/* Adds what discovery finds to what the files say. */
#pragma once

#include "config/config.h"

/* As config_load(). Discovered lights keep the names that they have in `before`, unless NULL. */
int config_reload(const char *path, const struct config *before, struct config **ret,
		  struct error *error);

/* The same files with what is there now, or NULL if that has not changed. It reads none of them. */
struct config *config_rediscover(const struct config *config);

/* For --discover. `config` may be NULL. */
void config_print_discovery(const struct config *config, FILE *out);
