/* SPDX-License-Identifier: MIT */
/*
 * A fade belongs to its layer, not to the light: it runs from a frozen copy of the layer's own
 * share of the picture. So it starts from what is showing, even in the middle of another fade,
 * while the layers above and beneath carry on undisturbed.
 */
#include <string.h>

#include "base/memory.h"
#include "engine/light.h"

#define BRIGHTEST_SAMPLES 64

static unsigned count_pixels(const struct layer *layer)
{
	return layer->animation->placement.n_pixels;
}

/* The value to which the light's gamma gives this level, where COLOR_MAX is full light. */
static uint16_t undo_gamma(const struct gamma *gamma, uint16_t level, uint16_t tint)
{
	uint32_t value = gamma_value(gamma, level * (LEVEL_MAX / COLOR_MAX));

	return (uint16_t)(value * tint / COLOR_MAX);
}

/* Turns levels into colours, so that a linear stream blends and dims like any other layer. */
static void levels_to_colors(const struct layer *layer, struct color *pixels)
{
	const struct gamma *gamma = &layer->light->gamma;
	const struct color tint = layer->animation->plan.peak;

	FOREACH(pixel, pixels, layer->animation->canvas.n_pixels)
		*pixel = (struct color){ undo_gamma(gamma, pixel->r, tint.r),
					 undo_gamma(gamma, pixel->g, tint.g),
					 undo_gamma(gamma, pixel->b, tint.b) };
}

/* The effect's own pixels. Returns when they next change. */
static usec_t render(const struct layer *layer, struct instant now, bool whole_steps,
		     struct color *pixels)
{
	const struct animation *animation = layer->animation;
	const struct moment moment = {
		.elapsed = layer_elapsed(layer, now.clock),
		.wall = now.wall,
		.outro = layer->stage == LAYER_OUTRO,
		.played = layer->played,
		.bar_shift = layer->carry.bar,
		.whole_steps = whole_steps,
	};
	usec_t next = animation->effect->render(animation->parameters, &animation->canvas, &moment,
						pixels);

	if (animation->plan.linear)
		levels_to_colors(layer, pixels);
	if (next == NEVER)
		return NEVER;
	return usec_add(now.clock, next - MIN(moment.elapsed, next));
}

/* Mixes the light and not the values, so that the two pixels' sum stays the same. */
static uint16_t mix_light(const struct gamma *gamma, uint16_t a, uint16_t b, uint16_t amount)
{
	uint64_t sum;

	if (a == b)
		return a;
	sum = (uint64_t)gamma_lit_level(gamma, a) * (0x10000 - amount) +
	      (uint64_t)gamma_lit_level(gamma, b) * amount;
	return gamma_value(gamma, (uint32_t)(sum >> 16));
}

static struct color source_color(const struct color *drawn, uint16_t source)
{
	return source == NO_SOURCE ? COLOR_TRANSPARENT : drawn[source];
}

/* The one step from any effect's pixels to the light's. */
static void place(const struct layer *layer, const struct color *drawn, struct color *pixels)
{
	const struct placement *placement = &layer->animation->placement;
	const struct gamma *gamma = &layer->light->gamma;
	struct color b = source_color(drawn, placement->sources[placement->n_pixels - 1]);
	uint16_t amount = placement->between;

	for (unsigned i = 0; i < placement->n_pixels; i++) {
		struct color a = pixels[i] = source_color(drawn, placement->sources[i]);

		if (amount > 0)
			pixels[i] = (struct color){
				mix_light(gamma, a.r, b.r, amount),
				mix_light(gamma, a.g, b.g, amount),
				mix_light(gamma, a.b, b.b, amount),
				COLOR_MAX - mix_light(gamma, COLOR_MAX - a.clear,
						      COLOR_MAX - b.clear, amount),
			};
		b = a;
	}
}

static usec_t render_placed(const struct layer *layer, struct instant now, bool whole_steps,
			    struct color *pixels, struct color *scratch)
{
	usec_t next;

	if (!layer->animation->placement.sources)
		return render(layer, now, whole_steps, pixels);
	next = render(layer, now, whole_steps, scratch);
	place(layer, scratch, pixels);
	return next;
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

static struct color apply_opacity(const struct layer *layer, unsigned pixel, struct color color)
{
	uint16_t opacity = layer_opacity(layer);

	if (!layer_covers(layer, pixel))
		return COLOR_TRANSPARENT;
	return opacity < COLOR_MAX ? color_mix(COLOR_TRANSPARENT, color, opacity) : color;
}

/* The layer's share of each pixel, with its opacity and its fade. */
static usec_t find_share(const struct layer *layer, struct instant now, bool whole_steps,
			 struct color *share, struct color *scratch)
{
	uint16_t progress = fade_progress(layer, now.clock);
	unsigned n_pixels = count_pixels(layer);
	usec_t next = NEVER;

	if (layer->stage != LAYER_FADING_OUT)
		next = render_placed(layer, now, whole_steps, share, scratch);
	for (unsigned i = 0; i < n_pixels; i++) {
		share[i] = apply_opacity(layer, i, share[i]);
		if (progress < COLOR_MAX)
			share[i] = color_mix(layer->fade_from[whole_steps * n_pixels + i], share[i],
					     progress);
	}
	return layer->fade_from ? now.clock : next;
}

static bool has_levels(const struct layer *layer)
{
	return layer->animation->plan.has_whole_steps ||
	       (layer->fade_from && layer->fade_has_levels);
}

usec_t layer_draw(const struct layer *layer, struct instant now, struct picture *picture)
{
	bool dims = layer->animation->plan.dims, twice = has_levels(layer);
	usec_t next;

	if (layer_hides_all(layer) && !twice) {
		picture->has_levels = false;
		return render_placed(layer, now, false, picture->colors, picture->scratch);
	}

	next = find_share(layer, now, false, picture->share, picture->scratch);
	if (dims || twice)
		picture_start_levels(picture);
	if (dims) {
		picture_dim_levels(picture);
		return next;
	}
	if (picture->has_levels)
		picture_cover_levels(picture);
	if (twice)
		find_share(layer, now, true, picture->share, picture->scratch);
	picture_cover_colors(picture);
	return next;
}

void layer_start_fade(struct layer *layer, const struct layer *from, usec_t length,
		      struct instant now)
{
	size_t n_pixels = count_pixels(layer);
	struct color *shares = NEW(struct color, 2 * n_pixels);

	if (from) {
		CLEANUP(freep) struct color *scratch = NEW(struct color, n_pixels);

		find_share(from, now, false, shares, scratch);
		find_share(from, now, true, shares + n_pixels, scratch);
	}
	for (size_t i = 0; i < 2 * n_pixels && !from; i++)
		shares[i] = COLOR_TRANSPARENT;

	free(layer->fade_from);
	layer->fade_from = shares;
	layer->fade_has_levels = memcmp(shares, shares + n_pixels, n_pixels * sizeof(*shares)) != 0;
	layer->fade_start = now.clock;
	layer->fade_end = now.clock + length;
}

/* What the layers make of `base`, or of black if that is NULL: as a layer's fade_from has it. */
static struct color *draw_over(const struct layer *layer, const struct color *base,
			       struct layer *const *layers, size_t n_layers, struct instant now)
{
	unsigned n_pixels = count_pixels(layer);
	struct color *result = NEW(struct color, 2 * (size_t)n_pixels);
	struct picture picture;

	picture_init(&picture, &layer->light->gamma, n_pixels);
	for (unsigned i = 0; i < n_pixels && base; i++) {
		picture.levels[i] = linear_from_color(picture.gamma, base[i]);
		picture.colors[i] = base[n_pixels + i];
	}
	picture.has_levels = true;
	for (size_t i = 0; i < n_layers; i++)
		layer_draw(layers[i], now, &picture);
	for (unsigned i = 0; i < n_pixels; i++) {
		result[i] = picture_color(&picture, i);
		result[n_pixels + i] = picture.colors[i];
	}
	picture_finish(&picture);
	return result;
}

/* The passed layers go on drawing beneath, so what shows of them there is taken out of the copy. */
void layer_raise_fade(struct layer *layer, struct layer *const *passed, size_t n_passed,
		      struct instant now)
{
	CLEANUP(freep)
	struct color *with = draw_over(layer, layer->fade_from, passed, n_passed, now);
	CLEANUP(freep) struct color *without = draw_over(layer, NULL, passed, n_passed, now);

	for (size_t i = 0; i < 2 * (size_t)count_pixels(layer); i++) {
		struct color *from = &layer->fade_from[i];
		struct color rest = color_scale(without[i], from->clear);

		from->r = (uint16_t)MAX(with[i].r - rest.r, 0);
		from->g = (uint16_t)MAX(with[i].g - rest.g, 0);
		from->b = (uint16_t)MAX(with[i].b - rest.b, 0);
	}
	layer->fade_has_levels = true;
}

bool layer_lower_fade(struct layer *layer, struct layer *old, struct layer *const *passed,
		      size_t n_passed)
{
	unsigned n_pixels = count_pixels(layer);
	bool needed = false;

	for (unsigned p = 0; p < 2 * n_pixels; p++) {
		bool touched = false;

		for (size_t i = 0; i < n_passed && !touched; i++)
			touched = layer_touches(passed[i], p % n_pixels);
		if (!touched)
			old->fade_from[p] = COLOR_TRANSPARENT;
		else if (old->fade_from[p].clear > 0)
			layer->fade_from[p] = COLOR_TRANSPARENT;
		needed |= old->fade_from[p].clear < COLOR_MAX;
	}
	return needed;
}

static struct linear peak_over(const struct layer *layer, struct color top, struct linear beneath)
{
	const struct gamma *gamma = &layer->light->gamma;

	if (layer->animation->plan.dims)
		return linear_dim(beneath, top);
	if (top.clear > 0)
		top = color_over(top, linear_to_color(gamma, beneath));
	return linear_from_color(gamma, top);
}

struct linear layer_peak(const struct layer *layer, unsigned pixel, struct linear beneath)
{
	struct linear a, b;

	a = peak_over(layer, apply_opacity(layer, pixel, layer->animation->plan.peak), beneath);
	if (!layer->fade_from)
		return a;
	b = peak_over(layer, layer->fade_from[pixel], beneath);
	return (struct linear){ MAX(a.r, b.r), MAX(a.g, b.g), MAX(a.b, b.b) };
}

usec_t layer_brightest_moment(const struct layer *layer, usec_t wall)
{
	unsigned n_pixels = layer->animation->canvas.n_pixels;
	CLEANUP(freep) struct color *pixels = NEW(struct color, n_pixels);
	const struct plan *plan = &layer->animation->plan;
	usec_t settled = plan->intro + plan->bar.glide, best = settled;
	uint64_t most = 0;

	for (unsigned i = 0; i < BRIGHTEST_SAMPLES; i++) {
		usec_t age = settled + plan->period * i / BRIGHTEST_SAMPLES;
		uint64_t sum = 0;

		render(layer, (struct instant){ layer->start + age, wall }, false, pixels);
		for (unsigned p = 0; p < n_pixels; p++)
			sum += color_value(pixels[p]);
		if (sum > most) {
			most = sum;
			best = age;
		}
	}
	return best;
}
