/* SPDX-License-Identifier: MIT */
/* Blends one layer's share into a picture. */
#include "engine/picture.h"

#include <string.h>

#include "base/memory.h"

void picture_init(struct picture *picture, const struct gamma *gamma, unsigned n_pixels)
{
	*picture = (struct picture){
		.gamma = gamma,
		.n_pixels = n_pixels,
		.colors = NEW(struct color, n_pixels),
		.levels = NEW(struct linear, n_pixels),
		.share = NEW(struct color, n_pixels),
		.scratch = NEW(struct color, n_pixels),
	};
}

void picture_finish(struct picture *picture)
{
	free(picture->colors);
	free(picture->levels);
	free(picture->share);
	free(picture->scratch);
}

void picture_start_levels(struct picture *picture)
{
	for (unsigned i = 0; i < picture->n_pixels && !picture->has_levels; i++)
		picture->levels[i] = linear_from_color(picture->gamma, picture->colors[i]);
	picture->has_levels = true;
}

struct color linear_to_color(const struct gamma *gamma, struct linear levels)
{
	return (struct color){ gamma_value(gamma, levels.r), gamma_value(gamma, levels.g),
			       gamma_value(gamma, levels.b) };
}

struct linear linear_dim(struct linear levels, struct color filter)
{
	/* From 0 to 1 << 16. */
	uint64_t root = filter.clear + (filter.clear == COLOR_MAX), gain = root * root;

	return (struct linear){ level_scale(levels.r, gain), level_scale(levels.g, gain),
				level_scale(levels.b, gain) };
}

struct color picture_color(const struct picture *picture, unsigned pixel)
{
	struct linear plain;

	if (!picture->has_levels)
		return picture->colors[pixel];
	/* A gamma table may have flat parts, so the way back is taken only where it must be. */
	plain = linear_from_color(picture->gamma, picture->colors[pixel]);
	if (memcmp(&plain, &picture->levels[pixel], sizeof(plain)) == 0)
		return picture->colors[pixel];
	return linear_to_color(picture->gamma, picture->levels[pixel]);
}

void picture_cover_colors(struct picture *picture)
{
	for (unsigned i = 0; i < picture->n_pixels; i++) {
		struct color top = picture->share[i];

		if (top.clear < COLOR_MAX)
			picture->colors[i] = top.clear ? color_over(top, picture->colors[i]) : top;
	}
}

void picture_cover_levels(struct picture *picture)
{
	for (unsigned i = 0; i < picture->n_pixels; i++) {
		struct color top = picture->share[i];

		if (top.clear == COLOR_MAX)
			continue;
		if (top.clear > 0)
			top = color_over(top, picture_color(picture, i));
		picture->levels[i] = linear_from_color(picture->gamma, top);
	}
}

void picture_dim_levels(struct picture *picture)
{
	for (unsigned i = 0; i < picture->n_pixels; i++)
		picture->levels[i] = linear_dim(picture->levels[i], picture->share[i]);
}
