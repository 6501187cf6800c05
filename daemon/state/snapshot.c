/* SPDX-License-Identifier: MIT */
/* Takes a snapshot of the running daemon, and chooses what of it is to survive a reboot. */
#include "state/snapshot.h"

#include "base/memory.h"

/* A wall clock from before 2020 has never been set. */
#define EARLIEST_WALL (1577836800 * SEC)

static void add_brightness(struct snapshot *snapshot, const char *light, double value)
{
	struct brightness_record *record = APPEND(snapshot->brightness, snapshot->n_brightness);

	name_copy(record->light, light);
	record->value = value;
}

static void add_layer(struct snapshot *snapshot, struct layer_record record)
{
	*APPEND(snapshot->layers, snapshot->n_layers) = record;
	if (record.args)
		args_ref(record.args);
}

static struct scene *append_scene(struct snapshot *snapshot, const char *name)
{
	struct scene *scene = APPEND(snapshot->scenes, snapshot->n_scenes);

	name_copy(scene->name, name);
	return scene;
}

struct scene *snapshot_add_scene(struct snapshot *snapshot, const char *name)
{
	struct scene *scene = snapshot_find_scene(snapshot, name);

	return scene ? scene : append_scene(snapshot, name);
}

struct scene *snapshot_find_scene(const struct snapshot *snapshot, const char *name)
{
	FOREACH(scene, snapshot->scenes, *name ? snapshot->n_scenes : 0)
		if (name_equal(scene->name, name))
			return scene;
	return NULL;
}

/* A process does not outlive a boot, and saving each new one would cost a write to flash. */
static struct owner without_process(struct owner owner)
{
	owner.sender[0] = '\0';
	owner.pid = owner.uid = 0;
	return owner;
}

/* The activation that is to come back after a reboot, or NULL. */
static const struct activation *find_lasting(const struct scene *scene)
{
	FOREACH(activation, scene->activations, scene->n_activations)
		if (!scene->config->when && !activation->parsed.bind &&
		    (args_get(activation->options, "persist") ? activation->parsed.persist
							      : scene->config->persists))
			return activation;
	return NULL;
}

static bool is_saved(const struct scene *scene, const struct scene_part *part, bool lasting)
{
	const struct activation *activation = lasting ? find_lasting(scene) : NULL;

	return !part->ended && (!lasting || (activation && (activation->parsed.persist ||
							    !part->line || part->line->persists)));
}

static struct layer_record record_part(const struct scene *scene, const struct scene_part *part,
				       bool lasting)
{
	struct layer_record record = { .end = part->end };

	name_copy(record.light, part->light);
	name_copy(record.name, part->name);
	name_copy(record.scene, scene->name);
	if (!lasting && part->filled) {
		name_copy(record.effect, part->line->effect->name);
		record.args = part->filled;
	}
	return record;
}

static void take_layer(struct snapshot *snapshot, const struct scenes *scenes,
		       const struct layer *layer, bool lasting)
{
	const struct scene *scene = scenes_find(scenes, layer->scene);
	struct layer_record record = { .end = layer->end, .args = layer->animation->args };

	if (scene && !scene->fixed) {
		if (!is_saved(scene, &scene->parts[layer->part], lasting))
			return;
		record = record_part(scene, &scene->parts[layer->part], lasting);
	} else {
		if (lasting && !layer->animation->layer.persist)
			return;
		name_copy(record.light, layer->light->config->name);
		name_copy(record.name, layer->name);
		name_copy(record.scene, layer->scene);
		name_copy(record.effect, layer->animation->effect->name);
		record.owner = lasting ? without_process(layer->owner) : layer->owner;
	}
	if (!lasting)
		record.history = (struct layer_history){ layer->id, layer->start, layer->carry };
	add_layer(snapshot, record);
}

static void take_scene(struct snapshot *snapshot, const struct scene *scene, bool lasting)
{
	const struct activation *kept = lasting ? find_lasting(scene) : NULL;
	struct scene *copy;

	if (scene->fixed || (lasting ? !kept : !scene_is_running(scene) && !scene->rule.when))
		return;
	copy = append_scene(snapshot, scene->name);
	if (kept) {
		struct owner owner = without_process(kept->owner);

		scene_add_activation(copy, &owner, kept->options, 0);
	} else {
		copy->rule.memory = scene->rule.memory;
		copy->rule.delay = scene->rule.delay;
		FOREACH(each, scene->activations, scene->n_activations)
			scene_add_activation(copy, &each->owner, each->options, each->since);
	}
	FOREACH(part, scene->parts, scene->n_parts) {
		if (!is_saved(scene, part, lasting))
			scene_add_part(copy, part->light, part->name)->ended = true;
		else if (!part->layer)
			add_layer(snapshot, record_part(scene, part, lasting));
	}
}

struct snapshot *snapshot_take(const struct scenes *scenes, bool lasting, struct instant now)
{
	const struct engine *engine = scenes->engine;
	struct snapshot *snapshot = NEW(struct snapshot, 1);

	snapshot->taken = now;
	snapshot->last_id = lasting ? 0 : engine->last_id;
	if (engine->brightness != 1)
		add_brightness(snapshot, "", engine->brightness);
	for (size_t i = 0; i < engine->config->n_lights; i++) {
		const struct light *light = engine->lights[i];

		if (light->brightness_set)
			add_brightness(snapshot, light->config->name, light->brightness);
		FOREACH(layer, light->layers, light->n_layers)
			if ((*layer)->stage == LAYER_PLAYING && !(*layer)->transient)
				take_layer(snapshot, scenes, *layer, lasting);
	}
	FOREACH(scene, scenes->items, scenes->count)
		take_scene(snapshot, scene, lasting);
	return snapshot;
}

void snapshot_add_absent(struct snapshot *snapshot, const struct snapshot *from,
			 const struct config *config)
{
	size_t most = snapshot->n_brightness + LIMIT_LIGHTS, bytes = 0;

	FOREACH(record, from->brightness, from->n_brightness)
		if (*record->light && config_find_light(config, record->light, NULL) < 0 &&
		    snapshot->n_brightness < most)
			add_brightness(snapshot, record->light, record->value);

	most = snapshot->n_layers + LIMIT_LIGHTS;
	for (size_t i = 0; i < from->n_layers && snapshot->n_layers < most; i++) {
		struct layer_record record = from->layers[i];

		if (!record.args || config_find_light(config, record.light, NULL) >= 0 ||
		    !layer_options_of(record.args).persist ||
		    snapshot_find_scene(from, record.scene) ||
		    (bytes += record.args->bytes) > LIMIT_ALL_LAYER_BYTES)
			continue;
		record.history.id = 0;
		record.history.start = NEVER; /* so that the layer starts when its light appears */
		add_layer(snapshot, record);
	}
}

void snapshot_free(struct snapshot *snapshot)
{
	if (!snapshot)
		return;
	FOREACH(scene, snapshot->scenes, snapshot->n_scenes)
		scene_clear(scene);
	FOREACH(record, snapshot->layers, snapshot->n_layers)
		args_unref(record->args);
	free(snapshot->scenes);
	free(snapshot->layers);
	free(snapshot->brightness);
	free(snapshot);
}

bool snapshot_has_end(const struct snapshot *snapshot)
{
	FOREACH(record, snapshot->layers, snapshot->n_layers)
		if (record->end != NEVER)
			return true;
	return false;
}

void snapshot_rebase(struct snapshot *snapshot, struct instant now)
{
	/* No time is known to have passed if the wall clock has since fallen back, or been set. */
	bool was_set = snapshot->taken.wall < EARLIEST_WALL && now.wall >= EARLIEST_WALL;
	usec_t passed = was_set ? 0 : now.wall - MIN(snapshot->taken.wall, now.wall);
	usec_t then = usec_add(snapshot->taken.clock, passed);

	FOREACH(scene, snapshot->scenes, snapshot->n_scenes)
		FOREACH(activation, scene->activations, scene->n_activations)
			activation->since = now.clock;
	FOREACH(record, snapshot->layers, snapshot->n_layers) {
		record->history.start = now.clock;
		if (record->end != NEVER)
			record->end = usec_add(now.clock, record->end - MIN(then, record->end));
	}
	snapshot->taken = now;
}
