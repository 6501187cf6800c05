/* SPDX-License-Identifier: MIT */
/* Discovery reads sysfs and the live device tree, and writes ordinary configuration sections. */
#pragma once

#include <stdio.h>

#include "base/name.h"
#include "discover/configured.h"

struct discovered_name {
	char name[NAME_SIZE];
	char *owner; /* identifies a light while the light stays plugged in, or names an LED of a
			port */
};

struct discovery {
	char **devices; /* the text of each [device] section, with its [light] sections */
	size_t n_devices;
	struct discovered_name *names; /* what remembered.c keeps for the next discovery */
	size_t n_names;
};

/* Keeps the names of removable lights over a restart. Call before discover(); NULL is no directory.
 */
void discover_remember_in(const char *runtime_directory);

/* Finds the kernel's LEDs and displays. A light in `before`, which may be NULL, keeps its name. */
struct discovery *discover(const struct configured *configured, const struct discovery *before);
bool discovery_equal(const struct discovery *a, const struct discovery *b);
void discovery_free(struct discovery *discovery);
DEFINE_CLEANUP(struct discovery *, discovery_free);

/* For --discover: prints those sections, chips without a kernel driver, and LEDs left alone. */
void discover_print(const struct configured *configured, FILE *out);
