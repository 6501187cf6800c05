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

static bool is_covered(const struct light *light, unsigned pixel)
{
	for (size_t i = 0; i < light->n_layers; i++)
		if (layer_covers(light->layers[i], pixel) || layer_touches(light->layers[i], pixel))
			return true;
	return false;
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
		output->covered = is_covered(light, map->pixel);
		frames[map->device].changed = true;
	}
}

/* One pixel, by enum channel. */
struct channels {
	uint32_t levels[N_CHANNELS];
	uint16_t values[N_CHANNELS];
	uint32_t lead;
};

static inline void set_channel(const struct light *light, struct channels *channels,
			       enum channel channel, uint16_t value, uint32_t linear)
{
	uint32_t level = apply_gain(linear, light->gains[channel], value > 0);

	channels->values[channel] = value;
	channels->levels[channel] = level;
	channels->lead = MAX(channels->lead, level);
}

static void split(const struct light *light, struct color color, struct channels *channels)
{
	const struct gamma *gamma = &light->gamma;
	uint16_t shared = 0;
	uint32_t white = 0;

	channels->lead = 0;
	if (light->config->canvas.mono) {
		set_channel(light, channels, CHANNEL_MONO, color_value(color),
			    gamma_level(gamma, color_value(color)));
		return;
	}
	/* White takes the shared part of the light, not of the value: so the hue holds. */
	if (light->has_white) {
		shared = shared_value(&color);
		white = shared > 0 ? gamma_level(gamma, shared) : 0;
		set_channel(light, channels, CHANNEL_WHITE, shared, white);
	}
	set_channel(light, channels, CHANNEL_RED, color.r - shared,
		    gamma_level(gamma, color.r) - white);
	set_channel(light, channels, CHANNEL_GREEN, color.g - shared,
		    gamma_level(gamma, color.g) - white);
	set_channel(light, channels, CHANNEL_BLUE, color.b - shared,
		    gamma_level(gamma, color.b) - white);
}

/* The value below which an output is faint. */
static uint16_t find_faint(const struct light *light, const struct color *pixels)
{
	const struct light_config *config = light->config;
	uint16_t top = 0;

	for (size_t i = 0; i < config->n_maps; i++)
		top = MAX(top, color_value(pixels[config->maps[i].pixel]));
	return gamma_value(&light->gamma, gamma_level(&light->gamma, top) / 2);
}

void render_pixels(const struct light *light, const struct color *pixels, struct frame *frames)
{
	const struct light_config *config = light->config;
	const struct channel_map *end = config->maps + config->n_maps;
	uint16_t faint_below = config->canvas.mono ? find_faint(light, pixels) : 0;
	struct channels channels = { 0 };
	unsigned pixel = UINT32_MAX;

	for (const struct channel_map *map = config->maps; map < end; map++) {
		struct frame *frame = &frames[map->device];
		struct output *output = &frame->outputs[map->output], old = *output;

		if (map->pixel != pixel)
			split(light, pixels[pixel = map->pixel], &channels);
		output->level = channels.levels[map->channel];
		output->peak = MAX(output->peak, output->level);
		output->lead = channels.lead;
		output->on = channels.values[map->channel] >= HALF_VALUE && output->level > 0;
		output->faint = channels.values[map->channel] < faint_below;
		frame->changed |= old.level != output->level || old.lead != output->lead ||
				  old.on != output->on || old.faint != output->faint;
	}
}
