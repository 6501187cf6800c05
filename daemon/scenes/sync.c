/* SPDX-License-Identifier: MIT */
/* Brings the layers on the lights in line with a scene's lines, activations and readings. */
#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "scenes/internal.h"

/* Finds the layers that play. A part stays away from a name that another program has taken. */
static void find_layers(struct sync *sync)
{
	sync->start = MIN(sync->scene->activations[0].since, sync->now.clock);
	for (size_t i = sync->scene->config->n_layers; i-- > 0;) {
		struct scene_part *part = &sync->next.parts[i];
		struct layer *layer =
			light_find(sync->engine->lights[part->line->light], part->name);

		if (layer && name_equal(layer->scene, sync->scene->name))
			part->layer = layer;
		else if (layer && sync->cause != SYNC_START && !part->saved.place)
			part->ended = true;
		if (sync->cause != SYNC_START && (part->layer || part->saved.id))
			sync->start = part->layer ? part->layer->start : part->saved.start;
	}
}

/* A layer that comes late goes beneath those of the scene's later lines. 0 is on top. */
static uint64_t find_place(const struct sync *sync, size_t index, const struct layer *new)
{
	for (size_t i = index + 1; i < sync->scene->config->n_layers; i++) {
		const struct layer *later = sync->next.parts[i].layer;

		if (later && later->light == new->light && later->priority == new->priority)
			return later->place - 1;
	}
	return 0;
}

/* Whether a part without a layer is to get one. A client may wait for the end of a restored id. */
static bool has_time_left(const struct sync *sync, const struct scene_part *part)
{
	return part->end > sync->now.clock || part->saved.id != 0;
}

static void apply(struct scenes *scenes, struct sync *sync, size_t index)
{
	struct engine *engine = scenes->engine;
	struct scene_part *part = &sync->next.parts[index];
	struct play *play = &sync->plays[index];
	struct layer *old = part->layer, *new = play->layer;
	struct error error;
	bool same_owner;

	if (!old && !has_time_left(sync, part))
		return;
	same_owner = old && strcmp(old->owner.sender, new->owner.sender) == 0;
	if (same_owner && old->end == part->end && old->animation == new->animation)
		return;
	if (engine_check_room(engine, play, 1, &error) < 0) {
		log_debug("scene %s: %s", sync->scene->name, error.message);
		return;
	}

	new->end = MAX(part->end, sync->now.clock);
	if (old && old->animation->effect == new->animation->effect) {
		old->end = new->end;
		old->owner = new->owner;
		scenes->following = sync->cause == SYNC_READINGS;
		if (scenes->varied)
			layer_follow_variable(old, new->animation, sync->now);
		light_update(old->light, old, TAKE(new->animation), sync->now);
		scenes->following = false;
		return;
	}
	if (part->saved.place) {
		engine_restore(engine, new, &part->saved, sync->now);
	} else {
		new->id = ++engine->last_id;
		new->place = old ? 0 : find_place(sync, index, new);
		light_add(new->light, new, true, sync->now);
	}
	part->layer = TAKE(play->layer);
}

static bool is_surplus(const struct sync *sync, size_t light, const struct layer *layer)
{
	const struct scene_part *part = sync_find_part(sync, light, layer->name);

	return layer->stage == LAYER_PLAYING && name_equal(layer->scene, sync->scene->name) &&
	       (!part || part->layer != layer);
}

/* Ends the layers that no part stands for any longer. */
static void end_surplus(const struct sync *sync)
{
	for (size_t i = 0; i < sync->engine->config->n_lights; i++) {
		struct light *light = sync->engine->lights[i];

		for (size_t j = light->n_layers; j-- > 0;) {
			struct layer *layer = light->layers[j];

			if (is_surplus(sync, i, layer)) {
				light_end(light, layer,
					  sync->cause == SYNC_READINGS ? END_STOPPED : END_REMOVED,
					  sync->now);
				j = light->n_layers;
			}
		}
	}
}

static void commit(struct scenes *scenes, struct sync *sync)
{
	struct scene *scene = sync->scene, *rival = scene_find_rival(scene);

	if (sync->cause == SYNC_START)
		engine_start(scenes->engine, sync->plays, sync->n_lines, rival ? rival->name : NULL,
			     sync->now);
	for (size_t i = 0; i < sync->n_lines; i++) {
		if (sync->plays[i].layer && sync->cause == SYNC_START)
			sync->next.parts[i].layer = TAKE(sync->plays[i].layer);
		else if (sync->plays[i].layer)
			apply(scenes, sync, i);
	}
	if (sync->has_surplus)
		end_surplus(sync);
	sync_swap_parts(sync);

	scene->fixed = false;
	scene->n_playing = scene->deadline = 0;
	FOREACH(part, scene->parts, scene->n_parts) {
		part->saved = (struct layer_history){ 0 };
		part->ended = !part->layer && (part->ended || part->end <= sync->now.clock);
		if (part->layer) {
			part->layer->part = (size_t)(part - scene->parts);
			part->end = part->layer->end;
			scene->n_playing++;
		} else if (!part->ended) {
			scene->deadline = MAX(scene->deadline, part->end);
		}
	}
}

static size_t count_layers(const struct engine *engine, const char *scene)
{
	size_t count = 0;

	for (size_t i = 0; i < engine->config->n_lights; i++)
		FOREACH(layer, engine->lights[i]->layers, engine->lights[i]->n_layers)
			count += (*layer)->stage == LAYER_PLAYING &&
				 name_equal((*layer)->scene, scene);
	return count;
}

int scene_sync(struct scenes *scenes, struct scene *scene, enum sync_cause cause,
	       struct instant now, struct error *error)
{
	CLEANUP(sync_finish)
	struct sync sync = { scenes->engine, scene, cause, now,
			     .has_surplus = cause != SYNC_READINGS };
	struct error unused;
	int r;

	if (!scene_is_running(scene))
		return 0;
	if (scene->fixed && cause > SYNC_JOIN) {
		scene->n_playing = count_layers(scenes->engine, scene->name);
		scene->deadline = 0;
	} else {
		sync_make_parts(&sync);
		find_layers(&sync);
		r = sync_build(scenes, &sync, error ? error : &unused);
		if (r < 0)
			return r;
		scenes->syncing = scene;
		commit(scenes, &sync);
		scenes->syncing = NULL;
	}

	scenes->changed |= cause != SYNC_READINGS;
	if (scene->n_playing == 0 && scene->deadline <= now.clock)
		scene_end(scenes, scene, END_FINISHED, now);
	else if (scene->n_playing == 0)
		scenes->due = MIN(scenes->due, scene->deadline);
	/* A new configuration may also have made two running scenes exclusive. */
	for (struct scene *rival; scene_is_running(scene) && (rival = scene_find_rival(scene));)
		scene_end(scenes, rival, END_STOPPED, now);
	return 0;
}
