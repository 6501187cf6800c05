/* SPDX-License-Identifier: MIT */
/* A snapshot as text; docs/internals/state-format.md describes the format. */
#pragma once

#include "state/data.h"

#define STATE_VERSION 2
/* More than ledd can write: frame data in hex, and a few lines for every layer. */
#define STATE_MAX_BYTES (8 * LIMIT_ALL_LAYER_BYTES)

/* By enum value_type. */
extern const char *const state_type_names[VALUE_UINTS + 1];

/* Errors are left in the stream, for ferror(). With `data` NULL, every value is in the text. */
void state_write(const struct snapshot *snapshot, const struct data_files *data, FILE *file);

/* All or nothing, from this version or an earlier one. */
int state_read(FILE *file, struct data_files *data, struct snapshot **ret, struct error *error);
