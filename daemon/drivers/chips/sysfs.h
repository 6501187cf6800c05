/* SPDX-License-Identifier: MIT */
/* What the sysfs and linedisp drivers share: sending values to the kernel's LEDs. */
#pragma once

#include "drivers/core/driver.h"

/* For struct driver. The state is the values of all of wiring->leds, then those last written. */
#define SYSFS_OPERATIONS \
	.no_standby = true, .state_size_per_output = 2 * sizeof(unsigned), .setup = sysfs_setup, \
	.show = sysfs_show, .refresh = sysfs_setup, .shutdown = sysfs_shutdown, \
	.reset = sysfs_shutdown

/* Whether ledd has any of these outputs, rather than the kernel. */
bool sysfs_holds(const struct chip *chip, const struct output *outputs, unsigned count);

int sysfs_setup(struct chip *chip, struct error *error);
int sysfs_show(struct chip *chip, struct error *error);
int sysfs_shutdown(struct chip *chip, struct error *error);
