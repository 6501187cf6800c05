/* SPDX-License-Identifier: MIT */
/* Checks a request, names its layers, and starts or stops them. */
#include "engine/play.h"

#include <ctype.h>
#include <string.h>

#include "base/memory.h"
#include "values/quantity.h"

#define TEMPORARY "temporary"

/* "client-1-42" for the sender ":1.42". */
static void name_after_sender(char name[NAME_SIZE], const char *prefix, const char *sender)
{
	snprintf(name, NAME_SIZE, "%.6s%.26s", prefix, sender);
	for (char *c = name; *c; c++)
		if (!isalnum((unsigned char)*c))
			*c = '-';
}

bool play_can_mirror(const struct play *play)
{
	return animation_takes(play->effect, &play->light->config->canvas, "mirror");
}

struct args *options_mirrored(struct args *args)
{
	struct args *mirrored;
	const struct value *given = args_get(args, "mirror");
	struct error error;
	bool unused;

	/* A bad value stays, to be refused. */
	if (given && given->type == VALUE_TEXT && parse_switch(given->text, &unused, &error) < 0)
		return args_ref(args);
	mirrored = args_new();
	args_set_all(mirrored, args);
	args_set(mirrored, "mirror",
		 (struct value){ VALUE_BOOL, .boolean = !layer_options_of(args).place.mirror });
	return mirrored;
}

/* Whether the layer is called "temporary", or "temporary-2" and so on by ledd's own choice. */
static bool is_temporary(const struct layer *layer)
{
	return name_equal(layer->name, TEMPORARY) ||
	       (strncmp(layer->name, TEMPORARY "-", strlen(TEMPORARY "-")) == 0 && !*layer->scene &&
		!layer->animation->layer.name);
}

static bool has_layer(const struct light *light, const char *name)
{
	for (size_t i = 0; i < light->n_layers; i++)
		if (name_equal(light->layers[i]->name, name))
			return true;
	return false;
}

/* There is one temporary layer for each priority, so that a volume bar does not replace an alarm.
 */
static void name_temporary(struct layer *layer)
{
	const struct light *light = layer->light;
	const struct layer *equal = NULL;

	for (size_t i = 0; i < light->n_layers; i++)
		if (light->layers[i]->priority == layer->priority &&
		    is_temporary(light->layers[i]) &&
		    (!equal || light->layers[i]->stage == LAYER_PLAYING))
			equal = light->layers[i];

	name_copy(layer->name, equal ? equal->name : TEMPORARY);
	for (unsigned number = 2; !equal && has_layer(light, layer->name); number++)
		snprintf(layer->name, NAME_SIZE, TEMPORARY "-%u", number);
}

/* A dim layer has a name of its own, or it would replace the layer that it is to dim. */
static const char *default_name(const struct layer *layer)
{
	return layer->animation->plan.dims ? "dim" : "default";
}

static void choose_name(struct layer *layer, const char *given)
{
	const struct layer_options *options = &layer->animation->layer;

	if (*given || options->name)
		name_copy(layer->name, *given ? given : options->name);
	else if (layer->animation->effect == &stream_effect)
		name_after_sender(layer->name, "stream", layer->owner.sender);
	else if (options->bind)
		name_after_sender(layer->name, "client", layer->owner.sender);
	else if (options->timeout || options->repeat)
		name_temporary(layer);
	else
		name_copy(layer->name, default_name(layer));
}

int play_build(struct play *play, const struct layer *like, const struct owner *owner, usec_t start,
	       struct error *error)
{
	const struct canvas *canvas = &play->light->config->canvas;
	struct animation *animation =
		animation_share(like ? like->animation : NULL, play->effect, play->args, canvas);
	int r = animation ? 0 : animation_new(play->effect, play->args, canvas, &animation, error);
	struct layer *layer;

	if (r < 0)
		return r;
	layer = play->layer = NEW(struct layer, 1);
	layer->light = play->light;
	layer->priority = animation->layer.priority;
	layer->owner = *owner;
	layer->transient = layer->unfed = play->effect == &stream_effect;
	layer->animation = animation;
	layer->start = start;
	choose_name(layer, play->name);
	if (layer->transient && animation->layer.persist)
		return error_set(error, -EINVAL,
				 "a stream cannot persist: it ends with its socket");
	return 0;
}

int engine_check_bytes(uint64_t bytes, struct error *error)
{
	if (bytes > LIMIT_ALL_LAYER_BYTES)
		return error_set(error, -E2BIG,
				 "all layers together would pass the limit of %u MiB of frame data",
				 LIMIT_ALL_LAYER_BYTES >> 20);
	return 0;
}

static size_t count_bytes(const struct engine *engine)
{
	size_t bytes = 0;

	for (size_t i = 0; i < engine->config->n_lights; i++)
		for (size_t j = 0; j < engine->lights[i]->n_layers; j++)
			bytes += engine->lights[i]->layers[j]->animation->args->bytes;
	return bytes;
}

/* engine->layer_bytes only grows, so all layers are counted only when it nears the limit. */
int engine_check_room(struct engine *engine, const struct play *plays, size_t n_plays,
		      struct error *error)
{
	uint8_t added[LIMIT_LIGHTS] = { 0 };
	uint64_t bytes = 0, freed = 0;
	int r;

	FOREACH(play, plays, n_plays) {
		const struct layer *layer = play->layer, *replaced;
		const struct light *light = play->light;

		if (!layer)
			continue;
		replaced = light_find(light, layer->name);
		bytes += layer->animation->args->bytes;
		if (replaced)
			freed += replaced->animation->args->bytes;
		else if (light_count_playing(light) +
				 ++added[light->config - engine->config->lights] >
			 LIMIT_LAYERS)
			return error_set(error, -E2BIG,
					 "%s has reached the limit of %d layers a light",
					 light->config->name, LIMIT_LAYERS);
	}

	if (engine->layer_bytes + bytes > LIMIT_ALL_LAYER_BYTES) {
		engine->layer_bytes = count_bytes(engine);
		r = engine_check_bytes(engine->layer_bytes + bytes - freed, error);
		if (r < 0)
			return r;
	}
	engine->layer_bytes += bytes;
	return 0;
}

/* A stream always starts over, and so does a glide from a given place, such as a countdown. */
static bool starts_over(const struct layer *layer)
{
	const struct bar *bar = &layer->animation->plan.bar;

	return layer->unfed || (bar->glide > 0 && !bar->carries_on);
}

/* Whether all that is asked for is playing already, and in phase. */
static bool is_replay(const struct play *plays, size_t n_plays)
{
	const struct layer *first = NULL;

	FOREACH(play, plays, n_plays) {
		const struct layer *new = play->layer, *old;

		if (!new)
			continue;
		old = light_find(new->light, new->name);
		first = first ? first : old;
		if (!old || starts_over(new) || !animation_equal(old->animation, new->animation) ||
		    old->start != first->start || !name_equal(old->scene, new->scene))
			return false;
	}
	return true;
}

/* The layer that plays keeps its id, its phase and any fade, and takes the rest from the new. */
static struct layer *renew(struct layer *new, struct instant now)
{
	struct layer *old = light_find(new->light, new->name);

	old->owner = new->owner;
	light_renew(old->light, old, TAKE(new->animation), now);
	layer_free(new);
	return old;
}

/* The rival scene's lowest layer, unless the new layer replaces one of its own name. */
static struct layer *find_rival_layer(const struct layer *new, const char *rival)
{
	const struct light *light = new->light;

	for (size_t i = 0; rival && i < light->n_layers; i++)
		if (light->layers[i]->stage == LAYER_PLAYING &&
		    name_equal(light->layers[i]->scene, rival))
			return light_find(light, new->name) ? NULL : light->layers[i];
	return NULL;
}

static void add(struct engine *engine, struct layer *layer, const char *rival, struct instant now)
{
	struct layer *old = find_rival_layer(layer, rival);

	layer->id = ++engine->last_id;
	layer->end = layer_deadline(layer, now.clock);
	if (old)
		light_take_over(layer->light, layer, old, now);
	else
		light_add(layer->light, layer, true, now);
}

void engine_start(struct engine *engine, struct play *plays, size_t n_plays, const char *rival,
		  struct instant now)
{
	bool replay = is_replay(plays, n_plays);

	FOREACH(play, plays, n_plays) {
		if (play->layer && replay)
			play->layer = renew(play->layer, now);
		else if (play->layer)
			add(engine, play->layer, rival, now);
	}
}

int engine_play(struct engine *engine, const struct play_request *request, struct instant now,
		struct error *error)
{
	int r = 0;

	FOREACH(play, request->plays, request->n_plays) {
		light_expire(play->light, now);
		play->layer = NULL;
	}
	for (size_t i = 0; r == 0 && i < request->n_plays; i++) {
		struct play *play = &request->plays[i];

		r = play_build(play, i > 0 ? play[-1].layer : NULL, request->owner, now.clock,
			       error);
		if (r < 0 && request->n_plays > 1)
			error_prepend(error, "%s", play->light->config->name);
	}
	if (r == 0)
		r = engine_check_room(engine, request->plays, request->n_plays, error);
	for (size_t i = 0; r == 0 && request->n_plays > 0 && i < request->plays->args->count; i++)
		warn_if_ignored(request->plays->effect, request->plays->args,
				request->plays->args->items[i].key);
	if (r == 0)
		engine_start(engine, request->plays, request->n_plays, NULL, now);
	for (size_t i = 0; r < 0 && i < request->n_plays; i++)
		layer_free(TAKE(request->plays[i].layer));
	return r;
}

void engine_restore(struct engine *engine, struct layer *layer, const struct layer_history *saved,
		    struct instant now)
{
	layer->id = saved->id ? saved->id : ++engine->last_id;
	layer->carry = saved->carry;
	layer->place = saved->place;
	light_add(layer->light, layer, false, now);
}

static bool is_meant(const struct layer *layer, const char *name)
{
	if (!*name)
		return name_equal(layer->name, "default") || is_temporary(layer) ||
		       (!*layer->scene && name_equal(layer->name, default_name(layer)));
	if (name_equal(name, TEMPORARY))
		return is_temporary(layer);
	return strcmp(name, "*") == 0 || name_equal(layer->name, name);
}

int engine_stop(struct light *light, const char *name, struct instant now, struct error *error)
{
	if (*name && strcmp(name, "*") != 0 && name_check(name, error) < 0)
		return -EINVAL;
	light_end_leaving(light, is_meant, name);
	light_end_matching(light, is_meant, name, END_STOPPED, now);
	return 0;
}

static bool is_bound_to(const struct layer *layer, const char *sender)
{
	return layer->animation->layer.bind && !*layer->scene &&
	       strcmp(layer->owner.sender, sender) == 0;
}

void engine_disconnect(struct engine *engine, const char *sender, struct instant now)
{
	for (size_t i = 0; i < engine->config->n_lights; i++)
		light_end_matching(engine->lights[i], is_bound_to, sender, END_DISCONNECTED, now);
}

void engine_describe_owner(struct engine *engine, const struct owner *owner)
{
	for (size_t i = 0; i < engine->config->n_lights; i++) {
		struct light *light = engine->lights[i];

		for (size_t j = 0; j < light->n_layers; j++) {
			if (strcmp(light->layers[j]->owner.sender, owner->sender) == 0) {
				light->layers[j]->owner = *owner;
				light_layers_changed(light);
			}
		}
	}
}

static void set_unfed(struct layer *layer, bool unfed, struct instant now)
{
	if (layer->unfed == unfed)
		return;
	if (layer->animation->layer.transition > 0)
		layer_start_fade(layer, layer, layer->animation->layer.transition, now);
	layer->unfed = unfed;
	light_restack(layer->light);
	light_layers_changed(layer->light);
}

void engine_feed(struct layer *layer, const uint8_t *frame, struct instant now)
{
	set_unfed(layer, false, now);
	stream_feed(layer->animation->parameters, &layer->animation->canvas, frame);
	if (layer->visible)
		light_invalidate(layer->light);
}

void engine_set_idle(struct layer *layer, struct instant now)
{
	set_unfed(layer, true, now);
}
