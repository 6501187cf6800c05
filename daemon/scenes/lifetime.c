/* SPDX-License-Identifier: MIT */
/* Who starts and ends a scene, and how a scene crosses a reload. */
#include <string.h>

#include "base/memory.h"
#include "scenes/scenes.h"

const struct owner daemon_owner = { .program = "ledd" };

void scene_add_activation(struct scene *scene, const struct owner *owner, struct args *options,
			  usec_t since)
{
	*APPEND(scene->activations, scene->n_activations) =
		(struct activation){ *owner, args_ref(options), since, layer_options_of(options) };
}

struct scene_part *scene_add_part(struct scene *scene, const char *light, const char *name)
{
	struct scene_part *part = APPEND(scene->parts, scene->n_parts);

	name_copy(part->light, light);
	name_copy(part->name, name);
	part->end = NEVER;
	return part;
}

void scene_clear(struct scene *scene)
{
	FOREACH(activation, scene->activations, scene->n_activations)
		args_unref(activation->options);
	free(TAKE(scene->activations));
	FOREACH(part, scene->parts, scene->n_parts)
		args_unref(part->filled);
	free(TAKE(scene->parts));
	scene->n_activations = scene->n_parts = scene->n_playing = 0;
	scene->fixed = false;
}

void scene_take_over(struct scene *scene, const struct scene *from)
{
	/* A scene that its rule has started ends if the rule is gone. */
	if (scene->rule.when)
		scene->rule.memory = from->rule.memory;
	else if (from->rule.memory.started)
		return;
	FOREACH(activation, from->activations, from->n_activations)
		scene_add_activation(scene, &activation->owner, activation->options,
				     activation->since);
	FOREACH(part, from->parts, from->n_parts) {
		*APPEND(scene->parts, scene->n_parts) = *part;
		if (part->filled)
			args_ref(part->filled);
	}
	scene->fixed = from->fixed;
}

/* Appends the scene's rule to the list of its exclusive set. */
static void link_rule(struct scenes *scenes, struct scene *scene)
{
	const char *set = scene->config->exclusive;

	scene->rule =
		(struct rule){ scene->config->when, &scene->rule, .delay = scene->config->delay };
	for (struct scene *other = scene; *set && other-- > scenes->items;) {
		if (name_equal(other->config->exclusive, set)) {
			scene->rule.first = other->rule.first;
			other->rule.next = &scene->rule;
			return;
		}
	}
}

void scenes_init(struct scenes *scenes, struct engine *engine)
{
	scenes->engine = engine;
	scenes->count = engine->config->n_scenes;
	scenes->items = NEW(struct scene, scenes->count);
	scenes->due = NEVER;
	for (size_t i = 0; i < scenes->count; i++) {
		scenes->items[i].config = &engine->config->scenes[i];
		name_copy(scenes->items[i].name, engine->config->scenes[i].name);
		link_rule(scenes, &scenes->items[i]);
	}
}

void scenes_finish(struct scenes *scenes)
{
	FOREACH(scene, scenes->items, scenes->count)
		scene_clear(scene);
	free(scenes->items);
}

struct scene *scenes_find(const struct scenes *scenes, const char *name)
{
	for (size_t i = 0; *name && i < scenes->count; i++)
		if (name_equal(scenes->items[i].name, name))
			return &scenes->items[i];
	return NULL;
}

static bool is_in_scene(const struct layer *layer, const char *scene)
{
	return name_equal(layer->scene, scene);
}

void scene_end(struct scenes *scenes, struct scene *scene, enum end_reason reason,
	       struct instant now)
{
	const struct engine *engine = scenes->engine;

	scene_clear(scene);
	scene->rule.memory.finished = reason == END_FINISHED;
	scenes->changed = true;
	for (size_t i = 0; i < engine->config->n_lights; i++)
		light_end_matching(engine->lights[i], is_in_scene, scene->name, reason, now);
}

void scenes_reconfigure(struct scenes *scenes, struct instant now)
{
	CLEANUP(scenes_finish) struct scenes before = *scenes;

	scenes_init(scenes, before.engine);
	FOREACH(old, before.items, before.count) {
		bool ran = scene_is_running(old);
		struct scene *scene = ran || old->rule.when ? scenes_find(scenes, old->name) : NULL;

		if (scene)
			scene_take_over(scene, old);
		if (ran && !(scene && scene_is_running(scene)))
			scene_end(scenes, old, scene ? END_STOPPED : END_REMOVED, now);
	}
	FOREACH(scene, scenes->items, scenes->count)
		scene_sync(scenes, scene, SYNC_CONFIG, now, NULL);
}

void scenes_layer_ended(struct scenes *scenes, const struct layer *layer, enum end_reason reason)
{
	struct scene *scene = scenes_find(scenes, layer->scene);

	/* After a reload has removed a layer, scene_sync() decides what becomes of its part. */
	if (!scene || !scene_is_running(scene) || scene == scenes->syncing || reason == END_REMOVED)
		return;
	if (layer->part < scene->n_parts) {
		scene->parts[layer->part].ended = true;
		scene->parts[layer->part].layer = NULL;
	}
	if (--scene->n_playing > 0)
		return;
	scene->rule.memory.finished = reason == END_FINISHED;
	/* Someone who stops all that can be seen of a scene means the whole scene. */
	if (reason != END_FINISHED || scene->deadline <= layer->end)
		scene_clear(scene);
	else
		scenes->due = MIN(scenes->due, scene->deadline);
}

void scenes_expire(struct scenes *scenes, struct instant now)
{
	if (scenes->due > now.clock)
		return;
	scenes->due = NEVER;
	scenes->changed = true;
	FOREACH(scene, scenes->items, scenes->count) {
		if (!scene_is_running(scene) || scene->n_playing > 0)
			continue;
		if (scene->deadline <= now.clock)
			scene_end(scenes, scene, END_FINISHED, now);
		else
			scenes->due = MIN(scenes->due, scene->deadline);
	}
}

struct scene *scene_find_rival(const struct scene *scene)
{
	for (const struct rule *rule = scene->rule.first; rule; rule = rule->next)
		if (rule != &scene->rule && scene_is_running(scene_of_rule(rule)))
			return scene_of_rule(rule);
	return NULL;
}

/* The bound activation of a sender or, for NULL, the activation that is not bound. */
static struct activation *find_activation(const struct scene *scene, const char *sender)
{
	FOREACH(activation, scene->activations, scene->n_activations)
		if (activation->parsed.bind ? sender && !strcmp(activation->owner.sender, sender)
					    : !sender)
			return activation;
	return NULL;
}

/* Each layer of the new activation's scene gets its own copy of the options. */
static int check_bytes(const struct scenes *scenes, const struct scene *starting, size_t added,
		       struct error *error)
{
	uint64_t bytes = added;

	FOREACH(scene, scenes->items, scenes->count)
		FOREACH(activation, scene->activations, scene->n_activations)
			bytes += activation->options->bytes;
	return engine_check_bytes(MAX(bytes, (uint64_t)added * starting->config->n_layers), error);
}

static void swap_activations(struct scene *a, struct scene *b)
{
	const struct scene old = *a;

	a->activations = b->activations;
	a->n_activations = b->n_activations;
	b->activations = old.activations;
	b->n_activations = old.n_activations;
}

int scene_start(struct scenes *scenes, struct scene *scene, struct args *options,
		const struct owner *owner, struct instant now, struct error *error)
{
	CLEANUP(args_unrefp) struct args *args = options ? args_ref(options) : args_new();
	CLEANUP(scene_clear) struct scene spare = { 0 };
	int r = check_bytes(scenes, scene, args->bytes, error);
	const struct activation *own;

	if (r < 0)
		return r;
	FOREACH(line, scene->config->layers, scene->config->n_layers)
		light_expire(scenes->engine->lights[line->light], now);

	/* The new activation replaces the caller's earlier one, but only if it succeeds. */
	own = find_activation(scene, layer_options_of(args).bind ? owner->sender : NULL);
	FOREACH(other, scene->activations, scene->n_activations)
		if (other != own)
			scene_add_activation(&spare, &other->owner, other->options, other->since);
	scene_add_activation(&spare, owner, args, now.clock);
	swap_activations(scene, &spare);
	r = scene_sync(scenes, scene, scene->n_activations > 1 ? SYNC_JOIN : SYNC_START, now,
		       error);
	if (r < 0)
		swap_activations(scene, &spare);
	return r;
}

static void end_activation(struct scenes *scenes, struct scene *scene,
			   struct activation *activation, enum end_reason reason,
			   struct instant now)
{
	if (scene->n_activations == 1) {
		scene_end(scenes, scene, reason, now);
		return;
	}
	args_unref(activation->options);
	memmove(activation, activation + 1,
		(size_t)(scene->activations + --scene->n_activations - activation) *
			sizeof(*activation));
	scene_sync(scenes, scene, SYNC_LEAVE, now, NULL);
}

void scene_stop(struct scenes *scenes, struct scene *scene, const char *sender, struct instant now)
{
	struct activation *own = sender ? find_activation(scene, sender) : NULL;

	if (own)
		end_activation(scenes, scene, own, END_STOPPED, now);
	else if (scene_is_running(scene))
		scene_end(scenes, scene, END_STOPPED, now);
	else if (!scene_find_rival(scene))
		for (size_t i = 0; i < scenes->engine->config->n_lights; i++)
			light_end_leaving(scenes->engine->lights[i], is_in_scene, scene->name);
}

void scenes_disconnect(struct scenes *scenes, const char *sender, struct instant now)
{
	engine_disconnect(scenes->engine, sender, now);
	FOREACH(scene, scenes->items, scenes->count)
		for (struct activation *own; (own = find_activation(scene, sender));)
			end_activation(scenes, scene, own, END_DISCONNECTED, now);
}

void scenes_describe_owner(struct scenes *scenes, const struct owner *owner)
{
	engine_describe_owner(scenes->engine, owner);
	FOREACH(scene, scenes->items, scenes->count)
		FOREACH(activation, scene->activations, scene->n_activations)
			if (strcmp(activation->owner.sender, owner->sender) == 0)
				activation->owner = *owner;
}
