/* SPDX-License-Identifier: MIT */
/* What the sysfs and linedisp drivers share: sending values to the kernel's LEDs. */
#pragma once

#include "drivers/core/driver.h"
#include "ledclass/ledclass.h"

/* For struct driver. The state is the values of all of wiring->leds, then those last written. */
#define SYSFS_OPERATIONS \
	.no_standby = true, .state_size_per_output = 2 * sizeof(struct led_value), \
	.setup = sysfs_setup, .show = sysfs_show, .refresh = sysfs_setup, \
	.shutdown = sysfs_shutdown, .reset = sysfs_shutdown, .gives_back = sysfs_gives_back

/* For configure(): wires and claims the LEDs. `key` names those that are no display. */
void sysfs_connect(struct chip_spec *spec, const struct ledclass_led *leds, unsigned count,
		   const char *key);

/* The level that means full, for one of the values of all of wiring->leds. At least 1. */
unsigned sysfs_max(const struct chip *chip, unsigned value);
/* Whether ledd has any of these outputs, rather than the kernel. */
bool sysfs_holds(const struct chip *chip, const struct output *outputs, unsigned count);

static inline struct led_value sysfs_value(bool held, unsigned level)
{
	return (struct led_value){ held ? level : 0, !held };
}

bool sysfs_gives_back(const struct chip_spec *spec, const struct output *output);
int sysfs_setup(struct chip *chip, struct error *error);
int sysfs_show(struct chip *chip, struct error *error);
int sysfs_shutdown(struct chip *chip, struct error *error);
