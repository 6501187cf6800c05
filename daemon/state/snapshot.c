/* SPDX-License-Identifier: MIT */
#include "state/snapshot.h"

#include <string.h>

#include "base/memory.h"

static void add_brightness(struct snapshot *snapshot, const char *light, double value)
{
	struct brightness_record *record = APPEND(snapshot->brightness, snapshot->n_brightness);

	name_copy(record->light, light);
	record->value = value;
}

void snapshot_add_layer(struct snapshot *snapshot, const struct layer_record *record)
{
	*APPEND(snapshot->layers, snapshot->n_layers) = *record;
	if (record->args)
		args_ref(record->args);
}

struct scene_run *snapshot_add_scene(struct snapshot *snapshot, const char *name)
{
	struct scene_run *run = APPEND(snapshot->scenes, snapshot->n_scenes);

	name_copy(run->name, name);
	return run;
}

struct scene_run *snapshot_find_scene(const struct snapshot *snapshot, const char *name)
{
	for (size_t i = 0; *name && i < snapshot->n_scenes; i++)
		if (name_equal(snapshot->scenes[i].name, name))
			return &snapshot->scenes[i];
	return NULL;
}

/* None of these outlives a boot, and each would cost a write to flash. */
static void forget_process(struct owner *owner)
{
	owner->sender[0] = '\0';
	owner->pid = owner->uid = 0;
}

static bool has_persistent_line(const struct scene_config *scene)
{
	for (size_t i = 0; i < scene->n_layers; i++)
		if (option_is_on(scene->layers[i].args, "persist"))
			return true;
	return false;
}

/* The hold that is to come back after a reboot, if there is one. */
static void take_lasting_scene(struct snapshot *snapshot, const struct scene_run *run,
			       const struct scene_config *scene)
{
	for (size_t i = 0; i < run->n_holds && !scene->when; i++) {
		struct hold hold = { run->holds[i].owner, run->holds[i].options };
		struct scene_run *copy;

		if (hold_is_bound(&hold) ||
		    !(args_get(hold.options, "persist") ? option_is_on(hold.options, "persist")
							: has_persistent_line(scene)))
			continue;
		forget_process(&hold.owner);
		copy = snapshot_add_scene(snapshot, run->name);
		scene_run_add_hold(copy, &hold);
		scene_run_add_all(
			copy, &(struct scene_run){ .ended = run->ended, .n_ended = run->n_ended });
	}
}

static void take_layer(struct snapshot *snapshot, const struct scenes *scenes,
		       const struct layer *layer, bool lasting)
{
	struct scene_run *run = snapshot_find_scene(snapshot, layer->scene);
	bool persists = layer->animation->layer.persist ||
			(run && option_is_on(run->holds[0].options, "persist"));
	struct layer_record record = { .end = layer->end };

	if (lasting && !persists) {
		if (run)
			scene_run_add_ended(run, layer->light->config->name, layer->name);
		return;
	}
	if (*layer->scene && !run &&
	    !scenes->runs[config_find_scene(scenes->engine->config, layer->scene, NULL)].fixed)
		return;

	name_copy(record.light, layer->light->config->name);
	name_copy(record.name, layer->name);
	name_copy(record.scene, layer->scene);
	if (!run) {
		name_copy(record.effect, layer->animation->effect->name);
		record.owner = layer->owner;
		record.args = layer->animation->args;
	}
	if (lasting) {
		forget_process(&record.owner);
	} else {
		record.id = layer->id;
		record.start = layer->start;
		record.carry = layer->carry;
	}
	snapshot_add_layer(snapshot, &record);
}

struct snapshot *snapshot_take(const struct scenes *scenes, bool lasting, struct instant now)
{
	const struct engine *engine = scenes->engine;
	struct snapshot *snapshot = NEW(struct snapshot, 1);

	snapshot->taken = now;
	snapshot->last_id = lasting ? 0 : engine->last_id;
	if (engine->brightness != 1)
		add_brightness(snapshot, "", engine->brightness);

	for (size_t i = 0; i < scenes->n_runs; i++) {
		const struct scene_run *run = &scenes->runs[i];

		if (!scenes_is_running(scenes, i) || run->fixed)
			continue;
		if (lasting)
			take_lasting_scene(snapshot, run, &engine->config->scenes[i]);
		else
			scene_run_add_all(snapshot_add_scene(snapshot, run->name), run);
	}

	for (size_t i = 0; i < engine->config->n_lights; i++) {
		const struct light *light = engine->lights[i];

		if (light->brightness_set)
			add_brightness(snapshot, light->config->name, light->brightness);
		for (size_t j = 0; j < light->n_layers; j++)
			if (light->layers[j]->stage == LAYER_PLAYING &&
			    !light->layers[j]->transient)
				take_layer(snapshot, scenes, light->layers[j], lasting);
	}
	return snapshot;
}

void snapshot_add_all(struct snapshot *snapshot, const struct snapshot *from)
{
	for (size_t i = 0; i < from->n_brightness; i++)
		add_brightness(snapshot, from->brightness[i].light, from->brightness[i].value);
	for (size_t i = 0; i < from->n_scenes; i++)
		scene_run_add_all(snapshot_add_scene(snapshot, from->scenes[i].name),
				  &from->scenes[i]);
	for (size_t i = 0; i < from->n_layers; i++)
		snapshot_add_layer(snapshot, &from->layers[i]);
	for (size_t i = 0; i < from->n_rules; i++)
		*APPEND(snapshot->rules, snapshot->n_rules) = from->rules[i];
}

struct snapshot *snapshot_copy(const struct snapshot *snapshot)
{
	struct snapshot *copy = NEW(struct snapshot, 1);

	memcpy(copy, snapshot, offsetof(struct snapshot, brightness));
	snapshot_add_all(copy, snapshot);
	return copy;
}

void snapshot_free(struct snapshot *snapshot)
{
	if (!snapshot)
		return;
	for (size_t i = 0; i < snapshot->n_scenes; i++)
		scene_run_clear(&snapshot->scenes[i]);
	for (size_t i = 0; i < snapshot->n_layers; i++)
		args_unref(snapshot->layers[i].args);
	free(snapshot->scenes);
	free(snapshot->layers);
	free(snapshot->rules);
	free(snapshot->brightness);
	free(snapshot);
}

static bool owner_equal(const struct owner *a, const struct owner *b)
{
	return a->pid == b->pid && strcmp(a->sender, b->sender) == 0;
}

static bool options_equal(const struct args *a, const struct args *b)
{
	return a == b || (a && b && args_equal(a, b));
}

static bool layer_equal(const struct layer_record *a, const struct layer_record *b)
{
	return strcmp(a->light, b->light) == 0 && strcmp(a->effect, b->effect) == 0 &&
	       strcmp(a->name, b->name) == 0 && strcmp(a->scene, b->scene) == 0 && a->id == b->id &&
	       a->start == b->start && a->end == b->end && a->carry.time == b->carry.time &&
	       a->carry.bar == b->carry.bar && owner_equal(&a->owner, &b->owner) &&
	       options_equal(a->args, b->args);
}

static bool scene_equal(const struct scene_run *a, const struct scene_run *b)
{
	if (strcmp(a->name, b->name) != 0 || a->n_holds != b->n_holds || a->n_ended != b->n_ended)
		return false;
	for (size_t i = 0; i < a->n_holds; i++)
		if (a->holds[i].since != b->holds[i].since ||
		    !owner_equal(&a->holds[i].owner, &b->holds[i].owner) ||
		    !options_equal(a->holds[i].options, b->holds[i].options))
			return false;
	for (size_t i = 0; i < a->n_ended; i++)
		if (strcmp(a->ended[i].light, b->ended[i].light) != 0 ||
		    strcmp(a->ended[i].name, b->ended[i].name) != 0)
			return false;
	return true;
}

bool snapshot_equal(const struct snapshot *a, const struct snapshot *b)
{
	if (a->last_id != b->last_id || a->n_brightness != b->n_brightness ||
	    a->n_scenes != b->n_scenes || a->n_layers != b->n_layers || a->n_rules != b->n_rules)
		return false;
	for (size_t i = 0; i < a->n_rules; i++)
		if (strcmp(a->rules[i].scene, b->rules[i].scene) != 0 ||
		    !rule_memory_equal(&a->rules[i].memory, &b->rules[i].memory))
			return false;
	for (size_t i = 0; i < a->n_brightness; i++)
		if (strcmp(a->brightness[i].light, b->brightness[i].light) != 0 ||
		    a->brightness[i].value != b->brightness[i].value)
			return false;
	for (size_t i = 0; i < a->n_scenes; i++)
		if (!scene_equal(&a->scenes[i], &b->scenes[i]))
			return false;
	for (size_t i = 0; i < a->n_layers; i++)
		if (!layer_equal(&a->layers[i], &b->layers[i]))
			return false;
	return true;
}

void snapshot_rebase(struct snapshot *snapshot, struct instant now)
{
	/* A board with no battery starts in the past; then no time is known to have passed. */
	usec_t passed = now.wall - MIN(snapshot->taken.wall, now.wall);
	usec_t then = usec_add(snapshot->taken.clock, passed);

	for (size_t i = 0; i < snapshot->n_scenes; i++)
		for (size_t j = 0; j < snapshot->scenes[i].n_holds; j++)
			snapshot->scenes[i].holds[j].since = now.clock;
	for (size_t i = 0; i < snapshot->n_layers; i++) {
		struct layer_record *record = &snapshot->layers[i];

		record->start = now.clock;
		if (record->end != NEVER)
			record->end = usec_add(now.clock, record->end - MIN(then, record->end));
	}
	snapshot->taken = now;
}
