/* SPDX-License-Identifier: MIT */
#include "state/migrate.h"

#include <string.h>

#include "base/memory.h"

static bool is_whole_in(const struct layer_record *record, const struct scene_config *scene)
{
	return record->args && name_equal(record->scene, scene->name);
}

/* A caller's option went to every layer, and is not what the lines say anyway. */
static bool is_callers(const struct snapshot *snapshot, const struct scene_config *scene,
		       const struct arg *option)
{
	for (size_t i = 0; i < snapshot->n_layers; i++)
		if (is_whole_in(&snapshot->layers[i], scene) &&
		    !value_equal(args_get(snapshot->layers[i].args, option->key), &option->value))
			return false;
	for (size_t i = 0; i < scene->n_layers; i++)
		if (!value_equal(args_get(scene->layers[i].args, option->key), &option->value))
			return true;
	return false;
}

/* The play that gives just this layer, or NULL. */
static const struct play *find_play(const struct expansion *expansion, const struct config *config,
				    const struct layer_record *record)
{
	int light = config_find_light(config, record->light, NULL);
	const struct play *play =
		light < 0 ? NULL : expansion_find(expansion, (size_t)light, record->name);

	return play && play->args && name_equal(play->effect->name, record->effect) &&
			       args_equal(play->args, record->args)
		       ? play
		       : NULL;
}

static void migrate(struct snapshot *snapshot, const struct engine *engine,
		    const struct scene_config *scene, const struct layer_record *first)
{
	CLEANUP(args_unrefp) struct args *options = args_new();
	CLEANUP(freep) bool *saved = NEW(bool, scene->n_layers);
	CLEANUP(expansion_finish) struct expansion expansion;
	struct scene_run *run;

	for (size_t i = 0; i < first->args->count; i++)
		if (is_callers(snapshot, scene, &first->args->items[i]))
			args_set(options, first->args->items[i].key, first->args->items[i].value);
	expansion_init(&expansion, engine, scene, options);

	for (size_t i = 0; i < snapshot->n_layers; i++) {
		const struct play *play;

		if (!is_whole_in(&snapshot->layers[i], scene))
			continue;
		play = find_play(&expansion, engine->config, &snapshot->layers[i]);
		if (!play)
			return;
		saved[play - expansion.plays] = true;
	}

	run = snapshot_add_scene(snapshot, scene->name);
	scene_run_add_hold(run, &(struct hold){ first->owner, options, first->start });
	for (size_t i = 0; i < expansion.n_plays; i++)
		if (!saved[i])
			scene_run_add_ended(run, expansion.plays[i].light->config->name,
					    expansion.plays[i].name);
	for (size_t i = 0; i < snapshot->n_layers; i++)
		if (is_whole_in(&snapshot->layers[i], scene))
			args_unref(TAKE(snapshot->layers[i].args));
}

void snapshot_migrate(struct snapshot *snapshot, const struct engine *engine)
{
	for (size_t i = 0; i < engine->config->n_scenes; i++) {
		const struct scene_config *scene = &engine->config->scenes[i];
		size_t first = 0;

		while (first < snapshot->n_layers && !is_whole_in(&snapshot->layers[first], scene))
			first++;
		if (first < snapshot->n_layers)
			migrate(snapshot, engine, scene, &snapshot->layers[first]);
	}
}
