/* SPDX-License-Identifier: MIT */
#include "engine/play.h"

#include <ctype.h>
#include <string.h>

#include "base/memory.h"

/* "client-1-42" for the sender ":1.42". */
static void name_after_sender(char name[NAME_SIZE], const char *prefix, const char *sender)
{
	snprintf(name, NAME_SIZE, "%.6s%.26s", prefix, sender);
	for (char *c = name; *c; c++)
		if (!isalnum((unsigned char)*c))
			*c = '-';
}

static void choose_name(struct layer *layer)
{
	const struct layer_options *options = &layer->animation->layer;

	if (options->name)
		name_copy(layer->name, options->name);
	else if (*layer->scene)
		name_copy(layer->name, layer->scene);
	else if (layer->animation->effect == &stream_effect)
		name_after_sender(layer->name, "stream", layer->owner.sender);
	else if (options->bind)
		name_after_sender(layer->name, "client", layer->owner.sender);
	else
		name_copy(layer->name,
			  options->timeout || options->repeat ? "temporary" : "default");
}

static bool is_taken(const struct layer *layer, const struct play *earlier, size_t n_earlier)
{
	for (size_t i = 0; i < n_earlier; i++)
		if (earlier[i].light == layer->light &&
		    name_equal(earlier[i].layer->name, layer->name))
			return true;
	return false;
}

/* Layers of one request must not replace each other, nor a scene's: NAME, NAME-2, NAME-3... */
static void keep_name_apart(const struct config *config, struct layer *layer,
			    const struct play *earlier, size_t n_earlier)
{
	char base[NAME_SIZE];
	unsigned number = 1;

	name_copy(base, layer->name);
	while (is_taken(layer, earlier, n_earlier) ||
	       (number > 1 && config_find_scene(config, layer->name, NULL) >= 0))
		snprintf(layer->name, NAME_SIZE, "%.27s-%u", base, ++number % 10000);
}

static int build(struct play *play, const struct owner *owner, const char *scene, usec_t now,
		 struct error *error)
{
	struct layer *layer;
	struct animation *animation;
	int r;

	r = animation_new(play->effect, play->args, &play->light->config->canvas, &animation,
			  error);
	if (r < 0)
		return r;

	layer = play->layer = NEW(struct layer, 1);
	*layer = (struct layer){
		.light = play->light,
		.priority = animation->layer.priority,
		.owner = *owner,
		.transient = play->effect == &stream_effect,
		.animation = animation,
		.unfed = play->effect == &stream_effect,
		.start = now,
	};
	name_copy(layer->scene, scene ? scene : "");
	choose_name(layer);
	if (layer->transient && animation->layer.persist)
		return error_set(error, -EINVAL,
				 "a stream cannot persist: it ends with its socket");
	return 0;
}

static size_t count_bytes(const struct engine *engine)
{
	size_t bytes = 0;

	for (size_t i = 0; i < engine->config->n_lights; i++)
		for (size_t j = 0; j < engine->lights[i]->n_layers; j++)
			if (engine->lights[i]->layers[j]->animation)
				bytes += engine->lights[i]->layers[j]->animation->args->bytes;
	return bytes;
}

static int check_bytes(uint64_t bytes, struct error *error)
{
	if (bytes > LIMIT_ALL_LAYER_BYTES)
		return error_set(error, -E2BIG,
				 "all layers together would pass the limit of %u MiB of frame data",
				 LIMIT_ALL_LAYER_BYTES >> 20);
	return 0;
}

/* Checks the last of the plays against the limits, and adds its size to `bytes`. */
static int check_room(const struct play *plays, size_t n_plays, size_t *bytes, struct error *error)
{
	const struct layer *layer = plays[n_plays - 1].layer;
	const struct layer *replaced = light_find(layer->light, layer->name);
	size_t n_layers = light_count_playing(layer->light);

	for (size_t i = 0; i < n_plays; i++)
		n_layers += plays[i].light == layer->light &&
			    !light_find(layer->light, plays[i].layer->name);
	if (n_layers > LIMIT_LAYERS)
		return error_set(error, -E2BIG, "%s has reached the limit of %d layers a light",
				 layer->light->config->name, LIMIT_LAYERS);

	*bytes = *bytes + layer->animation->args->bytes -
		 (replaced ? replaced->animation->args->bytes : 0);
	return check_bytes(*bytes, error);
}

static int build_all(struct engine *engine, const struct play_request *request, usec_t now,
		     struct error *error)
{
	size_t bytes = count_bytes(engine);

	for (size_t i = 0; i < request->n_plays; i++) {
		struct play *play = &request->plays[i];
		int r = build(play, request->owner, request->scene, now, error);

		if (r < 0)
			return request->n_plays > 1
				       ? error_wrap(error, r, "%s", play->light->config->name)
				       : r;
		keep_name_apart(engine->config, play->layer, request->plays, i);
		r = check_room(request->plays, i + 1, &bytes, error);
		if (r < 0)
			return r;
	}
	return 0;
}

/* Whether all that is asked for is playing already, and in phase. */
static bool is_replay(const struct play_request *request)
{
	const struct layer *first = NULL;

	for (size_t i = 0; i < request->n_plays; i++) {
		const struct layer *new = request->plays[i].layer;
		const struct layer *old = light_find(new->light, new->name);

		first = first ? first : old;
		if (!old || new->unfed || !animation_equal(old->animation, new->animation) ||
		    old->start != first->start)
			return false;
	}
	return true;
}

/* The layer that plays keeps its id, its phase and any fade, and takes the rest from the new. */
static struct layer *renew(struct layer *new, usec_t now)
{
	struct layer *old = light_find(new->light, new->name);
	bool restacked = old->light->restacked;

	animation_free(old->animation);
	old->animation = TAKE(new->animation);
	old->owner = new->owner;
	name_copy(old->scene, new->scene);
	old->end = layer_deadline(old, now);
	layer_free(new);

	/* Only the deadline has moved, which calls for no frame. */
	light_restack(old->light);
	old->light->restacked = restacked;
	light_layers_changed(old->light);
	return old;
}

int engine_play(struct engine *engine, const struct play_request *request, struct instant now,
		struct error *error)
{
	bool replay;
	int r;

	for (size_t i = 0; i < request->n_plays; i++) {
		request->plays[i].layer = NULL;
		light_expire(request->plays[i].light, now);
	}

	r = build_all(engine, request, now.clock, error);
	if (r < 0) {
		for (size_t i = 0; i < request->n_plays; i++)
			layer_free(TAKE(request->plays[i].layer));
		return r;
	}

	replay = is_replay(request);
	for (struct play *play = request->plays; play < request->plays + request->n_plays; play++) {
		if (replay) {
			play->layer = renew(play->layer, now.clock);
		} else {
			play->layer->id = ++engine->last_id;
			play->layer->end = layer_deadline(play->layer, now.clock);
			light_add(play->light, play->layer, true, now);
		}
	}
	return 0;
}

int engine_activate(struct engine *engine, const struct scene_config *scene,
		    const struct args *options, const struct owner *owner, struct instant now,
		    struct error *error)
{
	CLEANUP(freep) struct play *plays = NEW(struct play, scene->n_layers);
	/* Before each layer gets its copy of them. */
	int r = check_bytes(options ? (uint64_t)options->bytes * scene->n_layers : 0, error);

	if (r < 0)
		return r;
	for (size_t i = 0; i < scene->n_layers; i++) {
		plays[i].light = engine->lights[scene->layers[i].light];
		plays[i].effect = scene->layers[i].effect;
		plays[i].args = args_new();
		args_set_all(plays[i].args, scene->layers[i].args);
		if (options)
			args_set_all(plays[i].args, options);
	}

	r = engine_play(engine,
			&(struct play_request){ plays, scene->n_layers, owner, scene->name }, now,
			error);
	for (size_t i = 0; i < scene->n_layers; i++)
		args_unref(plays[i].args);
	return r;
}

static bool is_in_scene(const struct layer *layer, const char *scene)
{
	return name_equal(layer->scene, scene);
}

void engine_deactivate(struct engine *engine, const struct scene_config *scene, struct instant now)
{
	for (size_t i = 0; i < engine->config->n_lights; i++)
		light_end_matching(engine->lights[i], is_in_scene, scene->name, END_STOPPED, now);
}

bool engine_scene_is_active(const struct engine *engine, const struct scene_config *scene)
{
	for (size_t i = 0; i < engine->config->n_lights; i++) {
		const struct light *light = engine->lights[i];

		for (size_t j = 0; j < light->n_layers; j++)
			if (light->layers[j]->stage == LAYER_PLAYING &&
			    is_in_scene(light->layers[j], scene->name))
				return true;
	}
	return false;
}

static bool is_meant(const struct layer *layer, const char *name)
{
	if (!*name)
		return name_equal(layer->name, "default") || name_equal(layer->name, "temporary");
	return strcmp(name, "*") == 0 || name_equal(layer->name, name);
}

int engine_stop(struct light *light, const char *name, struct instant now, struct error *error)
{
	if (*name && strcmp(name, "*") != 0 && name_check(name, error) < 0)
		return -EINVAL;
	light_end_matching(light, is_meant, name, END_STOPPED, now);
	return 0;
}

static bool is_bound_to(const struct layer *layer, const char *sender)
{
	return layer->animation->layer.bind && strcmp(layer->owner.sender, sender) == 0;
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

void engine_feed(struct layer *layer, const uint8_t *frame, struct instant now)
{
	struct light *light = layer->light;

	if (layer->unfed && layer->animation->layer.transition > 0)
		layer_start_fade(layer, layer, layer->animation->layer.transition, now);
	stream_feed(layer->animation->parameters, &light->config->canvas, frame);
	if (layer->unfed) {
		layer->unfed = false;
		light_restack(light);
		light_layers_changed(light);
	}
	light->restacked |= layer->visible;
}

struct layer_record layer_record(const struct layer *layer)
{
	struct layer_record record = {
		.id = layer->id,
		.start = layer->start,
		.end = layer->end,
		.owner = layer->owner,
		.args = args_ref(layer->animation->args),
	};

	name_copy(record.light, layer->light->config->name);
	name_copy(record.effect, layer->animation->effect->name);
	name_copy(record.name, layer->name);
	name_copy(record.scene, layer->scene);
	return record;
}

static int resolve(struct engine *engine, const struct layer_record *record, struct play *play,
		   struct error *error)
{
	int r;

	r = config_find_light(engine->config, record->light, error);
	if (r < 0)
		return r;
	*play = (struct play){ engine->lights[r], &pixels_effect, record->args };

	if (*record->scene && config_find_scene(engine->config, record->scene, error) < 0)
		return -EINVAL;
	if (strcmp(record->effect, pixels_effect.name) == 0 && args_get(record->args, "data"))
		return 0;
	r = config_find_effect(engine->config, record->effect, error);
	if (r < 0)
		return r;
	play->effect = engine->config->effects[r];
	return 0;
}

int engine_restore(struct engine *engine, const struct layer_record *record, struct instant now,
		   struct error *error)
{
	size_t bytes = count_bytes(engine);
	struct play play = { 0 };
	int r;

	r = resolve(engine, record, &play, error);
	if (r >= 0)
		r = build(&play, &record->owner, record->scene, MIN(record->start, now.clock),
			  error);
	if (r >= 0) {
		name_copy(play.layer->name, record->name);
		r = check_room(&play, 1, &bytes, error);
	}
	if (r < 0) {
		layer_free(play.layer);
		return r;
	}

	play.layer->id = record->id ? record->id : ++engine->last_id;
	play.layer->end = record->end;
	light_add(play.light, play.layer, false, now);
	return 0;
}

struct engine *engine_new_still(const struct engine *engine, const struct scene_config *scene,
				usec_t wall)
{
	/* Late enough for any layer to have started long before. */
	const struct instant now = { NEVER / 2, wall };
	struct engine *still = engine_new(engine->config, NULL);
	struct error error;

	/* The configuration has checked the scene; past a limit, the lights stay dark. */
	if (scene)
		engine_activate(still, scene, NULL, &(struct owner){ 0 }, now, &error);

	still->brightness = engine->brightness;
	for (size_t i = 0; i < engine->config->n_lights; i++) {
		struct light *light = still->lights[i];

		light->brightness = engine->lights[i]->brightness;
		for (size_t j = 0; j < light->n_layers; j++) {
			light->layers[j]->start -= layer_brightest_moment(light->layers[j], wall);
			free(TAKE(light->layers[j]->fade_from));
		}
		light_restack(light);
	}
	engine_tick(still, now);
	return still;
}
