/* SPDX-License-Identifier: MIT */
#include "dbus/announcer.h"

#include <string.h>

#include "base/memory.h"
#include "dbus/client.h"
#include "dbus/message.h"
#include "dbus/throttle.h"
#include "service/slot.h"

/* A stack is large and a newer one says it all, so a burst of changes is merged to this rate. */
#define LAYERS_INTERVAL (20 * MSEC)

struct ending {
	char light[NAME_SIZE], name[NAME_SIZE];
	uint64_t id;
	enum end_reason reason;
};

/* Lights are held by name: a reload may come between the change and its signal. */
struct changed_light {
	char name[NAME_SIZE];
};

struct announcer {
	struct server *server;
	struct service_listener listener;
	struct ending *endings;
	size_t n_endings;
	struct changed_light *changed;
	size_t n_changed;
	bool active_scenes[LIMIT_SCENES];
	sd_event_source *timer;
	usec_t next_layers;
	bool overdue;
};

static void on_layer_ended(void *userdata, const struct layer *layer, enum end_reason reason)
{
	struct announcer *announcer = userdata;
	struct ending *ending = APPEND(announcer->endings, announcer->n_endings);

	name_copy(ending->light, layer->light->config->name);
	name_copy(ending->name, layer->name);
	ending->id = layer->id;
	ending->reason = reason;
}

static void on_layers_changed(void *userdata, const struct light *light)
{
	struct announcer *announcer = userdata;

	for (size_t i = 0; i < announcer->n_changed; i++)
		if (strcmp(announcer->changed[i].name, light->config->name) == 0)
			return;
	name_copy(APPEND(announcer->changed, announcer->n_changed)->name, light->config->name);
}

static void send_endings(struct announcer *announcer)
{
	static const char reasons[][16] = {
		[END_FINISHED] = "finished", [END_STOPPED] = "stopped",
		[END_REPLACED] = "replaced", [END_DISCONNECTED] = "disconnected",
		[END_REMOVED] = "removed",
	};

	for (size_t i = 0; i < announcer->n_endings; i++) {
		const struct ending *ending = &announcer->endings[i];

		sd_bus_emit_signal(announcer->server->bus,
				   object_path(LIGHTS_PATH, ending->light).text, LIGHT_INTERFACE,
				   "LayerEnded", "tss", ending->id, ending->name,
				   reasons[ending->reason]);
	}
	free(TAKE(announcer->endings));
	announcer->n_endings = 0;
}

static void send_scenes(struct announcer *announcer)
{
	const struct service *service = announcer->server->service;
	bool changed = false;

	for (size_t i = 0; i < service->config->n_scenes; i++) {
		bool active = engine_scene_is_active(service->engine, &service->config->scenes[i]);

		changed |= active != announcer->active_scenes[i];
		announcer->active_scenes[i] = active;
	}
	if (changed)
		sd_bus_emit_properties_changed(announcer->server->bus, ROOT_PATH, MANAGER_INTERFACE,
					       "ActiveScenes", NULL);
}

static void send_layers(struct announcer *announcer)
{
	const struct config *config = announcer->server->service->config;
	struct error error;

	for (size_t i = 0; i < announcer->n_changed; i++) {
		int index = config_find_light(config, announcer->changed[i].name, &error);

		if (index >= 0)
			sd_bus_emit_properties_changed(
				announcer->server->bus,
				object_path(LIGHTS_PATH, config->lights[index].name).text,
				LIGHT_INTERFACE, "Layers", NULL);
	}
	free(TAKE(announcer->changed));
	announcer->n_changed = 0;
}

void announcer_flush(struct announcer *announcer)
{
	usec_t now = service_now().clock;

	send_endings(announcer);
	if (announcer->n_changed == 0)
		return;

	/* A new layer is announced with its owner, if the bus names that within the interval. */
	if (now < announcer->next_layers || bus_is_congested(announcer->server->bus) ||
	    (clients_pending(announcer->server) && !announcer->overdue)) {
		if (sd_event_source_get_enabled(announcer->timer, NULL) == 0) {
			sd_event_source_set_time(announcer->timer, now + LAYERS_INTERVAL);
			sd_event_source_set_enabled(announcer->timer, SD_EVENT_ONESHOT);
		}
		return;
	}

	sd_event_source_set_enabled(announcer->timer, SD_EVENT_OFF);
	announcer->overdue = false;
	announcer->next_layers = now + LAYERS_INTERVAL;
	send_layers(announcer);
	send_scenes(announcer);
}

static void on_settled(void *userdata)
{
	announcer_flush(userdata);
}

static int on_timer(sd_event_source *source, uint64_t time, void *userdata)
{
	struct announcer *announcer = userdata;

	announcer->overdue = true;
	announcer_flush(announcer);
	return 0;
}

static bool has_light(const struct config *config, const char *name)
{
	struct error error;
	int index = config_find_light(config, name, &error);

	return index >= 0 && strcmp(config->lights[index].name, name) == 0;
}

static bool has_device(const struct config *config, const char *name)
{
	struct error error;
	int index = config_find_device(config, name, &error);

	return index >= 0 && strcmp(config->devices[index].name, name) == 0;
}

static void send_removed(sd_bus *bus, const char *path, const char *interface)
{
	/* By name, since sd-bus can no longer ask the object what it had. */
	sd_bus_emit_interfaces_removed(bus, path, "org.freedesktop.DBus.Peer",
				       "org.freedesktop.DBus.Introspectable",
				       "org.freedesktop.DBus.Properties", interface, NULL);
}

static void send_present(sd_bus *bus, const char *path, const char *interface, bool was_there)
{
	if (was_there)
		sd_bus_emit_properties_changed_strv(bus, path, interface, NULL);
	else
		sd_bus_emit_object_added(bus, path);
}

static void on_reloaded(void *userdata, const struct config *old)
{
	struct announcer *announcer = userdata;
	const struct config *new = announcer->server->service->config;
	sd_bus *bus = announcer->server->bus;

	for (size_t i = 0; i < old->n_lights; i++)
		if (!has_light(new, old->lights[i].name))
			send_removed(bus, object_path(LIGHTS_PATH, old->lights[i].name).text,
				     LIGHT_INTERFACE);
	for (size_t i = 0; i < old->n_devices; i++)
		if (!has_device(new, old->devices[i].name))
			send_removed(bus, object_path(DEVICES_PATH, old->devices[i].name).text,
				     DEVICE_INTERFACE);

	for (size_t i = 0; i < new->n_devices; i++)
		send_present(bus, object_path(DEVICES_PATH, new->devices[i].name).text,
			     DEVICE_INTERFACE, has_device(old, new->devices[i].name));
	for (size_t i = 0; i < new->n_lights; i++)
		send_present(bus, object_path(LIGHTS_PATH, new->lights[i].name).text,
			     LIGHT_INTERFACE, has_light(old, new->lights[i].name));
	send_scenes(announcer);
	send_present(bus, ROOT_PATH, MANAGER_INTERFACE, true);
}

static void on_device_changed(void *userdata, const struct slot *slot)
{
	struct announcer *announcer = userdata;

	sd_bus_emit_properties_changed(announcer->server->bus,
				       object_path(DEVICES_PATH, slot->config->name).text,
				       DEVICE_INTERFACE, "State", "Error", NULL);
}

static void on_key(void *userdata, const struct slot *slot, const char *name, bool pressed)
{
	struct announcer *announcer = userdata;

	sd_bus_emit_signal(announcer->server->bus,
			   object_path(DEVICES_PATH, slot->config->name).text, DEVICE_INTERFACE,
			   "Key", "sb", name, (int)pressed);
}

int announcer_new(struct server *server, struct announcer **ret)
{
	CLEANUP(freep) struct announcer *announcer = NEW(struct announcer, 1);

	TRY(sd_event_add_time(server->service->event, &announcer->timer, CLOCK_BOOTTIME, NEVER,
			      MSEC, on_timer, announcer));
	sd_event_source_set_enabled(announcer->timer, SD_EVENT_OFF);

	announcer->server = server;
	announcer->listener = (struct service_listener){
		.layer_ended = on_layer_ended,
		.layers_changed = on_layers_changed,
		.settled = on_settled,
		.reloaded = on_reloaded,
		.device_changed = on_device_changed,
		.key = on_key,
		.userdata = announcer,
	};
	server->service->listener = &announcer->listener;
	*ret = TAKE(announcer);
	return 0;
}

void announcer_free(struct announcer *announcer)
{
	if (!announcer)
		return;
	sd_event_source_unref(announcer->timer);
	free(announcer->endings);
	free(announcer->changed);
	free(announcer);
}
