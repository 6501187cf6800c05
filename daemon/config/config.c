/* SPDX-License-Identifier: MIT */
#include "config/config.h"

#include <stdlib.h>

#include "base/memory.h"
#include "discover/discover.h"
#include "effects/pattern.h"

void config_free(struct config *config)
{
	if (!config)
		return;
	FOREACH(scene, config->scenes, config->n_scenes) {
		FOREACH(layer, scene->layers, scene->n_layers + scene->n_lightless) {
			args_unref(layer->args);
			args_unref(layer->example);
		}
		free(scene->layers);
		condition_free(scene->when);
	}
	for (size_t i = config->n_effects - config->n_patterns; i < config->n_effects; i++)
		pattern_free((struct effect *)config->effects[i]);
	for (size_t i = 0; i < config->n_lights; i++) {
		free(config->lights[i].maps);
		free(config->lights[i].gamma.levels);
		free(config->lights[i].kernel_led);
	}
	for (size_t i = 0; i < config->n_groups; i++)
		selection_finish(&config->groups[i].lights);
	for (size_t i = 0; i < config->n_devices; i++)
		chip_spec_unref(config->devices[i].spec);
	sources_finish(&config->files);
	discovery_free(config->discovery);
	free(config->start);
	free(config->scenes);
	sensor_list_finish(&config->sensors);
	free(config->effects);
	free(config->groups);
	free(config->light_names);
	free(config->device_names);
	free(config->lights);
	free(config->devices);
	free(config);
}

const char *config_name(const struct config *config, enum config_list list, size_t index)
{
	switch (list) {
	case CONFIG_DEVICES:
		return index < config->n_devices ? config->devices[index].name : NULL;
	case CONFIG_LIGHTS:
		return index < config->n_lights ? config->lights[index].name : NULL;
	case CONFIG_GROUPS:
		return index < config->n_groups ? config->groups[index].name : NULL;
	case CONFIG_EFFECTS:
		return index < config->n_effects ? config->effects[index]->name : NULL;
	case CONFIG_SCENES:
		break;
	}
	return index < config->n_scenes ? config->scenes[index].name : NULL;
}

static int compare_names(const void *a, const void *b)
{
	return name_compare(*(const char *const *)a, *(const char *const *)b);
}

const char **config_sort_names(const struct config *config, enum config_list list, size_t count)
{
	const char **names = NEW(const char *, count);

	for (size_t i = 0; i < count; i++)
		names[i] = config_name(config, list, i);
	qsort(names, count, sizeof(*names), compare_names);
	return names;
}

/* The names belong to an array of structs of this `size`, in which `first` is the first name. */
static int find_sorted(const char *name, const char **names, size_t count, const char *first,
		       size_t size)
{
	const char **found = bsearch(&name, names, count, sizeof(*names), compare_names);

	return found ? (int)((size_t)(*found - first) / size) : -EINVAL;
}

static int find(const struct config *config, enum config_list list, const char *name)
{
	const char *known = config_name(config, list, 0);

	if (list == CONFIG_LIGHTS && config->light_names)
		return find_sorted(name, config->light_names, config->n_lights, known,
				   sizeof(*config->lights));
	if (list == CONFIG_DEVICES && config->device_names)
		return find_sorted(name, config->device_names, config->n_devices, known,
				   sizeof(*config->devices));
	for (size_t i = 0; (known = config_name(config, list, i)); i++)
		if (name_equal(known, name))
			return (int)i;
	return -EINVAL;
}

static void offer(const struct config *config, enum config_list list, struct spelling *spelling)
{
	const char *known;

	for (size_t i = 0; (known = config_name(config, list, i)); i++)
		spelling_offer(spelling, known);
}

int config_find(const struct config *config, enum config_list list, const char *name,
		struct error *error)
{
	static const char *const words[] = { "device", "light", "group", "effect", "scene" };
	int index = find(config, list, name);

	if (index < 0 && error) {
		struct spelling spelling = { .word = name };

		offer(config, list, &spelling);
		spelling_fail(&spelling, words[list], error);
	}
	return index;
}

static void add_member(struct selection *selection, struct member member)
{
	uint8_t *byte = &selection->chosen[member.light / 8], bit = 1U << member.light % 8;

	if (!(*byte & bit))
		*APPEND(selection->members, selection->count) = member;
	*byte |= bit;
}

int config_select(const struct config *config, const char *name, struct selection *selection,
		  struct error *error)
{
	int light = find(config, CONFIG_LIGHTS, name), group = find(config, CONFIG_GROUPS, name);

	if (light >= 0) {
		add_member(selection, (struct member){ (uint16_t)light });
	} else if (group >= 0) {
		for (size_t i = 0; i < config->groups[group].lights.count; i++)
			add_member(selection, config->groups[group].lights.members[i]);
	} else if (name_equal(name, "all")) {
		for (size_t i = 0; i < config->n_lights; i++)
			add_member(selection, (struct member){ (uint16_t)i });
	} else if (!error) {
		return -EINVAL;
	} else {
		struct spelling spelling = { .word = name };

		offer(config, CONFIG_LIGHTS, &spelling);
		offer(config, CONFIG_GROUPS, &spelling);
		return spelling_fail(&spelling, "light", error);
	}
	return 0;
}

struct member *selection_find(const struct selection *selection, size_t light)
{
	for (size_t i = 0; i < selection->count; i++)
		if (selection->members[i].light == light)
			return &selection->members[i];
	return NULL;
}

void selection_finish(struct selection *selection)
{
	free(selection->members);
}

bool *config_used_outputs(const struct config *config, size_t device)
{
	bool *used = NEW(bool, config->devices[device].spec->n_outputs);

	FOREACH(light, config->lights, config->n_lights)
		for (size_t i = 0; i < light->n_maps; i++)
			if (light->maps[i].device == device)
				used[light->maps[i].output] = true;
	return used;
}
