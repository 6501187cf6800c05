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

/* Call this before any saving. Returns NULL if there is no file, or if it was set aside. */
struct snapshot *state_file_load(struct state_file *file);

/* Call this before any saving. Renames the file to NAME.rejected, with a warning. */
void state_file_set_aside(struct state_file *file, const char *why);

/* Takes the snapshot over, in place of any that is still waiting. */
void state_file_save(struct state_file *file, struct snapshot *snapshot);
