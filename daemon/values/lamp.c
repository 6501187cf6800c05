/* SPDX-License-Identifier: MIT */
/* Mixes a colour from up to three LEDs by least squares. Each subset of the LEDs is tried. */
#include "values/color.h"

#define MOST_LEDS LAMP_MOST_MIXED
/* Of two mixes that fit equally well, the one that needs less of the LEDs wins. */
#define COST_OF_WEIGHT 1e-6

static double dot(struct color a, struct color b)
{
	return (double)a.r * b.r + (double)a.g * b.g + (double)a.b * b.b;
}

/* Solves for the LEDs whose bits are in `set`. Returns how well they fit, or -1 for not at all. */
static double fit(const struct color *leds, unsigned set, struct color wanted,
		  double weights[MOST_LEDS])
{
	double rows[MOST_LEDS][MOST_LEDS + 1] = { 0 }, score = 0;

	for (unsigned i = 0; i < MOST_LEDS; i++) {
		rows[i][i] = 1;
		for (unsigned j = 0; j < MOST_LEDS; j++)
			if (set >> i & set >> j & 1)
				rows[i][j] = dot(leds[i], leds[j]);
		rows[i][MOST_LEDS] = set >> i & 1 ? dot(leds[i], wanted) : 0;
	}
	for (unsigned i = 0; i < MOST_LEDS; i++) {
		/* This LED gives no visible light, or a mix of the others' colours. */
		if (rows[i][i] < 1)
			return -1;
		for (unsigned j = 0; j < MOST_LEDS; j++) {
			double factor = j == i ? 0 : rows[j][i] / rows[i][i];

			for (unsigned k = i; k <= MOST_LEDS; k++)
				rows[j][k] -= factor * rows[i][k];
		}
	}
	for (unsigned i = 0; i < MOST_LEDS; i++) {
		weights[i] = rows[i][MOST_LEDS] / rows[i][i];
		if (weights[i] < 0)
			return -1;
		score += set >> i & 1 ? weights[i] * dot(leds[i], wanted) : 0;
	}
	return score * (1 - COST_OF_WEIGHT * (weights[0] + weights[1] + weights[2]));
}

struct color lamp_mix(const struct color *leds, unsigned count, struct color wanted)
{
	static const uint8_t sets[] = { 1, 2, 4, 3, 5, 6, 7 }; /* the smaller first */
	uint16_t value = color_value(wanted);
	double best_score = -1;
	struct color best = COLOR_BLACK;

	for (size_t i = 0; i < ARRAY_SIZE(sets); i++) {
		double w[MOST_LEDS] = { 0 }, scale;
		double score = sets[i] >> count ? -1 : fit(leds, sets[i], wanted, w);

		if (score <= best_score)
			continue;
		best_score = score;
		/* A colour that has nothing in common with any LED lights the first. */
		if (score == 0)
			w[sets[i] / 2] = 1;
		scale = value / MAX(MAX(w[0], w[1]), w[2]);
		best = (struct color){ (uint16_t)nearest(w[0] * scale),
				       (uint16_t)nearest(w[1] * scale),
				       (uint16_t)nearest(w[2] * scale) };
	}
	return best;
}

unsigned lamp_nearest(const struct color *leds, unsigned count, struct color wanted)
{
	double best_score = 0;
	unsigned best = 0;

	/* The smallest angle between two colours, which is the same at every brightness. */
	for (unsigned i = 0; i < count; i++) {
		double along = dot(leds[i], wanted);
		double score = along > 0 ? along * along / dot(leds[i], leds[i]) : 0;

		/* Of two that are equally near, rounding must not pick one or the other in turn. */
		if (score > best_score * (1 + 1e-9)) {
			best_score = score;
			best = i;
		}
	}
	return best;
}
