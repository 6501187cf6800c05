/* SPDX-License-Identifier: MIT */
/* From a perceptual value of 16 bits to linear light of 32, by a table. */
#pragma once

#include "config/config.h"

struct gamma {
	uint32_t *levels; /* evenly spaced over the values, and the last once more */
	uint32_t n_steps;
	uint32_t rate;	 /* from a value to a place in the table, where 1 << 32 is one entry */
	float sixteenth; /* for an exponent above 1, the level of 1/16 as a fraction; else 0 */
};

void gamma_init(struct gamma *gamma, const struct gamma_config *config);
void gamma_finish(struct gamma *gamma);

static inline uint32_t gamma_level(const struct gamma *gamma, uint16_t value)
{
	uint64_t place = (uint64_t)value * gamma->rate;
	const uint32_t *level = &gamma->levels[place >> 32];

	return level[0] + (uint32_t)((uint64_t)(level[1] - level[0]) * (uint32_t)place >> 32);
}

/* The same, but 0 for black and for nothing else. */
static inline uint32_t gamma_lit_level(const struct gamma *gamma, uint16_t value)
{
	return value > 0 ? MAX(gamma_level(gamma, value), 1) : 0;
}

/* The value that gives about this level. Only the level 0 gives the value 0. */
uint16_t gamma_value(const struct gamma *gamma, uint32_t level);
