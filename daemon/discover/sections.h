/* SPDX-License-Identifier: MIT */
/* Writes what was found as configuration text. */
#pragma once

#include <stdio.h>

#include "discover/chips.h"
#include "discover/displays.h"
#include "discover/lights.h"

/* One line, whatever the text holds. */
void write_comment(FILE *out, const char *format, ...) PRINTF(2, 3);

/* Each writes one [device] section and its [light] sections. */
void write_class_device(FILE *out, const char *name, const struct found_light *lights,
			size_t n_lights);
void write_display(FILE *out, const struct found_light *lights);
void write_chip(FILE *out, const char *name, const struct found_chip *chip,
		const struct found_lights *lights);
