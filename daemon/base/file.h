/* SPDX-License-Identifier: MIT */
/* Reading and writing whole files. Failure is a negative errno. */
#pragma once

#include <stdio.h>
#include <sys/types.h>

#include "base/error.h"

DEFINE_CLEANUP(FILE *, fclose);

/* Reads until the file ends or `size` bytes have come, and returns the number of bytes. */
ssize_t file_read(const char *path, void *data, size_t size);
/* Reads at most `size - 1` bytes and adds a NUL. On failure, `text` is the empty string. */
ssize_t file_read_text(const char *path, char *text, size_t size);

/* Opens a regular file of at most `max_size` bytes for reading. Anything else is -EINVAL. */
int file_open(const char *path, size_t max_size, FILE **ret, struct error *error);

/*
 * To write a file, call file_create(), write to the stream, and call file_close() or file_commit().
 * With `durable`, those two return only when their work would survive a power cut.
 */

/* Makes a file that only its owner can read, in place of any old one. NULL sets errno. */
FILE *file_create(const char *path);
/* Also reports any earlier write that failed. The file's name is not yet durable. */
int file_close(FILE *stream, bool durable);
/*
 * Closes the stream of `temporary` and renames that file to `path`, in the same directory. On
 * failure, `temporary` is removed and `path` is unchanged.
 */
int file_commit(FILE *stream, const char *temporary, const char *path, bool durable);

/* Makes the names in a directory durable. */
void file_sync_directory(const char *path);
