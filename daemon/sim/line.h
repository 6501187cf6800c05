/* SPDX-License-Identifier: MIT */
/* A simulated enable line: one wire to every chip that names it, pulled down until driven. */
#pragma once

#include "io/location.h"

struct sim_line;

/* A chip's pin on a line. */
struct sim_line_pin {
	void (*changed)(void *userdata, bool high);
	void *userdata;
	struct sim_line_pin *next;
};

/* A reference to that line. A `pin`, if given, is told the level now and henceforth. */
struct sim_line *sim_line_get(const struct hardware_location *line, struct sim_line_pin *pin);
void sim_line_put(struct sim_line *enable_line, struct sim_line_pin *pin);

void sim_line_set(struct sim_line *enable_line, bool high);
