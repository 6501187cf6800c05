/* SPDX-License-Identifier: MIT */
/* What the sysfs and linedisp drivers share: sending values to the kernel's LEDs. */
#pragma once

#include "drivers/driver.h"

/* The state begins with the values of all of wiring->leds, and then those last written. */
#define SYSFS_STATE_PER_OUTPUT (2 * sizeof(unsigned))

/* Whether ledd has any of these outputs, rather than the kernel. */
bool sysfs_holds(const struct chip *chip, const struct output *outputs, unsigned count);

int sysfs_setup(struct chip *chip, struct error *error);
int sysfs_show(struct chip *chip, struct error *error);
int sysfs_shutdown(struct chip *chip, struct error *error);
