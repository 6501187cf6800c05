/* SPDX-License-Identifier: MIT */
/* A whole configuration file. */
#include "fuzz/fuzz.h"

static void check_light(const struct config *config, const struct light_config *light)
{
	const struct canvas *canvas = &light->canvas;

	require(light->n_maps > 0 && canvas->n_pixels <= LIMIT_PIXELS);
	require(canvas->shape == SHAPE_DIGITS ||
		canvas->width * canvas->height == canvas->n_pixels);
	for (const struct channel_map *map = light->maps; map < light->maps + light->n_maps;
	     map++) {
		require(map->pixel < canvas->n_pixels);
		require(map == light->maps || map[-1].pixel <= map->pixel);
		require((map->channel == CHANNEL_MONO) == canvas->mono);
		require(map->device < config->n_devices);
		require(map->output < config->devices[map->device].spec->n_outputs);
	}
	for (size_t i = 1; i < light->gamma.n_levels; i++)
		require(light->gamma.levels[i - 1] <= light->gamma.levels[i] &&
			light->gamma.levels[i] <= 1);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	CLEANUP(config_freep) struct config *config = load_from_memory(data, size);
	FILE *out;

	if (!config)
		return 0;
	for (size_t i = 0; i < config->n_lights; i++)
		check_light(config, &config->lights[i]);
	out = fopen("/dev/null", "w");
	config_describe(config, out);
	fclose(out);
	return 0;
}
