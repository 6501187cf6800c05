/* SPDX-License-Identifier: MIT */
/* Puts a snapshot back into the engine and the scenes. */
#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "state/snapshot.h"

struct restoring {
	struct scenes *scenes;
	bool same_bus;
	struct instant now;
};

/* Returns the light's index, or -ENOENT if discovery may still find the light. */
static int find_light(const struct config *config, const char *name, struct error *error)
{
	int index = config_find_light(config, name, config->discovers ? NULL : error);

	return index < 0 && config->discovers ? -ENOENT : index;
}

static int restore_brightness(struct engine *engine, const struct brightness_record *record,
			      struct error *error)
{
	int index = *record->light ? find_light(engine->config, record->light, error) : 0;

	if (index < 0)
		return index;
	engine_set_brightness(engine, *record->light ? engine->lights[index] : NULL, record->value);
	return 0;
}

/* On another bus the same name is somebody else. */
static struct owner known_owner(const struct restoring *restoring, struct owner owner)
{
	if (!restoring->same_bus)
		owner.sender[0] = '\0';
	return owner;
}

static int restore_scene(const struct restoring *restoring, const struct scene *saved,
			 struct error *error)
{
	struct scenes *scenes = restoring->scenes;
	int index = config_find_scene(scenes->engine->config, saved->name, error);
	struct scene *scene = index < 0 ? NULL : &scenes->items[index];

	if (!scene || scene_is_running(scene))
		return scene_is_running(saved) ? MIN(index, 0) : 0;
	scene_take_over(scene, saved);
	scene->rule.was_playing = scene_is_running(scene);
	FOREACH(activation, scene->activations, scene->n_activations)
		activation->owner = known_owner(restoring, activation->owner);
	return 0;
}

/* Only notes what was saved. scene_sync() makes the layer, from the lines as they are today. */
static void restore_part(const struct restoring *restoring, const struct layer_record *record)
{
	const struct engine *engine = restoring->scenes->engine;
	struct scene *scene = scenes_find(restoring->scenes, record->scene);
	int light = config_find_light(engine->config, record->light, NULL);
	struct scene_part *part;

	if (!scene || !scene_is_running(scene))
		return;
	part = scene_add_part(scene, record->light, record->name);
	part->filled = record->args ? args_ref(record->args) : NULL;
	part->end = record->end;
	part->saved = record->history;
	part->saved.place = light < 0 ? 0 : light_next_place(engine->lights[light]);
}

static int find_effect(const struct config *config, const struct layer_record *record,
		       const struct effect **ret, struct error *error)
{
	bool is_picture =
		strcmp(record->effect, pixels_effect.name) == 0 && args_get(record->args, "data");
	int index = is_picture ? 0 : config_find_effect(config, record->effect, error);

	if (index >= 0)
		*ret = is_picture ? &pixels_effect : config->effects[index];
	return MIN(index, 0);
}

static int restore_layer(const struct restoring *restoring, const struct layer_record *record,
			 struct error *error)
{
	struct engine *engine = restoring->scenes->engine;
	const struct config *config = engine->config;
	const struct owner owner = known_owner(restoring, record->owner);
	struct scene *scene = scenes_find(restoring->scenes, record->scene);
	int r = *record->scene ? config_find_scene(config, record->scene, error) : 0;
	struct play play = { .args = record->args };

	/* A client may be waiting on an id, so such a layer comes back for the first tick to end.
	 */
	if (record->end <= restoring->now.clock && record->history.id == 0)
		return 0;
	name_copy(play.name, record->name);
	if (r >= 0 && (r = find_light(config, record->light, error)) >= 0)
		play.light = engine->lights[r];
	if (r >= 0)
		r = find_effect(config, record, &play.effect, error);
	if (r >= 0)
		r = play_build(&play, NULL, &owner,
			       MIN(record->history.start, restoring->now.clock), error);
	if (r >= 0)
		r = engine_check_room(engine, &play, 1, error);
	if (r < 0) {
		layer_free(play.layer);
		return r == -ENOENT ? r : error_wrap(error, r, "layer '%s'", record->name);
	}
	name_copy(play.layer->scene, record->scene);
	play.layer->end = record->end;
	engine_restore(engine, play.layer, &record->history, restoring->now);

	if (scene && !scene_is_running(scene)) {
		scene_add_activation(scene, &owner, record->args, 0);
		scene->fixed = true;
	}
	return 0;
}

static bool fits(int r)
{
	return r >= 0 || r == -ENOENT;
}

int snapshot_restore(const struct snapshot *snapshot, struct scenes *scenes, bool same_bus,
		     struct instant now, struct error *error)
{
	const struct restoring restoring = { scenes, same_bus, now };
	struct engine *engine = scenes->engine;
	struct error later;
	bool whole = true;

	engine->last_id = MAX(engine->last_id, snapshot->last_id);
	FOREACH(record, snapshot->brightness, snapshot->n_brightness)
		whole &= fits(restore_brightness(engine, record, whole ? error : &later));
	FOREACH(saved, snapshot->scenes, snapshot->n_scenes)
		whole &= fits(restore_scene(&restoring, saved, whole ? error : &later));
	FOREACH(record, snapshot->layers, snapshot->n_layers) {
		if (record->args && !snapshot_find_scene(snapshot, record->scene))
			whole &= fits(restore_layer(&restoring, record, whole ? error : &later));
		else
			restore_part(&restoring, record);
	}
	/* Most hot-plugs restore nothing. */
	FOREACH(scene, scenes->items, snapshot->n_scenes + snapshot->n_layers ? scenes->count : 0)
		scene_sync(scenes, scene, SYNC_CONFIG, now, NULL);
	return whole ? 0 : -EINVAL;
}

/* Whether a client has saved this scene with options, or a scene that is exclusive with it. */
static bool is_overruled(const struct scene *scene, const struct snapshot *snapshot)
{
	for (const struct rule *rule = scene->rule.first; rule; rule = rule->next) {
		const struct scene *saved =
			snapshot_find_scene(snapshot, scene_of_rule(rule)->name);

		if (saved && scene_is_running(saved) &&
		    (rule != &scene->rule || saved->activations[0].options->count > 0))
			return true;
	}
	FOREACH(record, snapshot->layers, snapshot->n_layers)
		if (record->args && name_equal(record->scene, scene->name))
			return true;
	return false;
}

/* Of equal priorities, what was saved lies above a start scene, unless the scene ends by itself. */
static void play_start_scenes(const struct snapshot *snapshot, struct scenes *scenes, bool restored,
			      struct instant now)
{
	const struct config *config = scenes->engine->config;
	struct error error;

	for (size_t i = 0; i < config->n_start; i++) {
		struct scene *scene = &scenes->items[config->start[i] - config->scenes];
		bool late = (snapshot->n_layers > 0 && !scene->config->endless) ||
			    snapshot_find_scene(snapshot, scene->name);

		if (late == restored && !is_overruled(scene, snapshot) &&
		    scene_start(scenes, scene, NULL, &daemon_owner, now, &error) < 0)
			log_warning("cannot start the scene %s: %s", scene->name, error.message);
	}
}

int snapshot_boot(const struct snapshot *snapshot, struct scenes *scenes, struct instant now,
		  struct error *error)
{
	int r;

	play_start_scenes(snapshot, scenes, false, now);
	r = snapshot_restore(snapshot, scenes, false, now, error);
	play_start_scenes(snapshot, scenes, true, now);
	return r;
}
