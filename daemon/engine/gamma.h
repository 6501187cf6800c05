/* SPDX-License-Identifier: MIT */
/* From a perceptual value of 16 bits to linear light of 32, by a table. */
#pragma once

#include "config/config.h"

struct gamma {
	uint32_t *levels; /* evenly spaced over the values, and the last once more */
	uint32_t n_steps;
};

void gamma_init(struct gamma *gamma, const struct gamma_config *config);
void gamma_finish(struct gamma *gamma);

static inline uint32_t gamma_level(const struct gamma *gamma, uint16_t value)
{
	uint32_t position = value * gamma->n_steps;
	const uint32_t *level = &gamma->levels[position / COLOR_MAX];
	uint32_t between = position % COLOR_MAX * (LEVEL_MAX / COLOR_MAX);

	return level[0] + (uint32_t)((uint64_t)(level[1] - level[0]) * between >> 32);
}
