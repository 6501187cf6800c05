/* SPDX-License-Identifier: MIT */
/* A file of saved state, written by a thread of its own so that a slow disk delays nothing. */
#pragma once

#include "state/snapshot.h"

struct state_file;

/* A `durable` file is synced to disk, at most once a second and only if it would differ. */
struct state_file *state_file_new(const char *directory, const char *name, bool durable);

/*
 * Finishes writing and frees the file. If the disk is still stuck at the deadline
 * (CLOCK_MONOTONIC), it returns false and leaves the rest to the process's exit.
 */
bool state_file_close(struct state_file *file, usec_t deadline);

/*
 * Call this before any saving. Returns NULL if there is no file, or if it is so damaged that it was
 * renamed to NAME.rejected. Sets `ret_taken_back` if an older ledd had set the file aside.
 */
struct snapshot *state_file_load(struct state_file *file, bool *ret_taken_back);

/* Call this before any saving. Warns, and keeps a copy as NAME.rejected. The file itself stays. */
void state_file_keep_copy(struct state_file *file, const char *why);

/*
 * Takes the snapshot over, in place of any that is still waiting. Only with `force` is it written
 * when nothing but the time has changed.
 */
void state_file_save(struct state_file *file, struct snapshot *snapshot, bool force);
