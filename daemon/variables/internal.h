/* SPDX-License-Identifier: MIT */
/* What the values in memory and their files share. */
#pragma once

#include "state/saver.h"
#include "variables/variables.h"

/* A value that a client has set or holds. */
struct assignment {
	char name[NAME_SIZE];
	char *value;
	char *holder; /* the client's bus name; NULL for a set value */
	bool persist; /* a set value that goes into the lasting file */
	int index;    /* in the sensor list; negative if the configuration lacks the variable */
};

struct assignments {
	struct assignment *items; /* the oldest first */
	size_t count;
};

void assignments_finish(struct assignments *assignments);

/* A `lasting` file is synced to disk, and gets only the set values that persist. */
struct variables_file *variables_file_new(const char *directory, bool lasting);
/* Call this before any saving. False if there is no such file. A damaged line earns a warning. */
bool variables_file_load(struct variables_file *file, struct assignments *ret);
void variables_file_save(struct variables_file *file, const struct assignments *assignments);
/* As saver_finish(), and frees the file. */
bool variables_file_close(struct variables_file *file, usec_t deadline);
