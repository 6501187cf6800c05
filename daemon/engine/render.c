/* SPDX-License-Identifier: MIT */
#include "engine/render.h"

#include <math.h>
#include <string.h>

#define HALF_VALUE (COLOR_MAX / 2 + 1)

static uint16_t shared_value(const struct color *color)
{
	return MIN(MIN(color->r, color->g), color->b);
}

static uint16_t channel_value(const struct color *color, enum channel channel)
{
	uint16_t value;

	if (channel > CHANNEL_BLUE)
		return channel == CHANNEL_WHITE ? shared_value(color) : color_value(*color);
	/* By position, since a branch on the colour would be the dearest step of a frame. */
	memcpy(&value, (const char *)color + channel * sizeof(value), sizeof(value));
	return value;
}

/* Whatever is not black stays lit, however dim. */
static uint32_t apply_gain(uint32_t linear, uint64_t gain, bool lit)
{
	uint32_t level = (uint32_t)(linear * gain >> 32);

	return lit && gain > 0 ? MAX(level, 1) : 0;
}

/* How a pixel may move until the next restack, and how far. */
static enum motion pixel_reach(const struct light *light, unsigned pixel, struct color *peak)
{
	enum motion motion = MOTION_STILL;

	*peak = COLOR_BLACK;
	for (size_t i = 0; i < light->n_layers; i++) {
		const struct layer *layer = light->layers[i];

		if (!layer->visible || !layer_touches(layer, pixel))
			continue;
		if (layer_is_opaque(layer))
			motion = MOTION_STILL;
		if (layer->fade_from)
			motion = MAX(motion, MOTION_TOGETHER);
		if (layer_covers(layer, pixel))
			motion = MAX(motion, layer->animation->plan.motion);
		*peak = layer_peak(layer, pixel, *peak);
	}
	return motion;
}

void render_prepare(struct light *light, double master_brightness, struct frame *frames)
{
	const struct light_config *config = light->config;
	enum motion motion = MOTION_STILL;
	struct color peak = COLOR_BLACK;

	light->has_white = strchr(config->channels, 'w') != NULL;
	for (unsigned i = 0; i < N_CHANNELS; i++)
		light->gains[i] = (uint64_t)ceil(config->white_balance[i] * light->brightness *
						 master_brightness * 0x1p32);

	for (size_t i = 0; i < config->n_maps; i++) {
		const struct channel_map *map = &config->maps[i];
		struct output *output = &frames[map->device].outputs[map->output];
		uint16_t value;

		if (i == 0 || map->pixel != map[-1].pixel)
			motion = pixel_reach(light, map->pixel, &peak);
		/* A still output's peak is its level, which render_pixels() raises it to. */
		value = motion == MOTION_STILL ? 0 : channel_value(&peak, map->channel);
		output->peak = apply_gain(gamma_level(&light->gamma, value),
					  light->gains[map->channel], value > 0);
		output->fading = motion == MOTION_TOGETHER;
		frames[map->device].changed = true;
	}
}

void render_pixels(const struct light *light, const struct color *pixels, struct frame *frames)
{
	const struct light_config *config = light->config;
	const struct channel_map *end = config->maps + config->n_maps;
	const struct gamma gamma = light->gamma;
	bool has_white = light->has_white;

	for (const struct channel_map *map = config->maps; map < end; map++) {
		struct frame *frame = &frames[map->device];
		struct output *output = &frame->outputs[map->output];
		uint64_t gain = light->gains[map->channel];
		uint16_t value = channel_value(&pixels[map->pixel], map->channel);
		uint32_t level = gamma_level(&gamma, value);
		bool on;

		/* White takes the shared part of the light, not of the value: so the hue holds. */
		if (has_white && map->channel <= CHANNEL_BLUE) {
			uint16_t shared = shared_value(&pixels[map->pixel]);

			level -= shared > 0 ? gamma_level(&gamma, shared) : 0;
			value -= shared;
		}
		level = apply_gain(level, gain, value > 0);
		on = value >= HALF_VALUE && gain > 0;

		frame->changed |= level != output->level || on != output->on;
		output->level = level;
		output->peak = MAX(output->peak, level);
		output->on = on;
	}
}
