/* SPDX-License-Identifier: MIT */
/* Attributes in /sys, and the names of what the kernel offers. */
#pragma once

#include "base/error.h"

/* The start of FOLDER/NAME, without its newline. */
int sysfs_read(const char *folder, const char *name, char *text, size_t size, struct error *error);
int sysfs_read_number(const char *folder, const char *name, unsigned *ret, struct error *error);
int sysfs_write(const char *folder, const char *name, const char *text, struct error *error);
int sysfs_write_number(const char *folder, const char *name, unsigned value, struct error *error);

/* For an attribute that is used often. Each yields an errno, and leaves the telling to the next. */
int sysfs_open(const char *folder, const char *name, int flags);
int sysfs_put(int fd, const char *text);
int sysfs_fail(int r, const char *verb, const char *folder, const char *name, struct error *error);

/* The entries of a folder that begin with `prefix`, in natural order; none if it is missing. */
struct listing {
	char **names;
	size_t n_names;
};

struct listing listing_read(const char *folder, const char *prefix);
void listing_finish(struct listing *listing);
