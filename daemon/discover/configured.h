/* SPDX-License-Identifier: MIT */
/* The names and hardware that the configuration files use. Discovery must not use them again. */
#pragma once

#include "drivers/core/spec.h"
#include "ledclass/ledclass.h"

struct configured {
	const char **names; /* of lights, groups and devices */
	size_t n_names;
	const struct chip_spec **devices;
	size_t n_devices;
	const char **own_leds; /* the LEDs that ledd itself offers in /sys/class/leds */
	size_t n_own_leds;
};

/* Frees the lists, but not what they point to. */
void configured_finish(struct configured *configured);

bool configured_has_name(const struct configured *configured, const char *name);
bool configured_has_led(const struct configured *configured, const char *name);
bool configured_has_display(const struct configured *configured,
			    const struct linedisp_info *display);
/* Whether a configured device uses this chip's bus address or lines, under any spelling. */
bool configured_has_chip(const struct configured *configured, const struct chip_spec *chip);
