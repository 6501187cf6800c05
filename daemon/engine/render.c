/* SPDX-License-Identifier: MIT */
/* Converts pixels to the levels of outputs. Most of a frame's time is spent here. */
#include "engine/render.h"

#include <math.h>
#include <string.h>

#include "values/color.h"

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
			reach.covered |= (layer_covers(layer, pixel) && !layer->unfed) ||
					 layer_touches(layer, pixel);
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
	for (unsigned i = 0; i < ARRAY_SIZE(light->gains); i++)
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

/* White takes the shared part of the light, not of the value: so the hue holds. */
static void split_levels(const struct light *light, struct color color, struct linear linear,
			 struct channels *channels)
{
	uint16_t shared = light->has_white ? MIN(MIN(color.r, color.g), color.b) : 0;
	uint32_t white = light->has_white ? MIN(MIN(linear.r, linear.g), linear.b) : 0;

	*channels = (struct channels){
		{ linear.r - white, linear.g - white, linear.b - white, white },
		{ color.r - shared, color.g - shared, color.b - shared, shared },
	};
	for (unsigned i = 0; i <= CHANNEL_WHITE; i++) {
		channels->levels[i] = level_scale(channels->levels[i], light->gains[i]);
		channels->lead = MAX(channels->lead, channels->levels[i]);
	}
}

static inline bool is_too_dim(struct color color, uint32_t lead)
{
	return lead < LEAST_LEAD || (color.r | color.g | color.b) < LEAST_EXACT_VALUE;
}

/*
 * Gives a very dim pixel the proportions that its colour has when it is brighter. A power is the
 * same at every scale, so it gives the level too. `dimmed` is what dim layers leave of the light.
 */
static void restore_hue(const struct light *light, struct color color, float dimmed,
			struct channels *channels)
{
	float sixteenth = light->gamma.sixteenth, scale = dimmed;
	struct channels bright;

	if (sixteenth == 0 && channels->lead >= LEAST_LEAD)
		return;
	while (color_value(color) < LEAST_EXACT_VALUE) {
		color = (struct color){ color.r * 16, color.g * 16, color.b * 16 };
		scale *= sixteenth;
	}
	split_levels(light, color, linear_from_color(&light->gamma, color), &bright);
	if (bright.lead == 0)
		return;

	scale = MAX(sixteenth > 0 ? scale : 0, (float)LEAST_LEAD / (float)bright.lead);
	for (unsigned i = 0; i <= CHANNEL_WHITE; i++)
		channels->levels[i] = (uint32_t)((float)bright.levels[i] * scale);
	channels->lead = (uint32_t)((float)bright.lead * scale);
}

static __attribute__((noinline)) void split_any(const struct light *light,
						const struct picture *picture, unsigned pixel,
						struct channels *channels)
{
	struct color color = picture->colors[pixel];
	struct linear linear = picture->has_levels ? picture->levels[pixel]
						   : linear_from_color(&light->gamma, color);
	uint32_t top = MAX(MAX(linear.r, linear.g), linear.b), undimmed;

	if (light->config->canvas.mono) {
		channels->values[CHANNEL_MONO] = color_value(color);
		channels->lead = channels->levels[CHANNEL_MONO] =
			level_scale(top, light->gains[CHANNEL_MONO]);
		return;
	}
	split_levels(light, color, linear, channels);
	if (channels->lead == 0 || !is_too_dim(color, channels->lead))
		return;
	/* At the end of a bar the levels may be those of another, brighter colour. */
	undimmed = gamma_lit_level(&light->gamma, color_value(color));
	if (top <= undimmed)
		restore_hue(light, color, (float)top / (float)undimmed, channels);
}

static inline uint32_t plain_level(const struct light *light, enum channel channel, uint16_t value,
				   struct channels *channels)
{
	channels->values[channel] = value;
	return channels->levels[channel] =
		       (uint32_t)(gamma_level(&light->gamma, value) * light->gains[channel] >> 32);
}

/* The shorter ways for a mono pixel, and for one without white. False where they will not do. */
static inline bool split_mono(const struct light *light, struct color color,
			      struct channels *channels)
{
	uint16_t value = color_value(color);

	channels->lead = plain_level(light, CHANNEL_MONO, value, channels);
	return (channels->lead > 0) == (value > 0);
}

static inline bool split_rgb(const struct light *light, struct color color,
			     struct channels *channels)
{
	uint32_t r = plain_level(light, CHANNEL_RED, color.r, channels);
	uint32_t g = plain_level(light, CHANNEL_GREEN, color.g, channels);
	uint32_t b = plain_level(light, CHANNEL_BLUE, color.b, channels);

	channels->lead = MAX(MAX(r, g), b);
	return !is_too_dim(color, channels->lead) || (color.r | color.g | color.b) == 0;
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
static inline bool looks_different(const struct frame *frame, unsigned index,
				   const struct output *new)
{
	const struct chip_spec *spec = frame->spec;
	const struct output *old = &frame->outputs[index];

	if (old->level == new->level && old->lead == new->lead && old->on == new->on &&
	    old->faint == new->faint)
		return false;
	return !spec->output_step || spec->power.limit > 0 ||
	       spec->output_step(spec, index, old) != spec->output_step(spec, index, new);
}

static inline void set_output(struct output *output, const struct channels *channels,
			      enum channel channel, uint16_t faint_below)
{
	uint32_t level = channels->levels[channel];
	uint16_t value = channels->values[channel];

	output->level = level;
	output->peak = MAX(output->peak, level);
	output->lead = channels->lead;
	output->on = level > 0 ? value >= HALF_VALUE : false;
	output->faint = value < faint_below;
}

/* Inlined with constant switches, since nearly all of a frame's time is spent here. */
static inline __attribute__((always_inline)) bool convert(const struct light *light,
							  const struct picture *picture,
							  struct frame *frames, bool store,
							  bool mono)
{
	const struct light_config *config = light->config;
	const struct channel_map *map = config->maps, *end = map + config->n_maps;
	uint16_t faint_below = light->shares_level ? find_faint(light, picture->colors) : 0;
	bool plain = !picture->has_levels && !light->has_white, changed = false;
	unsigned changed_device = UINT32_MAX; /* its further outputs need no comparing */
	struct output *outputs = NULL;
	struct channels channels = { 0 };
	struct color last = COLOR_BLACK;

	while (map < end) {
		unsigned pixel = map->pixel;
		struct color color = picture->colors[pixel];

		/* Most effects give many pixels one colour. */
		if (picture->has_levels || memcmp(&color, &last, sizeof(color)) != 0)
			if (!plain || !(mono ? split_mono : split_rgb)(light, color, &channels))
				split_any(light, picture, pixel, &channels);
		last = color;
		do {
			enum channel channel = mono ? CHANNEL_MONO : map->channel;

			if (map->device != changed_device) {
				struct frame *frame = &frames[map->device];
				struct output new = frame->outputs[map->output];

				set_output(&new, &channels, channel, faint_below);
				outputs = frame->outputs;
				changed_device = UINT32_MAX;
				if (looks_different(frame, map->output, &new)) {
					if (!store)
						return true;
					changed = frame->changed = true;
					changed_device = map->device;
				}
			}
			if (store)
				set_output(&outputs[map->output], &channels, channel, faint_below);
		} while (++map < end && !mono && map->pixel == pixel);
	}
	return changed;
}

/* Like convert(), for lamps that light only the LED of the nearest colour. */
static bool convert_nearest(const struct light *light, const struct picture *picture,
			    struct frame *frames, bool store)
{
	const struct light_config *config = light->config;
	uint16_t faint_below = light->shares_level ? find_faint(light, picture->colors) : 0;
	struct channels lit = { 0 };
	unsigned nearest = 0;
	bool changed = false;

	FOREACH(map, config->maps, config->n_maps) {
		struct frame *frame = &frames[map->device];
		struct output new = frame->outputs[map->output];

		if (map == config->maps || map->pixel != map[-1].pixel) {
			struct color color = picture->colors[map->pixel];
			struct linear linear = picture->has_levels
						       ? picture->levels[map->pixel]
						       : linear_from_color(&light->gamma, color);

			/* The end of a bar can have light and no colour. */
			nearest = lamp_nearest(config->lamp_colors, config->n_lamp_colors,
					       color_value(color) > 0
						       ? color
						       : picture_color(picture, map->pixel));
			lit.values[CHANNEL_MONO] = color_value(color);
			lit.lead = lit.levels[CHANNEL_MONO] = level_scale(
				MAX(MAX(linear.r, linear.g), linear.b), light->gains[nearest]);
		}
		/* Any other channel of `lit` is dark. */
		set_output(&new, &lit, map->channel == nearest ? CHANNEL_MONO : CHANNEL_RED,
			   faint_below);
		if (looks_different(frame, map->output, &new)) {
			changed = true;
			frame->changed |= store;
		}
		if (store)
			frame->outputs[map->output] = new;
	}
	return changed;
}

bool render_pixels(const struct light *light, struct picture *picture, struct frame *frames)
{
	if (light->config->n_lamp_colors > LAMP_MOST_MIXED)
		return convert_nearest(light, picture, frames, true);
	if (light->config->n_lamp_colors > 0)
		mix_lamps(light->config, picture);
	return light->config->canvas.mono ? convert(light, picture, frames, true, true)
					  : convert(light, picture, frames, true, false);
}

bool render_would_change(const struct light *light, struct picture *picture, struct frame *frames)
{
	if (light->config->n_lamp_colors > LAMP_MOST_MIXED)
		return convert_nearest(light, picture, frames, false);
	if (light->config->n_lamp_colors > 0)
		mix_lamps(light->config, picture);
	return convert(light, picture, frames, false, light->config->canvas.mono);
}
