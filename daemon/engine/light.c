/* SPDX-License-Identifier: MIT */
#include "engine/light.h"

#include <string.h>

#include "base/memory.h"

/* Layers that have ended but still draw. Past this many, the lowest is cut short. */
#define MAX_LEAVING 16

struct light *light_new(const struct light_config *config, const struct light_listener *listener)
{
	struct light *light = NEW(struct light, 1);

	light->config = config;
	light->listener = listener;
	light->brightness = config->brightness;
	gamma_init(&light->gamma, &config->gamma);
	light_restack(light);
	return light;
}

void light_free(struct light *light)
{
	for (size_t i = 0; i < light->n_layers; i++)
		layer_free(light->layers[i]);
	free(light->layers);
	gamma_finish(&light->gamma);
	free(light);
}

void light_restack(struct light *light)
{
	unsigned n_pixels = light->config->canvas.n_pixels;
	CLEANUP(freep) const struct layer **covers = NEW(const struct layer *, n_pixels);

	light->restacked = true;
	light->next_event = NEVER;

	for (size_t i = light->n_layers; i-- > 0;) {
		struct layer *layer = light->layers[i];
		const struct layer *cover = NULL;
		bool opaque = layer_is_opaque(layer), exposed = false;

		layer->visible = false;
		for (unsigned p = 0; p < n_pixels; p++) {
			if (!covers[p] && !layer->visible)
				layer->visible = layer_touches(layer, p);
			if (!layer_covers(layer, p))
				continue;
			if (covers[p] && covers[p]->stage == LAYER_PLAYING)
				cover = covers[p];
			else
				exposed = true;
			if (opaque && !covers[p])
				covers[p] = layer;
		}
		layer->cover = exposed ? NULL : cover;

		light->next_event = MIN(light->next_event, layer->end);
		if (layer->fade_from)
			light->next_event = MIN(light->next_event, layer->fade_end);
	}
}

void light_layers_changed(struct light *light)
{
	if (light->listener)
		light->listener->layers_changed(light->listener->userdata, light);
}

static void report_end(const struct layer *layer, enum end_reason reason)
{
	const struct light_listener *listener = layer->light->listener;

	if (listener && layer->stage == LAYER_PLAYING)
		listener->layer_ended(listener->userdata, layer, reason);
}

struct layer *light_find(const struct light *light, const char *name)
{
	for (size_t i = 0; i < light->n_layers; i++)
		if (light->layers[i]->stage == LAYER_PLAYING &&
		    name_equal(light->layers[i]->name, name))
			return light->layers[i];
	return NULL;
}

size_t light_count_playing(const struct light *light)
{
	size_t count = 0;

	for (size_t i = 0; i < light->n_layers; i++)
		count += light->layers[i]->stage == LAYER_PLAYING;
	return count;
}

static size_t position(const struct light *light, const struct layer *layer)
{
	size_t i = 0;

	while (light->layers[i] != layer)
		i++;
	return i;
}

static void drop(struct light *light, struct layer *layer)
{
	size_t i = position(light, layer);

	memmove(&light->layers[i], &light->layers[i + 1],
		(--light->n_layers - i) * sizeof(*light->layers));
	layer_free(layer);
}

/* On top of its equals. */
static void insert(struct light *light, struct layer *layer)
{
	struct layer **slot = APPEND(light->layers, light->n_layers);

	for (; slot > light->layers && slot[-1]->priority > layer->priority; slot--)
		slot[0] = slot[-1];
	*slot = layer;
}

static void fade_out(struct light *light, struct layer *layer, usec_t length, struct instant now)
{
	if (length == 0) {
		drop(light, layer);
		return;
	}
	layer_start_fade(layer, layer, length, now);
	animation_free(TAKE(layer->animation));
	layer->stage = LAYER_FADING_OUT;
	layer->end = layer->fade_end;
}

static void trim_leaving(struct light *light)
{
	size_t leaving = light->n_layers - light_count_playing(light);

	for (size_t i = 0; leaving > MAX_LEAVING;) {
		if (light->layers[i]->stage == LAYER_PLAYING) {
			i++;
		} else {
			drop(light, light->layers[i]);
			leaving--;
		}
	}
}

/* The layer of this name that plays, or else one that is still leaving. */
static struct layer *find_predecessor(const struct light *light, const char *name)
{
	struct layer *layer = light_find(light, name);

	for (size_t i = light->n_layers; !layer && i-- > 0;)
		if (name_equal(light->layers[i]->name, name))
			layer = light->layers[i];
	return layer;
}

/* Whether a new layer would come to lie between the neighbours of this place. */
static bool belongs_at(const struct light *light, size_t place, unsigned priority)
{
	return (place == 0 || light->layers[place - 1]->priority <= priority) &&
	       (place + 1 == light->n_layers || light->layers[place + 1]->priority > priority);
}

void light_add(struct light *light, struct layer *layer, bool fade, struct instant now)
{
	struct layer *old = find_predecessor(light, layer->name);
	bool replaces = old && old->stage == LAYER_PLAYING;
	usec_t transition = layer->animation->layer.transition;
	size_t place = old ? position(light, old) : 0;
	/* One that has ended has no claim to its place. */
	bool in_place = old && ((replaces && old->priority == layer->priority) ||
				belongs_at(light, place, layer->priority));

	if (replaces && !args_get(layer->animation->args, "transition"))
		transition = old->animation->layer.transition;
	if (fade && transition > 0)
		layer_start_fade(layer, in_place ? old : NULL, transition, now);
	if (old)
		report_end(old, END_REPLACED);

	if (in_place) {
		light->layers[place] = layer;
		layer_free(old);
	} else {
		if (old)
			fade_out(light, old, transition, now);
		insert(light, layer);
		trim_leaving(light);
	}
	light_restack(light);
	light_layers_changed(light);
}

/* Moves a layer on from the stage that it is in, and perhaps frees it. */
static void advance(struct light *light, struct layer *layer, enum end_reason reason,
		    struct instant now)
{
	report_end(layer, reason);

	if (layer->stage == LAYER_FADING_OUT || reason == END_REMOVED) {
		drop(light, layer);
	} else if (layer->stage == LAYER_PLAYING && layer->animation->plan.outro > 0 &&
		   reason != END_DISCONNECTED) {
		layer->stage = LAYER_OUTRO;
		layer->played = now.clock - MIN(layer->start, now.clock);
		layer->start = now.clock;
		layer->end = now.clock + layer->animation->plan.outro;
	} else {
		/* At its very end an effect is in its next period: fade from just before. */
		struct instant last = { now.clock - (now.clock == layer->end), now.wall };

		fade_out(light, layer, layer->animation->layer.transition, last);
	}
}

void light_end(struct light *light, struct layer *layer, enum end_reason reason, struct instant now)
{
	advance(light, layer, reason, now);
	trim_leaving(light);
	light_restack(light);
	light_layers_changed(light);
}

void light_end_matching(struct light *light,
			bool (*matches)(const struct layer *layer, const char *word),
			const char *word, enum end_reason reason, struct instant now)
{
	size_t playing = light_count_playing(light);

	for (size_t i = light->n_layers; i-- > 0;)
		if (light->layers[i]->stage == LAYER_PLAYING && matches(light->layers[i], word))
			advance(light, light->layers[i], reason, now);

	if (light_count_playing(light) != playing) {
		trim_leaving(light);
		light_restack(light);
		light_layers_changed(light);
	}
}

void light_expire(struct light *light, struct instant now)
{
	/* Each stage starts when the one before was due, so that being late shifts nothing. */
	while (light->next_event <= now.clock) {
		struct instant due = { light->next_event, now.wall };

		for (size_t i = light->n_layers; i-- > 0;) {
			struct layer *layer = light->layers[i];

			if (layer->end <= due.clock)
				advance(light, layer, END_FINISHED, due);
			else if (layer->fade_end <= due.clock)
				free(TAKE(layer->fade_from));
		}
		trim_leaving(light);
		light_restack(light);
		light_layers_changed(light);
	}
}

/* Makes the layer fit the light's new configuration; false if it cannot. */
static bool refit(struct layer *layer, const struct config *config, bool same_canvas)
{
	struct error error;
	struct animation *animation;
	int index;

	if (*layer->scene && config_find_scene(config, layer->scene, &error) < 0)
		return false;
	if (!same_canvas)
		free(TAKE(layer->fade_from));
	if (!layer->animation || layer->animation->effect == &stream_effect ||
	    layer->animation->effect == &pixels_effect)
		return same_canvas;

	index = config_find_effect(config, layer->animation->effect->name, &error);
	if (index < 0 || animation_new(config->effects[index], layer->animation->args,
				       &layer->light->config->canvas, &animation, &error) < 0)
		return false;
	animation_free(layer->animation);
	layer->animation = animation;
	return true;
}

void light_reconfigure(struct light *light, const struct light_config *light_config,
		       const struct config *config, struct instant now)
{
	const struct canvas *old = &light->config->canvas, *new = &light_config->canvas;
	bool same_canvas = old->width == new->width && old->n_pixels == new->n_pixels;

	light->config = light_config;
	if (!light->brightness_set)
		light->brightness = light_config->brightness;
	gamma_finish(&light->gamma);
	gamma_init(&light->gamma, &light_config->gamma);

	for (size_t i = light->n_layers; i-- > 0;)
		if (!refit(light->layers[i], config, same_canvas))
			advance(light, light->layers[i], END_REMOVED, now);
	light_restack(light);
	light_layers_changed(light);
}

usec_t light_compose(const struct light *light, struct instant now, struct color *pixels,
		     struct color *scratch)
{
	usec_t next = NEVER;
	size_t i = 0;

	while (i < light->n_layers && !light->layers[i]->visible)
		i++;
	if (i == light->n_layers || !layer_hides_all(light->layers[i]))
		memset(pixels, 0, light->config->canvas.n_pixels * sizeof(*pixels));

	for (; i < light->n_layers; i++) {
		if (light->layers[i]->visible) {
			usec_t change = layer_draw(light->layers[i], now, pixels, scratch);

			next = MIN(next, change);
		}
	}
	return next;
}
