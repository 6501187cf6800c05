/* SPDX-License-Identifier: MIT */
/* Builds the table of a light's gamma curve, and looks values up in both directions. */
#include "engine/gamma.h"

#include <math.h>

#include "base/memory.h"

/*
 * A curve is sampled at each 8-bit value. Straight lines between those stay within one part in
 * 65536 of any usual exponent.
 */
#define CURVE_STEPS 255

static double cie1931(double x)
{
	double lightness = 100 * x;

	return lightness <= 8 ? lightness / 903.3 : pow((lightness + 16) / 116, 3);
}

/*
 * The datasheets' 64 steps climb by 1 eight times, then by 2 to 7 nine times each, up to 255.
 * They print step 58 as 233, which would make a rising fade dip; the rule gives 223.
 */
static unsigned table64(unsigned step)
{
	unsigned pwm = 0;

	for (unsigned i = 1; i <= step; i++)
		pwm += 1 + i / 9;
	return MIN(pwm, 255);
}

static uint32_t count_steps(const struct gamma_config *config)
{
	switch (config->kind) {
	case GAMMA_TABLE32:
		return 31;
	case GAMMA_TABLE64:
		return 63;
	case GAMMA_LIST:
		return (uint32_t)config->n_levels - 1;
	case GAMMA_EXPONENT:
	case GAMMA_CIE1931:
		break;
	}
	return CURVE_STEPS;
}

static double sample(const struct gamma_config *config, unsigned step, unsigned n_steps)
{
	double x = (double)step / n_steps;

	switch (config->kind) {
	case GAMMA_TABLE32:
		return round(255 * pow(x, 1.8)) / 255;
	case GAMMA_TABLE64:
		return table64(step) / 255.0;
	case GAMMA_LIST:
		return config->levels[step];
	case GAMMA_CIE1931:
		return cie1931(x);
	case GAMMA_EXPONENT:
		break;
	}
	return pow(x, config->exponent);
}

void gamma_init(struct gamma *gamma, const struct gamma_config *config)
{
	uint32_t n_steps = count_steps(config);

	gamma->n_steps = n_steps;
	gamma->sixteenth = config->kind == GAMMA_EXPONENT && config->exponent > 1
				   ? (float)pow(16, -config->exponent)
				   : 0;
	gamma->rate = (uint32_t)((((uint64_t)n_steps << 32) + COLOR_MAX - 1) / COLOR_MAX);
	gamma->levels = NEW(uint32_t, n_steps + 2);
	for (uint32_t i = 0; i <= n_steps; i++)
		gamma->levels[i] = (uint32_t)round(sample(config, i, n_steps) * LEVEL_MAX);
	gamma->levels[n_steps + 1] = gamma->levels[n_steps];
}

void gamma_finish(struct gamma *gamma)
{
	free(TAKE(gamma->levels));
}

uint16_t gamma_value(const struct gamma *gamma, uint32_t level)
{
	const uint32_t *levels = gamma->levels;
	uint32_t low = 0, high = gamma->n_steps;
	float place;

	if (level <= levels[low])
		return level > 0;
	if (level >= levels[high])
		return COLOR_MAX;
	while (high - low > 1) {
		uint32_t middle = (low + high) / 2;

		if (levels[middle] < level)
			low = middle;
		else
			high = middle;
	}
	place = (float)low + (float)(level - levels[low]) / (float)(levels[high] - levels[low]);
	/* NOLINTNEXTLINE(bugprone-incorrect-roundings): never negative, and lroundf() is a call */
	return MAX((uint16_t)(place * COLOR_MAX / (float)gamma->n_steps + 0.5F), 1);
}
