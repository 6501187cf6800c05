/* SPDX-License-Identifier: MIT */
#include "dbus/server.h"

#include <string.h>

#include "dbus/internal.h"

struct server {
	struct clients clients;
	struct bus_watch *watch;
	struct announcer *announcer;
	sd_bus_slot *slots[5];
};

DEFINE_CLEANUP(struct server *, server_free);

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

static int add_objects(struct server *server, sd_bus *bus, struct service *service)
{
	sd_bus_slot **slot = server->slots;
	int r;

	r = sd_bus_add_object_manager(bus, slot++, ROOT_PATH);
	if (r >= 0)
		r = sd_bus_add_node_enumerator(bus, slot++, ROOT_PATH, enumerate, service);
	if (r >= 0)
		r = sd_bus_add_object_vtable(bus, slot++, ROOT_PATH, MANAGER_INTERFACE,
					     manager_vtable, service);
	if (r >= 0)
		r = sd_bus_add_fallback_vtable(bus, slot++, LIGHTS_PATH, LIGHT_INTERFACE,
					       light_vtable, find_object, service);
	if (r >= 0)
		r = sd_bus_add_fallback_vtable(bus, slot++, DEVICES_PATH, DEVICE_INTERFACE,
					       device_vtable, find_object, service);
	return r;
}

static void on_bus_lost(void *userdata)
{
	const struct service *service = userdata;

	loop_exit(service->loop, EXIT_FAILURE);
}

int server_new(sd_bus *bus, struct service *service, struct server **ret, struct error *error)
{
	CLEANUP(server_freep) struct server *server = NEW(struct server, 1);
	int r;

	server->clients = (struct clients){ bus, service };
	call_context = (struct call_context){ service, &server->clients };
	server->announcer = announcer_new(bus, service, &server->clients);
	r = bus_watch_new(service->loop, bus, on_bus_lost, service, &server->watch);
	if (r >= 0)
		r = add_objects(server, bus, service);
	if (r < 0)
		return error_set(error, r, "cannot register the objects: %s", strerror(-r));

	r = sd_bus_request_name(bus, BUS_NAME, 0);
	if (r == -EEXIST)
		return error_set(error, r, "another ledd is running: " BUS_NAME " is taken");
	if (r == -EACCES)
		return error_set(
			error, r,
			"the bus does not let this user own " BUS_NAME
			": install ledd's D-Bus policy and start ledd.service, or try --session");
	if (r < 0)
		return error_set(error, r, "cannot take the name " BUS_NAME ": %s", strerror(-r));

	*ret = TAKE(server);
	return 0;
}

void server_free(struct server *server)
{
	if (!server)
		return;
	for (size_t i = 0; i < ARRAY_SIZE(server->slots); i++)
		sd_bus_slot_unref(server->slots[i]);
	bus_watch_free(server->watch);
	clients_finish(&server->clients);
	announcer_free(server->announcer);
	free(server);
}

void server_adopt_clients(struct server *server)
{
	clients_adopt(&server->clients);
}
