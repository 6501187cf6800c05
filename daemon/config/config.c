/* SPDX-License-Identifier: MIT */
#include "config/config.h"

#include <stdlib.h>

#include "base/memory.h"
#include "effects/pattern.h"

void config_free(struct config *config)
{
	if (!config)
		return;
	for (size_t i = 0; i < config->n_scenes; i++) {
		for (size_t j = 0; j < config->scenes[i].n_layers; j++)
			args_unref(config->scenes[i].layers[j].args);
		free(config->scenes[i].layers);
	}
	for (size_t i = config->n_effects - config->n_patterns; i < config->n_effects; i++)
		pattern_free((struct effect *)config->effects[i]);
	for (size_t i = 0; i < config->n_lights; i++) {
		free(config->lights[i].maps);
		free(config->lights[i].gamma.levels);
		free(config->lights[i].kernel_led);
	}
	for (size_t i = 0; i < config->n_devices; i++)
		chip_spec_unref(config->devices[i].spec);
	free(config->start);
	free(config->scenes);
	free(config->effects);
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
	case CONFIG_EFFECTS:
		return index < config->n_effects ? config->effects[index]->name : NULL;
	case CONFIG_SCENES:
		break;
	}
	return index < config->n_scenes ? config->scenes[index].name : NULL;
}

int config_find(const struct config *config, enum config_list list, const char *name,
		struct error *error)
{
	static const char *const words[] = { "device", "light", "effect", "scene" };
	struct spelling spelling = { .word = name };
	const char *known;

	for (size_t i = 0; (known = config_name(config, list, i)); i++)
		if (name_equal(known, name))
			return (int)i;
	for (size_t i = 0; error && (known = config_name(config, list, i)); i++)
		spelling_offer(&spelling, known);
	return error ? spelling_fail(&spelling, words[list], error) : -EINVAL;
}

bool *config_used_outputs(const struct config *config, size_t device)
{
	bool *used = NEW(bool, config->devices[device].spec->n_outputs);

	for (const struct light_config *light = config->lights;
	     light < config->lights + config->n_lights; light++)
		for (size_t i = 0; i < light->n_maps; i++)
			if (light->maps[i].device == device)
				used[light->maps[i].output] = true;
	return used;
}
