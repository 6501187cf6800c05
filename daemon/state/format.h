/* SPDX-License-Identifier: MIT */
/* A snapshot as text; docs/ledd.md describes the format. */
#pragma once

#include "state/snapshot.h"

#define STATE_VERSION 1

/* Errors are left in the stream, for ferror(). */
void state_write(const struct snapshot *snapshot, FILE *file);

/* All or nothing. */
int state_read(FILE *file, struct snapshot **ret, struct error *error);
