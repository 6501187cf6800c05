/* SPDX-License-Identifier: MIT */
/* Turns what the service reports into signals, after the frames of the change have left. */
#include <string.h>

#include "dbus/internal.h"
#include "variables/variables.h"

/* Each signal holds all layers of a light, so a burst of changes is merged to this rate. */
#define LAYERS_INTERVAL (20 * MSEC)
/* The rate for a light whose layers stay the same but for their options, as with a meter. */
#define READINGS_INTERVAL SEC
/* How long the news of ended layers waits for a connection, as at the start. */
#define ENDINGS_KEPT (5 * SEC)
#define VARIABLES_INTERVAL (100 * MSEC)
/* The timer waits this much longer, since a meter's next value wakes ledd anyway. */
#define VARIABLES_SLACK (25 * MSEC)
/* A limit, so that frames are still drawn while many lights are announced. */
#define LIGHTS_A_TURN 32

struct ending {
	char light[NAME_SIZE], name[NAME_SIZE];
	uint64_t id;
	enum end_reason reason;
};

struct announced_light {
	bool changed;
	bool deferred;	/* only options have changed, and the last signal is too recent */
	uint64_t stack; /* stack_digest() at the last signal */
	usec_t time;	/* of the last signal */
};

struct announcer {
	sd_bus *bus; /* sd-bus refuses to emit a signal on NULL */
	const struct bus_watch *watch;
	const struct service *service;
	const struct clients *clients;
	struct service_listener listener;
	struct ending *endings;
	size_t n_endings;
	const struct config *config;	/* whose objects have been announced */
	struct announced_light *lights; /* as config->lights */
	size_t n_changed, next_light;
	bool active_scenes[LIMIT_SCENES], stopped_scenes[LIMIT_SCENES];
	struct loop_timer timer, deferred_timer;
	usec_t next_layers;
	bool overdue;
	bool sent_layers; /* in this round of the lights */

	unsigned variables; /* variables_serial() at the last signal */
	struct loop_timer variables_timer;
	usec_t next_variables;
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

static void mark_changed(struct announcer *announcer, size_t index)
{
	announcer->n_changed += !announcer->lights[index].changed;
	announcer->lights[index].changed = true;
}

static void on_layers_changed(void *userdata, const struct light *light)
{
	struct announcer *announcer = userdata;
	int index = config_find_light(announcer->config, light->config->name, NULL);

	if (index >= 0)
		mark_changed(announcer, (size_t)index);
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
	bool active_changed = false, stopped_changed = false;

	for (size_t i = 0; i < service->config->n_scenes; i++) {
		bool active = scene_is_running(&service->scenes.items[i]);
		bool stopped = rule_is_stopped(&service->scenes.items[i].rule);

		active_changed |= active != announcer->active_scenes[i];
		stopped_changed |= stopped != announcer->stopped_scenes[i];
		announcer->active_scenes[i] = active;
		announcer->stopped_scenes[i] = stopped;
	}
	if (active_changed)
		sd_bus_emit_properties_changed(announcer->bus, ROOT_PATH, MANAGER_INTERFACE,
					       "ActiveScenes", NULL);
	if (stopped_changed)
		sd_bus_emit_properties_changed(announcer->bus, ROOT_PATH, MANAGER_INTERFACE,
					       "StoppedScenes", NULL);
}

static void send_variables(void *userdata)
{
	struct announcer *announcer = userdata;
	unsigned serial = variables_serial(announcer->service->variables);
	usec_t now;

	if (!announcer->bus || serial == announcer->variables)
		return;
	now = usec_now(CLOCK_BOOTTIME);
	if (bus_watch_is_congested(announcer->watch))
		announcer->next_variables = now + VARIABLES_INTERVAL;
	if (now < announcer->next_variables) {
		loop_timer_set(&announcer->variables_timer,
			       announcer->next_variables + VARIABLES_SLACK);
		return;
	}
	loop_timer_set(&announcer->variables_timer, NEVER);
	announcer->variables = serial;
	announcer->next_variables = now + VARIABLES_INTERVAL;
	sd_bus_emit_properties_changed(announcer->bus, ROOT_PATH, MANAGER_INTERFACE, "Variables",
				       NULL);
}

static uint64_t mix(uint64_t digest, uint64_t value)
{
	return (digest ^ value) * 0x100000001b3;
}

/* A hash of all that clients see of a light's layers, except the options of scenes' layers. */
static uint64_t stack_digest(const struct service *service, const struct light *light)
{
	uint64_t digest = 1;

	for (size_t i = 0; i < light->n_layers; i++) {
		const struct layer *layer = light->layers[i];
		CLEANUP(freep) char *hidden = service_why_hidden(service, layer);
		const uint64_t fields[] = {
			layer->id,  layer->stage,     layer->priority,
			layer->end, layer->owner.pid, *layer->scene ? 0 : layer->start,
		};

		for (size_t j = 0; j < ARRAY_SIZE(fields); j++)
			digest = mix(digest, fields[j]);
		for (const char *c = hidden; c && *c; c++)
			digest = mix(digest, (unsigned char)*c);
	}
	return digest;
}

static void send_light(struct announcer *announcer, size_t index, usec_t now)
{
	const struct light *light = announcer->service->engine->lights[index];
	struct announced_light *announced = &announcer->lights[index];
	uint64_t stack = stack_digest(announcer->service, light);
	usec_t due = announced->time + READINGS_INTERVAL;

	announced->changed = false;
	announced->deferred = stack == announced->stack && now < due;
	if (announced->deferred) {
		if (!announcer->deferred_timer.pending || due < announcer->deferred_timer.due)
			loop_timer_set(&announcer->deferred_timer, due);
		return;
	}
	announced->stack = stack;
	announced->time = now;
	announcer->sent_layers = true;
	sd_bus_emit_properties_changed(announcer->bus,
				       object_path(CONFIG_LIGHTS, light->config->name).text,
				       LIGHT_INTERFACE, "Layers", "Fading", NULL);
}

/* Continues at next_light, which is 0 again after the last light. */
static void send_layers(struct announcer *announcer, usec_t now)
{
	const struct config *config = announcer->config;
	size_t i = announcer->next_light;

	for (size_t sent = 0; i < config->n_lights && sent < LIGHTS_A_TURN; i++) {
		if (!announcer->lights[i].changed)
			continue;
		announcer->n_changed--;
		sent++;
		send_light(announcer, i, now);
	}
	announcer->next_light = i < config->n_lights ? i : 0;
}

static void flush(void *userdata)
{
	struct announcer *announcer = userdata;
	usec_t now = loop_now().clock;

	if (!announcer->bus) {
		if (announcer->n_endings > 0 && !announcer->timer.pending)
			loop_timer_set(&announcer->timer, now + ENDINGS_KEPT);
		return;
	}
	send_variables(announcer);
	send_endings(announcer);
	/* A scene with nothing to show starts and ends with no change to any light. */
	if (announcer->n_changed == 0) {
		send_scenes(announcer);
		return;
	}

	/* A new layer is announced with its owner, if the bus names that within the interval. */
	if (now < announcer->next_layers || bus_watch_is_congested(announcer->watch) ||
	    (clients_pending(announcer->clients) && !announcer->overdue)) {
		if (!announcer->timer.pending)
			loop_timer_set(&announcer->timer, now + LAYERS_INTERVAL);
		return;
	}

	send_layers(announcer, now);
	loop_timer_set(&announcer->timer, announcer->n_changed > 0 ? now : NEVER);
	/* The other lights follow at once. A light that has changed again must wait. */
	if (announcer->n_changed > 0 && announcer->next_light > 0)
		return;
	announcer->overdue = false;
	announcer->next_light = 0;
	if (announcer->sent_layers)
		announcer->next_layers = now + LAYERS_INTERVAL;
	announcer->sent_layers = false;
	send_scenes(announcer);
}

static void on_timer(void *userdata)
{
	struct announcer *announcer = userdata;

	if (!announcer->bus)
		send_endings(announcer); /* which drops them */
	announcer->overdue = true;
	flush(announcer);
}

static void on_deferred_due(void *userdata)
{
	struct announcer *announcer = userdata;

	for (size_t i = 0; i < announcer->config->n_lights; i++)
		if (announcer->lights[i].deferred)
			mark_changed(announcer, i);
	flush(announcer);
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

static const struct chip_spec *first_spec(const struct config *config, enum config_list list,
					  size_t index)
{
	return config->devices[list == CONFIG_LIGHTS ? config->lights[index].maps->device : index]
		.spec;
}

/* After a hot-plug, an object that has the same hardware and the same layers needs no signal. */
static bool is_unchanged(const struct announcer *announcer, enum config_list list, size_t index)
{
	const struct config *old = announcer->config, *new = announcer->service->config;
	size_t before = (size_t)config_find(old, list, config_name(new, list, index), NULL);

	return args_equal(first_spec(old, list, before)->args,
			  first_spec(new, list, index)->args) &&
	       !(list == CONFIG_LIGHTS &&
		 (announcer->lights[before].changed || announcer->lights[before].deferred));
}

static void send_present(const struct announcer *announcer, bool hot_plug, enum config_list list,
			 const char *interface)
{
	const char *name;

	for (size_t i = 0; (name = config_name(announcer->service->config, list, i)); i++) {
		if (!has_object(announcer->config, list, name))
			sd_bus_emit_object_added(announcer->bus, object_path(list, name).text);
		else if (!hot_plug || !is_unchanged(announcer, list, i))
			sd_bus_emit_properties_changed_strv(
				announcer->bus, object_path(list, name).text, interface, NULL);
	}
}

static void on_reloaded(void *userdata, bool hot_plug)
{
	struct announcer *announcer = userdata;
	const struct config *old = announcer->config, *new = announcer->service->config;

	send_endings(announcer);
	send_removed(announcer->bus, old, new, CONFIG_LIGHTS, LIGHT_INTERFACE);
	send_removed(announcer->bus, old, new, CONFIG_DEVICES, DEVICE_INTERFACE);
	send_present(announcer, hot_plug, CONFIG_DEVICES, DEVICE_INTERFACE);
	send_present(announcer, hot_plug, CONFIG_LIGHTS, LIGHT_INTERFACE);
	send_scenes(announcer);
	sd_bus_emit_properties_changed_strv(announcer->bus, ROOT_PATH, MANAGER_INTERFACE, NULL);

	announcer->config = new;
	free(announcer->lights);
	announcer->lights = NEW(struct announced_light, new->n_lights);
	announcer->n_changed = announcer->next_light = 0;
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
	/* A retiring device has no object any more. */
	if (!device->retiring)
		sd_bus_emit_properties_changed(announcer->bus,
					       object_path(CONFIG_DEVICES, device->name).text,
					       DEVICE_INTERFACE, "Keys", NULL);
}

struct announcer *announcer_new(struct service *service, const struct clients *clients)
{
	struct announcer *announcer = NEW(struct announcer, 1);

	announcer->timer = (struct loop_timer){ service->loop, on_timer, announcer };
	announcer->deferred_timer =
		(struct loop_timer){ service->loop, on_deferred_due, announcer };
	announcer->lights = NEW(struct announced_light, service->config->n_lights);
	announcer->variables_timer =
		(struct loop_timer){ service->loop, send_variables, announcer };
	announcer->service = service;
	announcer->config = service->config;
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
	return announcer;
}

void announcer_set_bus(struct announcer *announcer, sd_bus *bus, const struct bus_watch *watch)
{
	announcer->bus = bus;
	announcer->watch = watch;
	loop_timer_set(&announcer->timer, NEVER);
	if (bus)
		flush(announcer);
}

void announcer_free(struct announcer *announcer)
{
	loop_timer_set(&announcer->deferred_timer, NEVER);
	free(announcer->lights);
	loop_timer_set(&announcer->timer, NEVER);
	loop_timer_set(&announcer->variables_timer, NEVER);
	free(announcer->endings);
	free(announcer);
}
