/* SPDX-License-Identifier: MIT */
/* From sysfs and the live device tree to ordinary configuration sections. It only reads. */
#pragma once

#include <stdio.h>

#include "base/name.h"
#include "discover/configured.h"

struct discovered_name {
	char name[NAME_SIZE];
	char *owner; /* stands for the light for as long as it stays plugged in */
};

struct discovery {
	char **devices; /* the text of each [device] section, with its [light] sections */
	size_t n_devices;
	struct discovered_name *names; /* of the lights that can be unplugged */
	size_t n_names;
};

/* The kernel's LEDs and displays. A light that was in `before`, unless NULL, keeps its name. */
struct discovery *discover(const struct configured *configured, const struct discovery *before);
bool discovery_equal(const struct discovery *a, const struct discovery *b);
void discovery_free(struct discovery *discovery);
DEFINE_CLEANUP(struct discovery *, discovery_free);

/* For --discover: the same, the chips that have no kernel driver, and what was left alone. */
void discover_print(const struct configured *configured, FILE *out);
