/* SPDX-License-Identifier: MIT */
/*
 * Big values, such as the frames of an animation, each in a file of its own beside a state file:
 * NAME.1, NAME.2 and so on. Such a file is written once and never changed, so that saving a small
 * change does not write the big value again.
 */
#pragma once

#include "state/snapshot.h"

struct data_files {
	const char *directory, *name; /* of the state file */
	struct data_file *files;
	size_t n_files;
	bool swept; /* the directory holds none but these */
};

void data_files_finish(struct data_files *data);

/* The number of the file that holds this value, or 0. `data` may be NULL. */
unsigned data_files_find(const struct data_files *data, const struct value *value);

/* Fills in the contents of a value whose type and size are set. They last until the next sweep. */
bool data_files_read(struct data_files *data, unsigned number, size_t size, struct value *value);

/* Writes those of the snapshot's big values that have no file yet. */
int data_files_write(struct data_files *data, const struct snapshot *snapshot, bool durable);

/* Deletes the files that the snapshot, which may be NULL, does not refer to. */
void data_files_sweep(struct data_files *data, const struct snapshot *snapshot);

/* Renames all to NAME.rejected.1 and so on, in place of any earlier ones. */
void data_files_set_aside(struct data_files *data);
