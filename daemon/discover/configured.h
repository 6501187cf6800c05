/* SPDX-License-Identifier: MIT */
/* What the configuration has already, and discovery must keep clear of. */
#pragma once

#include "drivers/core/spec.h"
#include "io/linedisp.h"

struct configured {
	const char **names; /* of lights, groups and devices */
	size_t n_names;
	const struct chip_spec **devices;
	size_t n_devices;
	const char **own_leds; /* which ledd itself offers in /sys/class/leds */
	size_t n_own_leds;
};

/* Frees the lists, but not what they point to. */
void configured_finish(struct configured *configured);

bool configured_has_name(const struct configured *configured, const char *name);
bool configured_has_led(const struct configured *configured, const char *name);
bool configured_has_display(const struct configured *configured,
			    const struct linedisp_info *display);
/* Whether a device has this chip's hardware, however it is spelled. */
bool configured_has_chip(const struct configured *configured, const struct chip_spec *chip);
