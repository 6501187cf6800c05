/* SPDX-License-Identifier: MIT */
/*
 * A fade belongs to its layer, not to the light: it runs from a frozen copy of the layer's own
 * share of the picture. So it starts from what is showing, even in the middle of another fade,
 * while the layers above and beneath carry on undisturbed.
 */
#include "engine/layer.h"

#include "base/memory.h"
#include "engine/light.h"

#define BRIGHTEST_SAMPLES 64

void layer_free(struct layer *layer)
{
	if (!layer)
		return;
	animation_free(layer->animation);
	free(layer->fade_from);
	free(layer);
}

usec_t layer_deadline(const struct layer *layer, usec_t now)
{
	const struct layer_options *options = &layer->animation->layer;
	const struct plan *plan = &layer->animation->plan;
	usec_t deadline = options->timeout ? now + options->timeout : NEVER;
	usec_t first = layer->start + plan->intro, length;

	if (!options->repeat || __builtin_mul_overflow(options->repeat, plan->period, &length))
		return deadline;
	/* The period that is running counts as the first. */
	if (now > first)
		first = now - (now - first) % plan->period;
	return MIN(deadline, usec_add(first, length));
}

static uint16_t opacity(const struct layer *layer)
{
	return layer->animation && !layer->unfed
		       ? component_from_fraction(layer->animation->layer.opacity)
		       : 0;
}

bool layer_is_opaque(const struct layer *layer)
{
	return !layer->fade_from && opacity(layer) == COLOR_MAX;
}

bool layer_hides_all(const struct layer *layer)
{
	return layer_is_opaque(layer) && !layer->animation->mask;
}

bool layer_covers(const struct layer *layer, unsigned pixel)
{
	return layer->animation && (!layer->animation->mask || layer->animation->mask[pixel]);
}

bool layer_touches(const struct layer *layer, unsigned pixel)
{
	return (layer_covers(layer, pixel) && opacity(layer) > 0) ||
	       (layer->fade_from && layer->fade_from[pixel].opacity > 0);
}

bool layer_uses_device(const struct layer *layer, size_t device)
{
	const struct light_config *config = layer->light->config;

	for (size_t i = 0; i < config->n_maps; i++)
		if (config->maps[i].device == device && layer_covers(layer, config->maps[i].pixel))
			return true;
	return false;
}

static usec_t render(const struct layer *layer, struct instant now, struct color *pixels)
{
	const struct animation *animation = layer->animation;
	const struct moment moment = {
		.elapsed = now.clock - MIN(layer->start, now.clock),
		.wall = now.wall,
		.outro = layer->stage == LAYER_OUTRO,
		.played = layer->played,
	};

	if (!animation)
		return NEVER;
	return usec_add(layer->start,
			animation->effect->render(animation->parameters,
						  &layer->light->config->canvas, &moment, pixels));
}

static uint16_t fade_progress(const struct layer *layer, usec_t now)
{
	if (!layer->fade_from || now >= layer->fade_end)
		return COLOR_MAX;
	if (now <= layer->fade_start)
		return 0;
	return (uint16_t)((now - layer->fade_start) * COLOR_MAX /
			  (layer->fade_end - layer->fade_start));
}

static struct tint tint_pixel(const struct layer *layer, unsigned pixel, struct color color,
			      uint16_t amount, uint16_t progress)
{
	struct tint tint = { 0 };

	if (layer_covers(layer, pixel))
		tint = (struct tint){ color_scale(color, amount), amount };
	if (progress < COLOR_MAX) {
		const struct tint *from = &layer->fade_from[pixel];

		tint.color = color_mix(from->color, tint.color, progress);
		tint.opacity = component_mix(from->opacity, tint.opacity, progress);
	}
	return tint;
}

static struct color tint_over(struct tint tint, struct color beneath)
{
	struct color rest = color_scale(beneath, COLOR_MAX - tint.opacity);

	return (struct color){ tint.color.r + rest.r, tint.color.g + rest.g,
			       tint.color.b + rest.b };
}

usec_t layer_draw(const struct layer *layer, struct instant now, struct color *pixels,
		  struct color *scratch)
{
	uint16_t amount, progress;
	usec_t next;

	if (layer_hides_all(layer))
		return render(layer, now, pixels);

	amount = opacity(layer);
	progress = fade_progress(layer, now.clock);
	next = render(layer, now, scratch);
	for (unsigned i = 0; i < layer->light->config->canvas.n_pixels; i++)
		pixels[i] =
			tint_over(tint_pixel(layer, i, scratch[i], amount, progress), pixels[i]);
	return layer->fade_from ? now.clock : next;
}

void layer_start_fade(struct layer *layer, const struct layer *from, usec_t length,
		      struct instant now)
{
	unsigned n_pixels = layer->light->config->canvas.n_pixels;
	struct tint *tints = NEW(struct tint, n_pixels);

	if (from) {
		CLEANUP(freep) struct color *pixels = NEW(struct color, n_pixels);
		uint16_t amount = opacity(from), progress = fade_progress(from, now.clock);

		render(from, now, pixels);
		for (unsigned i = 0; i < n_pixels; i++)
			tints[i] = tint_pixel(from, i, pixels[i], amount, progress);
	}

	free(layer->fade_from);
	layer->fade_from = tints;
	layer->fade_start = now.clock;
	layer->fade_end = now.clock + length;
}

struct color layer_peak(const struct layer *layer, unsigned pixel, struct color beneath)
{
	struct color peak = layer->animation ? layer->animation->plan.peak : COLOR_BLACK;

	peak = tint_over(tint_pixel(layer, pixel, peak, opacity(layer), COLOR_MAX), beneath);
	if (layer->fade_from)
		peak = color_max(peak, tint_over(layer->fade_from[pixel], beneath));
	return peak;
}

usec_t layer_brightest_moment(const struct layer *layer, usec_t wall)
{
	unsigned n_pixels = layer->light->config->canvas.n_pixels;
	CLEANUP(freep) struct color *pixels = NEW(struct color, n_pixels);
	const struct plan *plan = &layer->animation->plan;
	usec_t best = plan->intro;
	uint64_t most = 0;

	for (unsigned i = 0; i < BRIGHTEST_SAMPLES; i++) {
		usec_t elapsed = plan->intro + plan->period * i / BRIGHTEST_SAMPLES;
		uint64_t sum = 0;

		render(layer, (struct instant){ layer->start + elapsed, wall }, pixels);
		for (unsigned p = 0; p < n_pixels; p++)
			sum += color_value(pixels[p]);
		if (sum > most) {
			most = sum;
			best = elapsed;
		}
	}
	return best;
}
