/* SPDX-License-Identifier: MIT */
#include "state/restore.h"

#include <string.h>

#include "base/log.h"
#include "base/memory.h"

struct restoring {
	struct scenes *scenes;
	struct expansion *expansions; /* as config->scenes, for those that are restored */
	bool same_bus;
	struct instant now;
};

/* A light's index. -ENOENT for one that may still appear. */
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

static int restore_scene(struct restoring *restoring, const struct scene_run *saved,
			 struct error *error)
{
	const struct engine *engine = restoring->scenes->engine;
	int index = config_find_scene(engine->config, saved->name, error);
	struct scene_run *run;

	if (index < 0 || saved->n_holds == 0 || restoring->expansions[index].plays)
		return MIN(index, 0);
	run = &restoring->scenes->runs[index];
	scene_run_add_all(run, saved);
	for (size_t i = 0; i < run->n_holds; i++)
		run->holds[i].owner = known_owner(restoring, run->holds[i].owner);
	expansion_init(&restoring->expansions[index], engine, &engine->config->scenes[index],
		       scene_run_top(run)->options);
	return 0;
}

static int add_layer(struct restoring *restoring, const struct layer_record *record,
		     struct play play, const struct owner *owner, struct error *error)
{
	struct engine *engine = restoring->scenes->engine;
	int r;

	name_copy(play.name, record->name);
	r = engine_build(engine, &play, owner, record->scene,
			 MIN(record->start, restoring->now.clock), error);
	if (r < 0)
		return r;
	play.layer->id = record->id ? record->id : ++engine->last_id;
	play.layer->end = record->end;
	play.layer->carry = record->carry;
	light_add(play.light, play.layer, false, restoring->now);
	return 0;
}

/* A client may be waiting on an id, so that layer comes back, for the first tick to end. */
static bool is_over(const struct layer_record *record, struct instant now)
{
	return record->end <= now.clock && record->id == 0;
}

/* It is the scene that was saved, so nothing is lost where its lines have changed. */
static void restore_part(struct restoring *restoring, const struct layer_record *record)
{
	const struct config *config = restoring->scenes->engine->config;
	int scene = config_find_scene(config, record->scene, NULL);
	int light = config_find_light(config, record->light, NULL);
	const struct play *play;
	struct scene_run *run;
	struct error error;

	if (scene < 0 || !restoring->expansions[scene].plays)
		return;
	run = &restoring->scenes->runs[scene];
	play = light < 0
		       ? NULL
		       : expansion_find(&restoring->expansions[scene], (size_t)light, record->name);
	if (is_over(record, restoring->now))
		scene_run_add_ended(run, record->light, record->name);
	else if (play && play->args)
		add_layer(restoring, record, *play, &scene_run_top(run)->owner, &error);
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

static int restore_layer(struct restoring *restoring, const struct layer_record *record,
			 struct error *error)
{
	struct scenes *scenes = restoring->scenes;
	const struct config *config = scenes->engine->config;
	const struct hold hold = { known_owner(restoring, record->owner), record->args };
	int scene = *record->scene ? config_find_scene(config, record->scene, error) : 0;
	int r = scene < 0 ? scene : find_light(config, record->light, error);
	struct play play = { r < 0 ? NULL : scenes->engine->lights[r], .args = record->args };

	if (is_over(record, restoring->now))
		return 0;
	if (r >= 0)
		r = find_effect(config, record, &play.effect, error);
	if (r >= 0)
		r = add_layer(restoring, record, play, &hold.owner, error);
	if (r < 0)
		return r == -ENOENT ? r : error_wrap(error, r, "layer '%s'", record->name);

	if (*record->scene && !scenes_is_running(scenes, (size_t)scene)) {
		scene_run_add_hold(&scenes->runs[scene], &hold);
		scenes->runs[scene].fixed = true;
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
	CLEANUP(freep) struct expansion *expansions = NEW(struct expansion, scenes->n_runs);
	struct restoring restoring = { scenes, expansions, same_bus, now };
	struct engine *engine = scenes->engine;
	struct error later;
	bool whole = true;

	engine->last_id = MAX(engine->last_id, snapshot->last_id);
	for (size_t i = 0; i < snapshot->n_brightness; i++)
		whole &= fits(restore_brightness(engine, &snapshot->brightness[i],
						 whole ? error : &later));
	for (size_t i = 0; i < snapshot->n_scenes; i++)
		whole &= fits(
			restore_scene(&restoring, &snapshot->scenes[i], whole ? error : &later));
	for (size_t i = 0; i < snapshot->n_layers; i++) {
		if (snapshot->layers[i].args)
			whole &= fits(restore_layer(&restoring, &snapshot->layers[i],
						    whole ? error : &later));
		else
			restore_part(&restoring, &snapshot->layers[i]);
	}

	for (size_t i = 0; i < scenes->n_runs; i++) {
		expansion_finish(&expansions[i]);
		scenes_update(scenes, i, now);
	}
	return whole ? 0 : -EINVAL;
}

/* Whether a client has saved this scene its own way, or one that is exclusive with it. */
static bool is_overruled(const struct config *config, const struct scene_config *scene,
			 const struct snapshot *snapshot)
{
	for (size_t i = 0; i < snapshot->n_scenes; i++) {
		const struct scene_run *run = &snapshot->scenes[i];
		int index = config_find_scene(config, run->name, NULL);

		if (index < 0 || run->n_holds == 0)
			continue;
		if (&config->scenes[index] == scene
			    ? run->holds[0].options->count > 0
			    : *scene->exclusive &&
				      name_equal(config->scenes[index].exclusive, scene->exclusive))
			return true;
	}
	for (size_t i = 0; i < snapshot->n_layers; i++)
		if (snapshot->layers[i].args && name_equal(snapshot->layers[i].scene, scene->name))
			return true;
	return false;
}

static bool ends_by_itself(const struct scene_config *scene)
{
	for (size_t i = 0; i < scene->n_layers; i++)
		if (!args_get(scene->layers[i].args, "timeout") &&
		    !args_get(scene->layers[i].args, "repeat"))
			return false;
	return true;
}

/* Of equal priorities, what was saved lies above a start scene, unless that only passes by. */
static void play_start_scenes(const struct snapshot *snapshot, struct scenes *scenes, bool restored,
			      struct instant now)
{
	const struct config *config = scenes->engine->config;
	struct error error;

	for (size_t i = 0; i < config->n_start; i++) {
		const struct scene_config *scene = config->start[i];
		bool late = (snapshot->n_layers > 0 && ends_by_itself(scene)) ||
			    snapshot_find_scene(snapshot, scene->name);

		if (late == restored && !is_overruled(config, scene, snapshot) &&
		    scenes_start(scenes, (size_t)(scene - config->scenes), NULL, &daemon_owner, now,
				 &error) < 0)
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

struct snapshot *snapshot_of_absent(const struct snapshot *snapshot, const struct config *config)
{
	struct snapshot *absent = NEW(struct snapshot, 1);
	size_t bytes = 0;

	for (size_t i = 0; i < snapshot->n_brightness && absent->n_brightness < LIMIT_LIGHTS; i++)
		if (*snapshot->brightness[i].light &&
		    config_find_light(config, snapshot->brightness[i].light, NULL) < 0)
			*APPEND(absent->brightness, absent->n_brightness) = snapshot->brightness[i];

	for (size_t i = 0; i < snapshot->n_layers && absent->n_layers < LIMIT_LIGHTS; i++) {
		struct layer_record record = snapshot->layers[i];

		if (!record.args || !option_is_on(record.args, "persist") ||
		    config_find_light(config, record.light, NULL) >= 0 ||
		    (bytes += record.args->bytes) > LIMIT_ALL_LAYER_BYTES)
			continue;
		record.id = 0;
		record.start = NEVER; /* so it starts when its light appears */
		snapshot_add_layer(absent, &record);
	}
	return absent;
}
