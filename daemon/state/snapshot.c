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

static void add_layer(struct snapshot *snapshot, const struct layer *layer, bool lasting)
{
	struct layer_record record;

	if (layer->stage != LAYER_PLAYING || layer->transient ||
	    (lasting && !layer->animation->layer.persist))
		return;

	record = layer_record(layer);
	if (lasting) {
		/* None of these outlives a boot, and each would cost a write to flash. */
		record.id = record.start = 0;
		record.owner.sender[0] = '\0';
		record.owner.pid = record.owner.uid = 0;
	}
	*APPEND(snapshot->layers, snapshot->n_layers) = record;
}

struct snapshot *snapshot_take(const struct engine *engine, bool lasting, struct instant now)
{
	struct snapshot *snapshot = NEW(struct snapshot, 1);

	snapshot->taken = now;
	snapshot->last_id = lasting ? 0 : engine->last_id;
	if (engine->brightness != 1)
		add_brightness(snapshot, "", engine->brightness);

	for (size_t i = 0; i < engine->config->n_lights; i++) {
		const struct light *light = engine->lights[i];

		if (light->brightness_set)
			add_brightness(snapshot, light->config->name, light->brightness);
		for (size_t j = 0; j < light->n_layers; j++)
			add_layer(snapshot, light->layers[j], lasting);
	}
	return snapshot;
}

struct snapshot *snapshot_copy(const struct snapshot *snapshot)
{
	struct snapshot *copy = xmemdup(snapshot, sizeof(*snapshot));

	copy->brightness =
		xmemdup(copy->brightness, copy->n_brightness * sizeof(*copy->brightness));
	copy->layers = xmemdup(copy->layers, copy->n_layers * sizeof(*copy->layers));
	for (size_t i = 0; i < copy->n_layers; i++)
		args_ref(copy->layers[i].args);
	return copy;
}

void snapshot_free(struct snapshot *snapshot)
{
	if (!snapshot)
		return;
	for (size_t i = 0; i < snapshot->n_layers; i++)
		args_unref(snapshot->layers[i].args);
	free(snapshot->layers);
	free(snapshot->brightness);
	free(snapshot);
}

static bool record_equal(const struct layer_record *a, const struct layer_record *b)
{
	return strcmp(a->light, b->light) == 0 && strcmp(a->effect, b->effect) == 0 &&
	       strcmp(a->name, b->name) == 0 && strcmp(a->scene, b->scene) == 0 && a->id == b->id &&
	       a->start == b->start && a->end == b->end && a->owner.pid == b->owner.pid &&
	       strcmp(a->owner.sender, b->owner.sender) == 0 &&
	       (a->args == b->args || args_equal(a->args, b->args));
}

bool snapshot_equal(const struct snapshot *a, const struct snapshot *b)
{
	if (a->last_id != b->last_id || a->n_brightness != b->n_brightness ||
	    a->n_layers != b->n_layers)
		return false;
	for (size_t i = 0; i < a->n_brightness; i++)
		if (strcmp(a->brightness[i].light, b->brightness[i].light) != 0 ||
		    a->brightness[i].value != b->brightness[i].value)
			return false;
	for (size_t i = 0; i < a->n_layers; i++)
		if (!record_equal(&a->layers[i], &b->layers[i]))
			return false;
	return true;
}

void snapshot_rebase(struct snapshot *snapshot, struct instant now)
{
	/* A board with no battery starts in the past; then no time is known to have passed. */
	usec_t passed = now.wall - MIN(snapshot->taken.wall, now.wall);
	usec_t then = usec_add(snapshot->taken.clock, passed);

	for (size_t i = 0; i < snapshot->n_layers; i++) {
		struct layer_record *record = &snapshot->layers[i];

		record->start = now.clock;
		if (record->end != NEVER)
			record->end = usec_add(now.clock, record->end - MIN(then, record->end));
	}
	snapshot->taken = now;
}

static int restore_brightness(const struct brightness_record *record, struct engine *engine,
			      struct error *error)
{
	int index = *record->light ? config_find_light(engine->config, record->light, error) : 0;

	if (index < 0)
		return index;
	engine_set_brightness(engine, *record->light ? engine->lights[index] : NULL, record->value);
	return 0;
}

static int restore_layer(struct layer_record record, struct engine *engine, bool same_bus,
			 struct instant now, struct error *error)
{
	int r;

	/* A client may be waiting on an id, so that layer comes back, for the first tick to end. */
	if (record.end <= now.clock && record.id == 0)
		return 0;
	/* On another bus the same name is somebody else. */
	if (!same_bus)
		record.owner.sender[0] = '\0';
	r = engine_restore(engine, &record, now, error);
	return r < 0 ? error_wrap(error, r, "layer '%s'", record.name) : 0;
}

int snapshot_restore(const struct snapshot *snapshot, struct engine *engine, bool same_bus,
		     struct instant now, struct error *error)
{
	struct error later;
	bool fits = true;

	engine->last_id = MAX(engine->last_id, snapshot->last_id);
	for (size_t i = 0; i < snapshot->n_brightness; i++)
		if (restore_brightness(&snapshot->brightness[i], engine, fits ? error : &later) < 0)
			fits = false;
	for (size_t i = 0; i < snapshot->n_layers; i++)
		if (restore_layer(snapshot->layers[i], engine, same_bus, now,
				  fits ? error : &later) < 0)
			fits = false;
	return fits ? 0 : -EINVAL;
}
