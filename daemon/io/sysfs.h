/* SPDX-License-Identifier: MIT */
/* Attributes in /sys, and the names of what the kernel offers. */
#pragma once

#include "base/error.h"

#define ADVICE_DENIED "install ledd's udev rules and run it as the user ledd, or run it as root"

bool sysfs_has(const char *folder, const char *name);

/* Reads the first line of FOLDER/NAME, without its newline. */
int sysfs_read(const char *folder, const char *name, char *text, size_t size, struct error *error);
int sysfs_read_number(const char *folder, const char *name, unsigned *ret, struct error *error);
int sysfs_write(const char *folder, const char *name, const char *text, struct error *error);
int sysfs_write_number(const char *folder, const char *name, unsigned value, struct error *error);

/* All of an attribute, which may be binary. Reading returns the size. NULL is not written. */
int sysfs_read_bytes(const char *folder, const char *name, void *data, size_t size,
		     struct error *error);
int sysfs_write_bytes(const char *folder, const char *name, const void *data, size_t size,
		      struct error *error);

/* Fails as a write to the attribute would fail to open it, but writes nothing. */
int sysfs_check_writable(const char *folder, const char *name, struct error *error);

/* The names in a directory that begin with `prefix`, in natural order. A missing one is empty. */
struct listing {
	char **names;
	size_t n_names;
};

struct listing listing_read(const char *folder, const char *prefix);
void listing_finish(struct listing *listing);

/* -ENOENT: "unknown WHAT 'word'", with the nearest of the listing's names. */
int listing_fail(const struct listing *listing, const char *what, const char *word,
		 struct error *error);
