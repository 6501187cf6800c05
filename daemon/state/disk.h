/* SPDX-License-Identifier: MIT */
/* Whole files. With `durable`, each call returns only when its work would survive a power cut. */
#pragma once

#include <stdio.h>

#include "base/error.h"
#include "base/macro.h"

DEFINE_CLEANUP(FILE *, fclose);

/* Only a plain file of at most `max_size` bytes. */
int disk_open(const char *path, size_t max_size, FILE **ret, struct error *error);

/* A new file for disk_close(), in place of any old one; or NULL, with errno set. */
FILE *disk_create(const char *path);
int disk_close(FILE *stream, bool durable);

/* Makes the names in a directory durable. */
void disk_sync_directory(const char *path);
