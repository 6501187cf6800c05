/* SPDX-License-Identifier: MIT */
/* For `kernel-led`: offers a light in /sys/class/leds, and plays the kernel's value as a layer. */
#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "service/internal.h"
#include "system/uled.h"

#define LAYER_NAME "kernel"
#define PRIORITY "10"

struct uled_layer {
	struct uled_layer *next;
	struct service *service;
	struct uled *led;
	char *name;
	char light[NAME_SIZE];
	unsigned value;
};

static void play(struct engine *engine, struct light *light, unsigned value)
{
	struct color color = color_scale(light->config->kernel_led_color,
					 (uint16_t)(value * COLOR_MAX / ULED_MAX));
	CLEANUP(args_unrefp) struct args *args = args_new();
	struct error error;
	struct play play = {
		light, engine->config->effects[config_find_effect(engine->config, "solid", &error)],
		args
	};
	const struct owner owner = { .program = "kernel" };

	args_set(args, "name", TEXT_VALUE(LAYER_NAME));
	args_set(args, "priority", TEXT_VALUE(PRIORITY));
	args_set(args, "color", (struct value){ VALUE_INTEGER, .integer = color_to_rgb24(color) });
	if (engine_play(engine, &(struct play_request){ &play, 1, &owner }, loop_now(), &error) < 0)
		log_debug("%s: %s", light->config->name, error.message);
	else
		play.layer->transient = true;
}

static void show(const struct uled_layer *layer, unsigned value)
{
	struct engine *engine = layer->service->engine;
	struct error error;
	int index = config_find_light(engine->config, layer->light, &error);

	if (index >= 0 && value > 0)
		play(engine, engine->lights[index], value);
	else if (index >= 0)
		engine_stop(engine->lights[index], LAYER_NAME, loop_now(), &error);
}

static void on_value(unsigned value, void *userdata)
{
	struct uled_layer *layer = userdata;

	layer->value = value;
	show(layer, value);
	service_commit_soon(layer->service);
}

static void uled_layer_free(struct uled_layer *layer)
{
	uled_free(layer->led);
	free(layer->name);
	free(layer);
}

static bool serves(const struct uled_layer *layer, const struct light_config *light)
{
	return light->kernel_led && name_equal(layer->light, light->name) &&
	       strcmp(layer->name, light->kernel_led) == 0;
}

static void remove_unwanted(struct uled_layer **layers, const struct config *config)
{
	for (struct uled_layer **link = layers; *link;) {
		struct uled_layer *layer = *link;
		struct error error;
		int index = config_find_light(config, layer->light, &error);

		if (index >= 0 && serves(layer, &config->lights[index])) {
			link = &layer->next;
		} else {
			show(layer, 0);
			*link = layer->next;
			uled_layer_free(layer);
		}
	}
}

static void offer(struct service *service, const struct light_config *light)
{
	struct uled_layer *layer = service->uled_layers;
	struct error error;

	while (layer && !serves(layer, light))
		layer = layer->next;
	if (layer) {
		/* The light's kernel-led-color may have changed. */
		show(layer, layer->value);
		return;
	}

	layer = NEW(struct uled_layer, 1);
	if (uled_new(service->loop, light->kernel_led, on_value, layer, &layer->led, &error) < 0) {
		log_warning("%s: no kernel-led: %s", light->name, error.message);
		free(layer);
		return;
	}
	layer->service = service;
	layer->name = xstrdup(light->kernel_led);
	name_copy(layer->light, light->name);
	layer->next = service->uled_layers;
	service->uled_layers = layer;
}

void uled_layers_update(struct service *service)
{
	remove_unwanted(&service->uled_layers, service->config);
	FOREACH(light, service->config->lights, service->config->n_lights)
		if (light->kernel_led)
			offer(service, light);
}

void uled_layers_free(struct uled_layer *layers)
{
	for (struct uled_layer *next; layers; layers = next) {
		next = layers->next;
		uled_layer_free(layers);
	}
}
