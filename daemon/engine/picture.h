/* SPDX-License-Identifier: MIT */
/* A light's pixels while its layers are drawn, one over the other. */
#pragma once

#include "engine/gamma.h"

/* A colour after gamma. A component is 0 only where it is dark. */
struct linear {
	uint32_t r, g, b;
};

/*
 * Outputs normally follow `colors`. A dim layer, or the partly lit end of a bar, applies only to
 * outputs that can dim. Then `has_levels` is set, and those outputs follow `levels` instead.
 */
struct picture {
	const struct gamma *gamma;
	unsigned n_pixels;
	struct color *colors;
	struct linear *levels;
	bool has_levels;
	struct color *share, *scratch; /* for the layer that is being drawn */
};

/* Makes a black picture. */
void picture_init(struct picture *picture, const struct gamma *gamma, unsigned n_pixels);
void picture_finish(struct picture *picture);

/* Copies the colours to the levels, unless the picture has levels already. */
void picture_start_levels(struct picture *picture);

/* Each applies picture->share to the colours or to the levels. */
void picture_cover_colors(struct picture *picture);
void picture_cover_levels(struct picture *picture);
void picture_dim_levels(struct picture *picture);

/* A pixel as the outputs that can dim show it. */
struct color picture_color(const struct picture *picture, unsigned pixel);

static inline struct color color_over(struct color top, struct color beneath)
{
	struct color rest = color_scale(beneath, top.clear);

	return (struct color){ MIN(top.r + rest.r, (int)COLOR_MAX),
			       MIN(top.g + rest.g, (int)COLOR_MAX),
			       MIN(top.b + rest.b, (int)COLOR_MAX) };
}

static inline struct linear linear_from_color(const struct gamma *gamma, struct color color)
{
	return (struct linear){ gamma_lit_level(gamma, color.r), gamma_lit_level(gamma, color.g),
				gamma_lit_level(gamma, color.b) };
}

struct color linear_to_color(const struct gamma *gamma, struct linear levels);

/* The light behind a pixel of a dim layer. */
struct linear linear_dim(struct linear levels, struct color filter);

/* `gain` is 1 << 32 for 1. Whatever is lit stays lit, unless that is 0. */
static inline uint32_t level_scale(uint32_t level, uint64_t gain)
{
	uint64_t product = level * gain;

	return product > 0 ? MAX((uint32_t)(product >> 32), 1) : 0;
}
