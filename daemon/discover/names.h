/* SPDX-License-Identifier: MIT */
/* Gives what was found names that are valid, unique, and the same at every boot. */
#pragma once

#include "discover/discover.h"
#include "discover/lights.h"

struct names {
	const struct configured *configured;
	char (*given)[NAME_SIZE];
	size_t n_given;
};

void names_finish(struct names *names);

/* `wanted` as far as it fits, or else that with the first free number. */
void names_give(struct names *names, const char *wanted, char name[NAME_SIZE]);

/* A board's own lights choose first. `before` may be NULL. */
void names_give_lights(struct names *names, struct found_lights *lights,
		       const struct discovery *before);
/* Notes the names that must not change while their lights stay plugged in. */
void names_remember(const struct found_lights *lights, struct discovery *discovery);
