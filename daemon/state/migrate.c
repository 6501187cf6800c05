/* SPDX-License-Identifier: MIT */
/* Format 1 saved each layer of a scene whole, and not which options the caller had given. */
#include "state/snapshot.h"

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

/* Whether one of the scene's parts gives just this layer. */
static bool follows_from(const struct layer_record *record, const struct scene *scene,
			 const struct config *config)
{
	FOREACH(part, scene->parts, scene->n_parts) {
		if (name_equal(part->light, record->light) &&
		    name_equal(part->name, record->name)) {
			CLEANUP(args_unrefp)
			struct args *args = scene_line_options(config, part->line, part->line->args,
							       scene->activations[0].options);

			return name_equal(part->line->effect->name, record->effect) &&
			       args_equal(args, record->args);
		}
	}
	return false;
}

static void migrate(struct snapshot *snapshot, const struct engine *engine,
		    const struct scene_config *config, const struct layer_record *first)
{
	CLEANUP(args_unrefp) struct args *options = args_new();
	CLEANUP(scene_clear) struct scene scene = { .config = config };

	FOREACH(option, first->args->items, first->args->count)
		if (is_callers(snapshot, config, option))
			args_set(options, option->key, option->value);
	name_copy(scene.name, config->name);
	scene_add_activation(&scene, &first->owner, options, first->history.start);
	scene_make_parts(&scene, engine);
	FOREACH(record, snapshot->layers, snapshot->n_layers)
		if (is_whole_in(record, config) && !follows_from(record, &scene, engine->config))
			return;

	/* Restoring a record takes this mark off its part again. */
	FOREACH(part, scene.parts, config->n_layers)
		part->ended = true;
	scene.n_parts = config->n_layers;
	scene_take_over(snapshot_add_scene(snapshot, config->name), &scene);
	FOREACH(record, snapshot->layers, snapshot->n_layers)
		if (is_whole_in(record, config))
			args_unref(TAKE(record->args));
}

void snapshot_migrate(struct snapshot *snapshot, const struct engine *engine)
{
	FOREACH(scene, engine->config->scenes, engine->config->n_scenes) {
		size_t first = 0;

		while (first < snapshot->n_layers && !is_whole_in(&snapshot->layers[first], scene))
			first++;
		if (first < snapshot->n_layers && !snapshot_find_scene(snapshot, scene->name))
			migrate(snapshot, engine, scene, &snapshot->layers[first]);
	}
}
