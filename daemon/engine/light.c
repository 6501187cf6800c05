/* SPDX-License-Identifier: MIT */
/* A light's stack: adding, replacing and ending layers, with their fades. */
#include "engine/light.h"

#include <string.h>

#include "base/memory.h"

/* Layers that have ended but still draw. Past this many, the lowest is cut short. */
#define MAX_LEAVING 16

struct light *light_new(const struct light_config *config, const struct light_listener *listener,
			struct busy_lights *busy_lights)
{
	struct light *light = NEW(struct light, 1);

	light->config = config;
	light->listener = listener;
	light->busy_lights = busy_lights;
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

void light_invalidate(struct light *light)
{
	light->restacked = true;
	if (!light->busy)
		light->busy_lights->items[light->busy_lights->count++] = light;
	light->busy = true;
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

static void take_out(struct light *light, const struct layer *layer)
{
	size_t i = position(light, layer);

	memmove(&light->layers[i], &light->layers[i + 1],
		(--light->n_layers - i) * sizeof(*light->layers));
}

static void drop(struct light *light, struct layer *layer)
{
	take_out(light, layer);
	layer_free(layer);
}

/* A layer with no place yet goes on top of its equals. */
static void insert(struct light *light, struct layer *layer)
{
	struct layer **slot = APPEND(light->layers, light->n_layers);

	if (layer->place == 0)
		layer->place = light_next_place(light);
	for (; slot > light->layers &&
	       (slot[-1]->priority == layer->priority ? slot[-1]->place > layer->place
						      : slot[-1]->priority > layer->priority);
	     slot--)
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

static void settle(struct light *light)
{
	if (light->n_layers > MAX_LEAVING)
		trim_leaving(light);
	light_restack(light);
	light_layers_changed(light);
}

/* Cross-fades between two layers of the stack, so that nothing beneath both shows through. */
static void cross_fade(struct light *light, struct layer *layer, struct layer *old, usec_t length,
		       struct instant now)
{
	size_t from = position(light, old), to = position(light, layer);
	struct layer **between = light->layers + MIN(from, to) + 1;
	size_t n_between = MAX(from, to) - MIN(from, to) - 1;
	bool dims = layer->animation->plan.dims;

	/* A dim layer's share is no colour, and dimming has nothing to show through. */
	if (dims != old->animation->plan.dims || (dims && n_between > 0)) {
		layer_start_fade(layer, NULL, length, now);
		fade_out(light, old, length, now);
		return;
	}

	layer_start_fade(layer, old, length, now);
	if (from < to && n_between > 0)
		layer_raise_fade(layer, between, n_between, now);
	if (from > to && n_between > 0) {
		fade_out(light, old, length, now);
		if (layer_lower_fade(layer, old, between, n_between))
			return;
	}
	drop(light, old);
}

/* A new notice goes on top of its equals, although it has the name of the notice before it. */
static bool takes_place_of(const struct layer *layer, const struct layer *old)
{
	const struct layer_options *options = &layer->animation->layer;
	bool is_notice = !*layer->scene && !options->name && (options->timeout || options->repeat);

	return old->priority == layer->priority && name_equal(old->name, layer->name) &&
	       (!is_notice || animation_equal(old->animation, layer->animation));
}

static void replace(struct light *light, struct layer *layer, struct layer *old, bool fresh,
		    struct instant now)
{
	usec_t transition = layer->animation->layer.transition;
	bool plays = old && old->stage == LAYER_PLAYING;

	layer_set_phase(layer);
	if (old && fresh) {
		layer_carry_on(layer, old, now.clock);
		if (layer->carry.time != 0)
			layer->end = layer_deadline(layer, now.clock);
	}
	if (plays && !args_get(layer->animation->args, "transition"))
		transition = old->animation->layer.transition;

	if (plays && takes_place_of(layer, old))
		layer->place = old->place;
	insert(light, layer);
	if (fresh && transition > 0 && old)
		cross_fade(light, layer, old, transition, now);
	else if (fresh && transition > 0)
		layer_start_fade(layer, NULL, transition, now);
	else if (old)
		drop(light, old);
	settle(light);
}

void light_add(struct light *light, struct layer *layer, bool fresh, struct instant now)
{
	struct layer *old = find_predecessor(light, layer->name);

	if (old)
		report_end(old, END_REPLACED);
	replace(light, layer, old, fresh, now);
}

void light_take_over(struct light *light, struct layer *layer, struct layer *old,
		     struct instant now)
{
	struct layer *namesake = light_find(light, layer->name);

	report_end(old, name_equal(old->name, layer->name) ? END_REPLACED : END_STOPPED);
	if (namesake && namesake != old) {
		report_end(namesake, END_REPLACED);
		fade_out(light, namesake, namesake->animation->layer.transition, now);
	}
	replace(light, layer, old, true, now);
}

void light_update(struct light *light, struct layer *layer, struct animation *animation,
		  struct instant now)
{
	bool restacked = light->restacked || !animation_equal(layer->animation, animation);

	layer_set_animation(layer, animation, now);
	if (layer->priority != animation->layer.priority) {
		layer->priority = animation->layer.priority;
		take_out(light, layer);
		layer->place = 0;
		insert(light, layer);
	}
	settle(light);
	light->restacked = restacked;
}

void light_renew(struct light *light, struct layer *layer, struct animation *animation,
		 struct instant now)
{
	bool restacked = light->restacked;

	animation_free(layer->animation);
	layer->animation = animation;
	layer->end = layer_deadline(layer, now.clock);

	/* Only the deadline has moved, which calls for no frame. */
	settle(light);
	light->restacked = restacked;
}

/* Moves a layer on from the stage that it is in, and perhaps frees it. */
static void advance(struct light *light, struct layer *layer, enum end_reason reason,
		    struct instant now)
{
	report_end(layer, reason);

	if (layer->stage == LAYER_FADING_OUT || reason == END_REMOVED) {
		drop(light, layer);
	} else if (layer->stage == LAYER_PLAYING && layer->animation->plan.outro > 0 &&
		   (reason == END_FINISHED || reason == END_STOPPED)) {
		layer->played = layer_elapsed(layer, now.clock);
		layer->stage = LAYER_OUTRO;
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
	settle(light);
}

void light_end_matching(struct light *light,
			bool (*matches)(const struct layer *layer, const char *word),
			const char *word, enum end_reason reason, struct instant now)
{
	size_t playing = light_count_playing(light);

	for (size_t i = light->n_layers; i-- > 0;)
		if (light->layers[i]->stage == LAYER_PLAYING && matches(light->layers[i], word))
			advance(light, light->layers[i], reason, now);

	if (light_count_playing(light) != playing)
		settle(light);
}

void light_end_leaving(struct light *light,
		       bool (*matches)(const struct layer *layer, const char *word),
		       const char *word)
{
	size_t before = light->n_layers;

	for (size_t i = light->n_layers; i-- > 0;)
		if (light->layers[i]->stage != LAYER_PLAYING && matches(light->layers[i], word))
			drop(light, light->layers[i]);
	if (light->n_layers != before)
		settle(light);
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
		settle(light);
	}
}

/* Makes the layer fit the light's new configuration; false if it cannot. */
static bool refit(struct layer *layer, const struct config *config, bool same_canvas)
{
	struct error error;
	struct animation *animation;
	int index;

	if (!same_canvas)
		free(TAKE(layer->fade_from));
	if (layer->animation->effect == &stream_effect ||
	    layer->animation->effect == &pixels_effect)
		return same_canvas;
	if (layer->stage == LAYER_FADING_OUT && !same_canvas)
		return false;

	index = config_find_effect(config, layer->animation->effect->name, &error);
	if (index < 0 || animation_new(config->effects[index], layer->animation->args,
				       &layer->light->config->canvas, &animation, &error) < 0)
		return false;
	/* A pattern may have taken the name of the effect dim. */
	if (animation->plan.dims != layer->animation->plan.dims)
		free(TAKE(layer->fade_from));
	animation_free(layer->animation);
	layer->animation = animation;
	if (layer->stage == LAYER_PLAYING)
		layer_set_phase(layer);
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
}
