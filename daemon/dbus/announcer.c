/* SPDX-License-Identifier: MIT */
#include "dbus/announcer.h"

#include <string.h>

#include "base/memory.h"
#include "dbus/message.h"
#include "dbus/throttle.h"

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
	sd_bus *bus;
	const struct service *service;
	const struct clients *clients;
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

		sd_bus_emit_signal(announcer->bus, object_path(CONFIG_LIGHTS, ending->light).text,
				   LIGHT_INTERFACE, "LayerEnded", "tss", ending->id, ending->name,
				   reasons[ending->reason]);
	}
	free(TAKE(announcer->endings));
	announcer->n_endings = 0;
}

static void send_scenes(struct announcer *announcer)
{
	const struct service *service = announcer->service;
	bool changed = false;

	for (size_t i = 0; i < service->config->n_scenes; i++) {
		bool active = engine_scene_is_active(service->engine, &service->config->scenes[i]);

		changed |= active != announcer->active_scenes[i];
		announcer->active_scenes[i] = active;
	}
	if (changed)
		sd_bus_emit_properties_changed(announcer->bus, ROOT_PATH, MANAGER_INTERFACE,
					       "ActiveScenes", NULL);
}

static void send_layers(struct announcer *announcer)
{
	const struct config *config = announcer->service->config;
	struct error error;

	for (size_t i = 0; i < announcer->n_changed; i++) {
		int index = config_find_light(config, announcer->changed[i].name, &error);

		if (index >= 0)
			sd_bus_emit_properties_changed(
				announcer->bus,
				object_path(CONFIG_LIGHTS, config->lights[index].name).text,
				LIGHT_INTERFACE, "Layers", NULL);
	}
	free(TAKE(announcer->changed));
	announcer->n_changed = 0;
}

static void flush(void *userdata)
{
	struct announcer *announcer = userdata;
	usec_t now = loop_now().clock;

	send_endings(announcer);
	if (announcer->n_changed == 0)
		return;

	/* A new layer is announced with its owner, if the bus names that within the interval. */
	if (now < announcer->next_layers || bus_is_congested(announcer->bus) ||
	    (clients_pending(announcer->clients) && !announcer->overdue)) {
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

static int on_timer(sd_event_source *source, uint64_t time, void *userdata)
{
	struct announcer *announcer = userdata;

	announcer->overdue = true;
	flush(announcer);
	return 0;
}

/* Names that differ in letter case alone have different paths. */
static bool has_object(const struct config *config, enum config_list list, const char *name)
{
	int index = config_find(config, list, name, NULL);

	return index >= 0 && strcmp(config_name(config, list, index), name) == 0;
}

static void send_removed(sd_bus *bus, const struct config *old, const struct config *new,
			 enum config_list list, const char *interface)
{
	const char *name;

	/* By name, since sd-bus can no longer ask the object what it had. */
	for (size_t i = 0; (name = config_name(old, list, i)); i++)
		if (!has_object(new, list, name))
			sd_bus_emit_interfaces_removed(
				bus, object_path(list, name).text, "org.freedesktop.DBus.Peer",
				"org.freedesktop.DBus.Introspectable",
				"org.freedesktop.DBus.Properties", interface, NULL);
}

static void send_present(sd_bus *bus, const struct config *old, const struct config *new,
			 enum config_list list, const char *interface)
{
	const char *name;

	for (size_t i = 0; (name = config_name(new, list, i)); i++) {
		if (has_object(old, list, name))
			sd_bus_emit_properties_changed_strv(bus, object_path(list, name).text,
							    interface, NULL);
		else
			sd_bus_emit_object_added(bus, object_path(list, name).text);
	}
}

static void on_reloaded(void *userdata, const struct config *old)
{
	struct announcer *announcer = userdata;
	const struct config *new = announcer->service->config;

	send_removed(announcer->bus, old, new, CONFIG_LIGHTS, LIGHT_INTERFACE);
	send_removed(announcer->bus, old, new, CONFIG_DEVICES, DEVICE_INTERFACE);
	send_present(announcer->bus, old, new, CONFIG_DEVICES, DEVICE_INTERFACE);
	send_present(announcer->bus, old, new, CONFIG_LIGHTS, LIGHT_INTERFACE);
	send_scenes(announcer);
	sd_bus_emit_properties_changed_strv(announcer->bus, ROOT_PATH, MANAGER_INTERFACE, NULL);
}

static void on_device_changed(void *userdata, const struct device *device)
{
	struct announcer *announcer = userdata;

	sd_bus_emit_properties_changed(announcer->bus,
				       object_path(CONFIG_DEVICES, device->name).text,
				       DEVICE_INTERFACE, "State", "Error", NULL);
}

static void on_key(void *userdata, const struct device *device, const char *name, bool pressed)
{
	struct announcer *announcer = userdata;

	sd_bus_emit_signal(announcer->bus, object_path(CONFIG_DEVICES, device->name).text,
			   DEVICE_INTERFACE, "Key", "sb", name, (int)pressed);
}

int announcer_new(sd_bus *bus, struct service *service, const struct clients *clients,
		  struct announcer **ret)
{
	CLEANUP(freep) struct announcer *announcer = NEW(struct announcer, 1);

	TRY(sd_event_add_time(service->event, &announcer->timer, CLOCK_BOOTTIME, NEVER, MSEC,
			      on_timer, announcer));
	sd_event_source_set_enabled(announcer->timer, SD_EVENT_OFF);

	announcer->bus = bus;
	announcer->service = service;
	announcer->clients = clients;
	announcer->listener = (struct service_listener){
		.layer_ended = on_layer_ended,
		.layers_changed = on_layers_changed,
		.settled = flush,
		.reloaded = on_reloaded,
		.device_changed = on_device_changed,
		.key = on_key,
		.userdata = announcer,
	};
	service->listener = &announcer->listener;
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
