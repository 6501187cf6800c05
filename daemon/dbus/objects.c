/* SPDX-License-Identifier: MIT */
/* The tree of objects on a connection, and the calls that are refused before they reach one. */
#include <string.h>

#include "dbus/internal.h"

/* basu puts copies of a path on the stack, so a path of some megabytes would crash it. */
#define LONGEST_PATH 1024
/* The system bus drops a peer that sends a message of more than 32 MiB. */
#define LARGEST_REPLY (30U << 20)

static int find_object(sd_bus *bus, const char *path, const char *interface, void *userdata,
		       void **ret, sd_bus_error *bus_error)
{
	const struct service *service = userdata;
	bool is_light = strcmp(interface, LIGHT_INTERFACE) == 0;
	const char *rest = path + strlen(is_light ? LIGHTS_PATH : DEVICES_PATH);
	struct error error;
	int index;

	if (!*rest)
		return 0;
	index = config_find(service->config, is_light ? CONFIG_LIGHTS : CONFIG_DEVICES, rest + 1,
			    &error);
	if (index < 0)
		return sd_bus_error_set(bus_error, SD_BUS_ERROR_UNKNOWN_OBJECT, error.message);
	*ret = is_light ? (void *)service->engine->lights[index]
			: service->devices->configured[index];
	return 1;
}

static int enumerate(sd_bus *bus, const char *prefix, void *userdata, char ***ret,
		     sd_bus_error *bus_error)
{
	const struct config *config = ((struct service *)userdata)->config;
	char **path = *ret = NEW(char *, config->n_lights + config->n_devices + 1);

	for (size_t i = 0; i < config->n_lights; i++)
		*path++ = xstrdup(object_path(CONFIG_LIGHTS, config->lights[i].name).text);
	for (size_t i = 0; i < config->n_devices; i++)
		*path++ = xstrdup(object_path(CONFIG_DEVICES, config->devices[i].name).text);
	return 0;
}

/* The sizes here are upper bounds for all but freak cases, which then cost a new connection. */
static uint64_t estimate_layer(const struct layer *layer)
{
	const struct args *args = layer->animation->args;
	uint64_t size = 1200;

	FOREACH(option, args->items, args->count) {
		size_t length = option->value.type == VALUE_TEXT ? strlen(option->value.text) : 0;

		/* The summary repeats the value. */
		size += 64 + length + MIN(length, LIMIT_TEXT_BYTES);
	}
	return size;
}

static uint64_t estimate_objects(const struct service *service)
{
	const struct config *config = service->config;
	uint64_t size = 0;

	FOREACH(device, config->devices, config->n_devices)
		size += 1500 + 32 * (uint64_t)device->spec->n_outputs;
	for (size_t i = 0; i < config->n_lights; i++) {
		const struct light *light = service->engine->lights[i];

		size += 1000 +
			40 * (config->n_effects + MIN(light->config->n_maps, config->n_devices));
		FOREACH(layer, light->layers, light->n_layers)
			size += estimate_layer(*layer);
	}
	return size;
}

static int check_call(sd_bus_message *message, void *userdata, sd_bus_error *bus_error)
{
	struct service *service = userdata;

	args_unref(TAKE(call_context.triggers));
	if (sd_bus_message_is_method_call(message, NULL, NULL) <= 0)
		return 0;
	if (strnlen(sd_bus_message_get_path(message), LONGEST_PATH) == LONGEST_PATH)
		return sd_bus_error_set(bus_error, SD_BUS_ERROR_UNKNOWN_OBJECT,
					"the object path is too long");
	if (sd_bus_message_is_method_call(message, NULL, "GetManagedObjects") <= 0)
		return 0;
	if (estimate_objects(service) > LARGEST_REPLY)
		return sd_bus_error_set(bus_error, SD_BUS_ERROR_LIMITS_EXCEEDED,
					"all objects together are too large for one message; "
					"call GetAll on each object");
	/* One task for all lights is much quicker than one for each. */
	call_context.triggers =
		service_kernel_leds(service, service->config->lights, service->config->n_lights);
	service_read_triggers(service, call_context.triggers);
	return 0;
}

int objects_add(sd_bus *bus, struct service *service)
{
	TRY(sd_bus_add_filter(bus, NULL, check_call, service));
	TRY(sd_bus_add_object_manager(bus, NULL, ROOT_PATH));
	TRY(sd_bus_add_node_enumerator(bus, NULL, ROOT_PATH, enumerate, service));
	TRY(sd_bus_add_object_vtable(bus, NULL, ROOT_PATH, MANAGER_INTERFACE, manager_vtable,
				     service));
	TRY(sd_bus_add_fallback_vtable(bus, NULL, LIGHTS_PATH, LIGHT_INTERFACE, light_vtable,
				       find_object, service));
	return sd_bus_add_fallback_vtable(bus, NULL, DEVICES_PATH, DEVICE_INTERFACE, device_vtable,
					  find_object, service);
}
