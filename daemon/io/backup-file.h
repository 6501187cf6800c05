/* SPDX-License-Identifier: MIT */
/* A backup as a file in a directory. */
#pragma once

#include "io/backup.h"

/* Writes the file, or removes it if nothing is saved. Returns 0 or a negative errno. */
int backup_file_store(const char *directory, const struct backup *backup);
/* Fills in the public part of a zeroed backup. A file that is not valid is removed. */
bool backup_file_load(const char *directory, const char *name, struct backup *backup);
