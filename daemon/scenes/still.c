/* SPDX-License-Identifier: MIT */
/* What a scene would show: what of it could be seen, and its picture for a sleep or a stop. */
#include "base/memory.h"
#include "scenes/scenes.h"

/* A new layer goes above those of its own priority, but a layer that plays may be beneath them. */
static bool could_show(const struct light *light, const char *scene, unsigned priority)
{
	bool plays = false, blocked = false;

	for (size_t i = 0; i < light->n_layers; i++) {
		const struct layer *layer = light->layers[i];
		bool is_own = name_equal(layer->scene, scene);

		if (layer->stage != LAYER_PLAYING)
			continue;
		if (is_own && !layer->cover)
			return true;
		plays |= is_own;
		blocked |= layer->priority > priority && layer_hides_all(layer);
	}
	return !plays && !blocked;
}

bool scene_could_show(const struct engine *engine, const struct scene *scene)
{
	FOREACH(line, scene->config->layers, scene->config->n_layers)
		if (engine->brightness > 0 && engine->lights[line->light]->brightness > 0 &&
		    could_show(engine->lights[line->light], scene->name, line->priority))
			return true;
	return false;
}

bool scene_uses_option(const struct scene *scene, const char *key)
{
	FOREACH(part, scene->parts, scene->n_parts) {
		const struct scene_layer *line = part->line;

		if (line && animation_takes(line->effect, NULL, key) &&
		    !effect_ignores(line->effect,
				    part->layer ? part->layer->animation->args : line->args, key))
			return true;
	}
	return false;
}

struct engine *scenes_new_still(const struct scenes *scenes, const struct scene_config *config,
				usec_t wall)
{
	/* Late enough for any layer to have started long before. */
	const struct instant now = { NEVER / 2, wall };
	const struct engine *engine = scenes->engine;
	struct engine *still = engine_new(engine->config, NULL);
	CLEANUP(scenes_finish) struct scenes own = *scenes;
	struct error error;

	scenes_init(&own, still);
	/* The configuration has checked the scene; past a limit, the lights stay dark. */
	if (config)
		scene_start(&own, &own.items[config - engine->config->scenes], NULL, &daemon_owner,
			    now, &error);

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
