/* SPDX-License-Identifier: MIT */
#include "dbus/server.h"

#include <string.h>

#include "base/memory.h"
#include "dbus/announcer.h"
#include "dbus/client.h"
#include "dbus/message.h"
#include "dbus/throttle.h"

/* sd-bus's handlers get only their object's userdata, and a process has one server. */
static struct server *the_server;

DEFINE_CLEANUP(struct server *, server_free);

struct server *server_get(void)
{
	return the_server;
}

struct object_path object_path(const char *parent, const char *name)
{
	struct object_path path;

	snprintf(path.text, sizeof(path.text), "%s/%s", parent, name);
	for (char *dash = path.text; (dash = strchr(dash, '-'));)
		*dash = '_';
	return path;
}

/* The index of the object at `path` plus 1, or 0 for the parent itself. */
static int find(const struct config *config, const char *parent, const char *path,
		int (*lookup)(const struct config *, const char *, struct error *),
		sd_bus_error *bus_error)
{
	struct error error;
	int index;

	if (strlen(path) <= strlen(parent))
		return 0;
	index = lookup(config, path + strlen(parent) + 1, &error);
	return index < 0 ? sd_bus_error_set(bus_error, SD_BUS_ERROR_UNKNOWN_OBJECT, error.message)
			 : index + 1;
}

static int find_light(sd_bus *bus, const char *path, const char *interface, void *userdata,
		      void **ret, sd_bus_error *bus_error)
{
	struct service *service = userdata;
	int r = find(service->config, LIGHTS_PATH, path, config_find_light, bus_error);

	if (r > 0)
		*ret = service->engine->lights[r - 1];
	return MIN(r, 1);
}

static int find_device(sd_bus *bus, const char *path, const char *interface, void *userdata,
		       void **ret, sd_bus_error *bus_error)
{
	struct service *service = userdata;
	int r = find(service->config, DEVICES_PATH, path, config_find_device, bus_error);

	if (r > 0)
		*ret = service->slots[r - 1];
	return MIN(r, 1);
}

static int enumerate(sd_bus *bus, const char *prefix, void *userdata, char ***ret,
		     sd_bus_error *bus_error)
{
	const struct config *config = ((struct service *)userdata)->config;
	char **path = *ret = NEW(char *, config->n_lights + config->n_devices + 1);

	for (size_t i = 0; i < config->n_lights; i++)
		*path++ = xstrdup(object_path(LIGHTS_PATH, config->lights[i].name).text);
	for (size_t i = 0; i < config->n_devices; i++)
		*path++ = xstrdup(object_path(DEVICES_PATH, config->devices[i].name).text);
	return 0;
}

static int add_objects(struct server *server)
{
	sd_bus *bus = server->bus;
	sd_bus_slot **slot = server->slots;
	int r;

	r = sd_bus_add_filter(bus, slot++, throttle_filter, server);
	if (r >= 0)
		r = sd_bus_add_object_manager(bus, slot++, ROOT_PATH);
	if (r >= 0)
		r = sd_bus_add_node_enumerator(bus, slot++, ROOT_PATH, enumerate, server->service);
	if (r >= 0)
		r = sd_bus_add_object_vtable(bus, slot++, ROOT_PATH, MANAGER_INTERFACE,
					     manager_vtable, server->service);
	if (r >= 0)
		r = sd_bus_add_fallback_vtable(bus, slot++, LIGHTS_PATH, LIGHT_INTERFACE,
					       light_vtable, find_light, server->service);
	if (r >= 0)
		r = sd_bus_add_fallback_vtable(bus, slot++, DEVICES_PATH, DEVICE_INTERFACE,
					       device_vtable, find_device, server->service);
	return r;
}

int server_new(sd_bus *bus, struct service *service, struct server **ret, struct error *error)
{
	CLEANUP(server_freep) struct server *server = NEW(struct server, 1);
	int r;

	the_server = server;
	server->bus = bus;
	server->service = service;
	r = announcer_new(server, &server->announcer);
	if (r >= 0)
		r = add_objects(server);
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
	sd_event_source_unref(server->drain);
	clients_free(server);
	announcer_free(server->announcer);
	free(server);
	the_server = NULL;
}
