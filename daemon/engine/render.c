/* SPDX-License-Identifier: MIT */
#include "engine/render.h"

#include <math.h>

#include "base/lamp.h"

#define HALF_VALUE (COLOR_MAX / 2 + 1)

/* Below these, the gamma table and the levels are too coarse to hold a hue. */
#define LEAST_EXACT_VALUE 4096
#define LEAST_LEAD 256U /* less than the lowest step of any chip */

/* What holds for a pixel until the next restack. */
struct reach {
	struct linear peak;
	enum motion motion;
	bool covered;
};

static struct reach find_reach(const struct light *light, unsigned pixel)
{
	struct reach reach = { 0 };

	for (size_t i = 0; i < light->n_layers; i++) {
		const struct layer *layer = light->layers[i];
		const struct animation *animation = layer->animation;

		if (!animation->plan.dims || animation->opaque)
			reach.covered |= layer_covers(layer, pixel) || layer_touches(layer, pixel);
		if (!layer->visible || !layer_touches(layer, pixel))
			continue;
		if (layer_hides(layer, pixel))
			reach.motion = MOTION_STILL;
		if (layer->fade_from)
			reach.motion = MAX(reach.motion, MOTION_TOGETHER);
		if (layer_covers(layer, pixel))
			reach.motion = MAX(reach.motion, animation->plan.motion);
		reach.peak = layer_peak(layer, pixel, reach.peak);
	}
	return reach;
}

static uint32_t channel_peak(const struct light *light, struct linear peak, enum channel channel)
{
	const uint32_t peaks[N_CHANNELS] = { peak.r, peak.g, peak.b,
					     MIN(MIN(peak.r, peak.g), peak.b),
					     MAX(MAX(peak.r, peak.g), peak.b) };

	return level_scale(peaks[light->config->n_lamp_colors > 0 ? CHANNEL_MONO : channel],
			   light->gains[channel]);
}

/* A colour that is not wired gets none, so that it never leads a pixel. */
static void find_gains(struct light *light, double master_brightness)
{
	const struct light_config *config = light->config;
	double brightness = light->brightness * master_brightness;
	unsigned wired = 0;

	for (size_t i = 0; i < config->n_maps; i++)
		wired |= 1U << config->maps[i].channel;
	for (unsigned i = 0; i < N_CHANNELS; i++)
		light->gains[i] =
			wired >> i & 1
				? (uint64_t)ceil(config->white_balance[i] * brightness * 0x1p32)
				: 0;
	light->has_white = wired >> CHANNEL_WHITE & 1;
}

void render_prepare(struct light *light, double master_brightness, struct frame *frames)
{
	const struct light_config *config = light->config;
	struct reach reach = { 0 };

	find_gains(light, master_brightness);
	light->shares_level = false;

	for (size_t i = 0; i < config->n_maps; i++) {
		const struct channel_map *map = &config->maps[i];
		struct frame *frame = &frames[map->device];
		struct output *output = &frame->outputs[map->output];

		if (i == 0 || map->pixel != map[-1].pixel)
			reach = find_reach(light, map->pixel);
		light->shares_level |= frame->spec->shares_level;
		output->peak = channel_peak(light, reach.peak, map->channel);
		output->fading = reach.motion == MOTION_TOGETHER;
		output->covered = reach.covered;
		frame->changed = true;
	}
}

/* Puts the values of a lamp's LEDs in the place of red, green and blue. */
static void mix_lamps(const struct light_config *config, struct picture *picture)
{
	const struct color *leds = config->lamp_colors;
	unsigned count = config->n_lamp_colors;

	for (unsigned i = 0; i < picture->n_pixels; i++) {
		if (picture->has_levels)
			picture->levels[i] = linear_from_color(
				picture->gamma, lamp_mix(leds, count, picture_color(picture, i)));
		picture->colors[i] = lamp_mix(leds, count, picture->colors[i]);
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
	channels->values[channel] = value;
	channels->levels[channel] = level_scale(linear, light->gains[channel]);
	channels->lead = MAX(channels->lead, channels->levels[channel]);
}

static inline void split_color(const struct light *light, struct color color, struct linear linear,
			       struct channels *channels)
{
	uint16_t shared = 0;
	uint32_t white = 0;

	channels->lead = 0;
	/* White takes the shared part of the light, not of the value: so the hue holds. */
	if (light->has_white) {
		shared = MIN(MIN(color.r, color.g), color.b);
		white = MIN(MIN(linear.r, linear.g), linear.b);
		set_channel(light, channels, CHANNEL_WHITE, shared, white);
	}
	set_channel(light, channels, CHANNEL_RED, color.r - shared, linear.r - white);
	set_channel(light, channels, CHANNEL_GREEN, color.g - shared, linear.g - white);
	set_channel(light, channels, CHANNEL_BLUE, color.b - shared, linear.b - white);
}

/* Gives a very dim pixel the proportions that its colour has when it is bright. */
static void restore_hue(const struct light *light, struct color color, struct channels *channels)
{
	bool is_power = light->config->gamma.kind == GAMMA_EXPONENT;
	unsigned factor = COLOR_MAX / MAX(color_value(color), 1);
	uint32_t lead = MAX(channels->lead, LEAST_LEAD);
	struct channels bright = { 0 };

	if (channels->lead == 0 || (!is_power && channels->lead >= LEAST_LEAD))
		return;
	color = (struct color){ color.r * factor, color.g * factor, color.b * factor };
	split_color(light, color, linear_from_color(&light->gamma, color), &bright);
	if (bright.lead == 0)
		return;
	for (unsigned i = 0; i <= CHANNEL_WHITE; i++)
		channels->levels[i] = (uint32_t)((uint64_t)bright.levels[i] * lead / bright.lead);
	channels->lead = lead;
}

static inline void split(const struct light *light, const struct picture *picture, unsigned pixel,
			 struct channels *channels)
{
	const struct linear *own = picture->has_levels ? &picture->levels[pixel] : NULL;
	struct color color = picture->colors[pixel];

	if (light->config->canvas.mono) {
		channels->lead = 0;
		set_channel(light, channels, CHANNEL_MONO, color_value(color),
			    own ? MAX(MAX(own->r, own->g), own->b)
				: gamma_lit_level(&light->gamma, color_value(color)));
		return;
	}
	split_color(light, color, own ? *own : linear_from_color(&light->gamma, color), channels);
	if (channels->lead < LEAST_LEAD || (color.r | color.g | color.b) < LEAST_EXACT_VALUE)
		restore_hue(light, color, channels);
}

/* The value below which an output is faint. */
static uint16_t find_faint(const struct light *light, const struct color *colors)
{
	const struct light_config *config = light->config;
	uint16_t top = 0;

	for (size_t i = 0; i < config->n_maps; i++)
		top = MAX(top, color_value(colors[config->maps[i].pixel]));
	return MIN(gamma_value(&light->gamma, gamma_level(&light->gamma, top) / 2), top);
}

/* Under a power limit each output's step depends on all the others. */
static bool looks_different(const struct frame *frame, unsigned index, const struct output *new)
{
	const struct chip_spec *spec = frame->spec;
	const struct output *old = &frame->outputs[index];

	if (old->level == new->level && old->lead == new->lead && old->on == new->on &&
	    old->faint == new->faint)
		return false;
	return !spec->output_step || spec->power_limit > 0 ||
	       spec->output_step(spec, index, old) != spec->output_step(spec, index, new);
}

static inline __attribute__((always_inline)) bool convert(const struct light *light,
							  struct picture *picture,
							  struct frame *frames, bool store)
{
	const struct light_config *config = light->config;
	const struct channel_map *end = config->maps + config->n_maps;
	struct channels channels = { 0 };
	unsigned pixel = UINT32_MAX;
	uint16_t faint_below = 0;
	bool changed = false;

	if (config->n_lamp_colors > 0)
		mix_lamps(config, picture);
	if (light->shares_level)
		faint_below = find_faint(light, picture->colors);

	for (const struct channel_map *map = config->maps; map < end; map++) {
		struct frame *frame = &frames[map->device];
		struct output new = frame->outputs[map->output];

		if (map->pixel != pixel)
			split(light, picture, pixel = map->pixel, &channels);
		new.level = channels.levels[map->channel];
		new.peak = MAX(new.peak, new.level);
		new.lead = channels.lead;
		new.on = channels.values[map->channel] >= HALF_VALUE &&new.level > 0;
		new.faint = channels.values[map->channel] < faint_below;

		if (!(changed && frame->changed) && looks_different(frame, map->output, &new)) {
			if (!store)
				return true;
			changed = frame->changed = true;
		}
		if (store)
			frame->outputs[map->output] = new;
	}
	return changed;
}

bool render_pixels(const struct light *light, struct picture *picture, struct frame *frames)
{
	return convert(light, picture, frames, true);
}

bool render_would_change(const struct light *light, struct picture *picture, struct frame *frames)
{
	return convert(light, picture, frames, false);
}
