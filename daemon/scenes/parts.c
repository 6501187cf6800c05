/* SPDX-License-Identifier: MIT */
/* Names a part for each line and light of a scene, and carries over what is known of the part. */
#include "base/memory.h"
#include "scenes/internal.h"

void sync_finish(struct sync *sync)
{
	scene_clear(&sync->next);
	FOREACH(play, sync->plays, sync->n_lines)
		layer_free(play->layer);
	free(sync->plays);
	free(sync->last_on_light);
	free(sync->earlier);
}

struct scene_part *sync_find_part(const struct sync *sync, size_t light, const char *name)
{
	for (size_t i = sync->last_on_light[light]; i > 0; i = sync->earlier[i - 1])
		if (name_equal(sync->next.parts[i - 1].name, name))
			return &sync->next.parts[i - 1];
	return NULL;
}

/* The layers must not replace each other, nor another scene's: NAME, NAME-2, NAME-3... */
static void add_part(struct sync *sync, const struct scene_layer *line, const char *given_name)
{
	const struct config *config = sync->engine->config;
	const struct value *own_name = args_get(line->args, "name");
	const char *base = given_name ? given_name : own_name ? own_name->text : sync->scene->name;
	char name[NAME_SIZE];
	unsigned number = 1;

	name_copy(name, base);
	while (sync_find_part(sync, line->light, name) ||
	       (number > 1 && config_find_scene(config, name, NULL) >= 0))
		snprintf(name, NAME_SIZE, "%.27s-%u", base, ++number % 10000);
	sync->earlier[sync->next.n_parts] = sync->last_on_light[line->light];
	scene_add_part(&sync->next,
		       canvas_of(config, line) ? config->lights[line->light].name : "all", name)
		->line = line;
	sync->last_on_light[line->light] = (uint16_t)sync->next.n_parts;
}

static void keep_part(struct sync *sync, const struct scene_part *old)
{
	const struct config *config = sync->engine->config;
	int light = name_equal(old->light, "all") ? (int)config->n_lights
						  : config_find_light(config, old->light, NULL);
	struct scene_part *part = light < 0 ? NULL : sync_find_part(sync, (size_t)light, old->name);
	bool is_new = sync->cause <= SYNC_JOIN, recount = sync->cause <= SYNC_LEAVE;
	bool ended = old->ended || (!old->layer && !old->saved.id && old->end <= sync->now.clock);

	/* An unplugged light may come back. Its part is dropped when its end is out of date. */
	if (light < 0 && (ended ? !is_new : config->discovers && !recount))
		part = scene_add_part(&sync->next, old->light, old->name);
	if (!part)
		return;
	args_unref(part->filled);
	part->filled = old->filled && !ended && light >= 0 ? args_ref(old->filled) : NULL;
	part->ended = ended && !is_new;
	part->end = ended ? NEVER : old->end;
	part->asked = light < 0 ? 0 : old->asked;
	part->saved = old->saved;
}

void sync_make_parts(struct sync *sync)
{
	const struct scene *scene = sync->scene;
	const struct scene_config *config = scene->config;
	const char *given_name = NULL;

	FOREACH(activation, scene->activations, scene->n_activations)
		given_name = activation->parsed.name ? activation->parsed.name : given_name;
	sync->n_lines = config->n_layers + config->n_lightless;
	sync->plays = NEW(struct play, sync->n_lines);
	sync->earlier = NEW(uint16_t, sync->n_lines);
	sync->last_on_light = NEW(uint16_t, sync->engine->config->n_lights + 1);
	FOREACH(line, config->layers, sync->n_lines)
		add_part(sync, line, given_name);
	FOREACH(old, scene->parts, scene->n_parts)
		keep_part(sync, old);
}

void sync_swap_parts(struct sync *sync)
{
	const struct scene old = *sync->scene;

	sync->scene->parts = sync->next.parts;
	sync->scene->n_parts = sync->next.n_parts;
	sync->next.parts = old.parts;
	sync->next.n_parts = old.n_parts;
}

void scene_make_parts(struct scene *scene, const struct engine *engine)
{
	CLEANUP(sync_finish) struct sync sync = { engine, scene, SYNC_CONFIG };

	sync_make_parts(&sync);
	sync_swap_parts(&sync);
}
