/* SPDX-License-Identifier: MIT */
/* A snapshot as text; docs/internals/state-format.md describes the format. */
#pragma once

#include "base/file.h"
#include "state/snapshot.h"

#define STATE_VERSION 2
/* More than ledd can write: frame data in hex, and a few lines for every layer. */
#define STATE_MAX_BYTES (8 * LIMIT_ALL_LAYER_BYTES)

/* By enum value_type. */
extern const char *const state_type_names[VALUE_UINTS + 1];

/*
 * data.c: each big value, such as the frames of an animation, has a file of its own beside the
 * state file: NAME.1, NAME.2 and so on. So saving a small change does not write the value again.
 */
struct data_files {
	const char *directory, *name; /* of the state file */
	struct data_file **by_number; /* NULL for a free number */
	size_t n_numbers;
	struct data_file **by_value; /* sorted by contents */
	size_t n_files;
	bool swept; /* the directory holds no other data files */
};

void data_files_finish(struct data_files *data);
/* The number of the file that holds this value, or 0. `data` may be NULL. */
unsigned data_files_find(const struct data_files *data, const struct value *value);
/* Fills in the contents of a value whose type is set. They last until the next sweep. */
bool data_files_read(struct data_files *data, uint64_t number, size_t size, struct value *value);
/* Writes those of the snapshot's big values that have no file yet. */
int data_files_write(struct data_files *data, const struct snapshot *snapshot, bool durable);
/* Deletes the files that the state file does not refer to. `saved` is NULL if that is unchanged. */
void data_files_sweep(struct data_files *data, const struct snapshot *saved);
/* Gives all files the names NAME.rejected.1 and so on, by rename() or by making a copy. */
void data_files_set_aside(const struct data_files *data,
			  int (*move)(const char *from, const char *to));

/* Errors are left in the stream, for ferror(). With `data` NULL, every value is in the text. */
void state_write(const struct snapshot *snapshot, const struct data_files *data, FILE *file);
/* The text without what is not worth a write: the time, and the names of processes. Free it. */
char *state_summarize(const struct snapshot *snapshot, const struct data_files *data);

/*
 * Reads this version of the format or an earlier one, and fails if any line is damaged. A damaged
 * data file costs only the layer or the start of a scene that names it. Then the result is 1, and
 * `error` says so.
 */
int state_read(FILE *file, struct data_files *data, struct snapshot **ret, struct error *error);
