/* SPDX-License-Identifier: MIT */
/* The text of the configuration's files, in the order in which they apply. */
#pragma once

#include "config/document.h"

struct sources {
	struct source *items;
	size_t count;
};

/* Reads the file and its drop-ins. */
int sources_read(const char *path, struct sources **ret, struct error *error);
struct sources *sources_copy(const struct sources *sources);
void sources_free(struct sources *sources);
DEFINE_CLEANUP(struct sources *, sources_free);
