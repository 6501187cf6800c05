/* SPDX-License-Identifier: MIT */
#include "config/config.h"

#include <stdlib.h>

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

static int find(const struct config *config, size_t count,
		const char *(*name_of)(const struct config *, size_t), const char *what,
		const char *name, struct error *error)
{
	struct spelling spelling = { .word = name };

	for (size_t i = 0; i < count; i++)
		if (name_equal(name_of(config, i), name))
			return (int)i;
	for (size_t i = 0; i < count; i++)
		spelling_offer(&spelling, name_of(config, i));
	return spelling_fail(&spelling, what, error);
}

static const char *device_name(const struct config *config, size_t index)
{
	return config->devices[index].name;
}

int config_find_device(const struct config *config, const char *name, struct error *error)
{
	return find(config, config->n_devices, device_name, "device", name, error);
}

static const char *light_name(const struct config *config, size_t index)
{
	return config->lights[index].name;
}

int config_find_light(const struct config *config, const char *name, struct error *error)
{
	return find(config, config->n_lights, light_name, "light", name, error);
}

static const char *effect_name(const struct config *config, size_t index)
{
	return config->effects[index]->name;
}

int config_find_effect(const struct config *config, const char *name, struct error *error)
{
	return find(config, config->n_effects, effect_name, "effect", name, error);
}

static const char *scene_name(const struct config *config, size_t index)
{
	return config->scenes[index].name;
}

int config_find_scene(const struct config *config, const char *name, struct error *error)
{
	return find(config, config->n_scenes, scene_name, "scene", name, error);
}
