/* SPDX-License-Identifier: MIT */
#pragma once

#include <stdlib.h>

#include "values/output.h"

/* The reverse of output_name(). */
static inline struct output_id output_id(const char *name)
{
	char *rest;
	uint16_t first = (uint16_t)strtoul(name, &rest, 10);

	if (*rest == '.')
		return (struct output_id){ first, (uint16_t)strtoul(rest + 1, NULL, 10), true };
	return (struct output_id){ 0, first };
}
