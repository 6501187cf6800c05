/* SPDX-License-Identifier: MIT */
/* What the configuration has already, and discovery must keep clear of. */
#pragma once

#include "drivers/spec.h"
#include "io/linedisp.h"

struct taken {
	const char **names; /* of lights, groups and devices */
	size_t n_names;
	const struct chip_spec **devices;
	size_t n_devices;
	const char **own_leds; /* which ledd itself offers in /sys/class/leds */
	size_t n_own_leds;
};

/* Frees the lists, but not what they point to. */
void taken_finish(struct taken *taken);

bool taken_has_name(const struct taken *taken, const char *name);
bool taken_has_led(const struct taken *taken, const char *name);
bool taken_has_display(const struct taken *taken, const struct linedisp_info *display);
/* Whether a device has this chip's hardware, however it is spelled. */
bool taken_has_chip(const struct taken *taken, const struct chip_spec *chip);
