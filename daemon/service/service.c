/* SPDX-License-Identifier: MIT */
#include "service/service.h"

#include <inttypes.h>
#include <string.h>
#include <systemd/sd-daemon.h>

#include "base/log.h"
#include "base/memory.h"
#include "service/kernel-layer.h"
#include "service/loop.h"
#include "service/slot.h"
#include "service/store.h"
#include "service/stream.h"
#include "system/sleep.h"
#include "system/wall-clock.h"

/* A transfer that is under way may hold the exit up for its 1 s timeout more: 3 s in all. */
#define STOP_TIME (1800 * MSEC)

struct instant service_now(void)
{
	return (struct instant){ usec_now(CLOCK_BOOTTIME), usec_now(CLOCK_REALTIME) };
}

static void on_layer_ended(void *userdata, const struct layer *layer, enum end_reason reason)
{
	struct service *service = userdata;

	stream_layer_ended(service, layer);
	service->listener->layer_ended(service->listener->userdata, layer, reason);
}

static void on_layers_changed(void *userdata, struct light *light)
{
	struct service *service = userdata;

	service->unsettled = true;
	service->listener->layers_changed(service->listener->userdata, light);
}

static void on_wall_clock_changed(void *userdata)
{
	struct service *service = userdata;

	engine_redraw(service->engine);
	service_commit(service);
}

/* The rest of a change, which no frame needs to wait for. Returns whether there was one. */
static bool settle(struct service *service)
{
	if (!service->unsettled)
		return false;
	service->unsettled = false;
	if (!engine_follows_wall_clock(service->engine))
		wall_clock_watch_free(TAKE(service->wall_clock_watch));
	else if (!service->wall_clock_watch)
		service->wall_clock_watch =
			wall_clock_watch_new(service->event, on_wall_clock_changed, service);
	store_changed(service->store);
	service->listener->settled(service->listener->userdata);
	return true;
}

static void send_frames(struct service *service, struct instant now)
{
	usec_t next = engine_tick(service->engine, now);
	size_t n_devices = service->config->n_devices;

	if (!service->asleep) {
		for (size_t i = 0; i < n_devices; i++)
			slot_post(service->slots[i], &service->engine->frames[i]);
		for (size_t i = 0; i < n_devices; i++)
			device_flush(service->slots[i]->device);
	}
	loop_set_timer(service->loop, service->asleep ? engine_next_event(service->engine) : next);
}

void service_commit_at(struct service *service, struct instant now)
{
	send_frames(service, now);
	settle(service);
}

void service_commit(struct service *service)
{
	service_commit_at(service, service_now());
}

static bool on_timer(void *userdata)
{
	send_frames(userdata, service_now());
	return settle(userdata);
}

static void notify_status(const struct service *service, const char *first)
{
	const struct config *config = service->config;
	const struct slot *failed = NULL;

	for (size_t i = 0; i < config->n_devices && !failed; i++)
		if (device_state(service->slots[i]->device) == DEVICE_FAILED)
			failed = service->slots[i];

	if (failed)
		sd_notifyf(0, "%sSTATUS=%s has failed: %s", first, failed->config->name,
			   device_error(failed->device));
	else if (config->n_devices == 0)
		sd_notifyf(0, "%sSTATUS=No device is configured; see ledd.conf(5)", first);
	else
		sd_notifyf(0, "%sSTATUS=%zu light%s on %zu device%s", first, config->n_lights,
			   config->n_lights == 1 ? "" : "s", config->n_devices,
			   config->n_devices == 1 ? "" : "s");
}

void service_device_changed(struct service *service, const struct slot *slot, bool health_changed)
{
	service->listener->device_changed(service->listener->userdata, slot);
	if (!health_changed)
		return;

	notify_status(service, "");
	engine_device_changed(service->engine, slot->index);
	service_commit(service);
}

char *service_why_hidden(const struct service *service, const struct layer *layer)
{
	const struct light *light = layer->light;

	if (layer->cover)
		return xasprintf("it is covered by the layer '%s' (priority %u%s%s)",
				 layer->cover->name, layer->cover->priority,
				 *layer->cover->owner.program ? ", from " : "",
				 layer->cover->owner.program);
	if (layer->animation->layer.opacity == 0)
		return xstrdup("its opacity is 0");
	if (light->brightness == 0)
		return xstrdup("the light's brightness is 0");
	if (service->engine->brightness == 0)
		return xstrdup("the brightness of all lights is 0");

	for (size_t i = 0; i < service->config->n_devices; i++) {
		const struct slot *slot = service->slots[i];

		if (device_state(slot->device) == DEVICE_FAILED && layer_uses_device(layer, i))
			return xasprintf("the device %s has failed: %s", slot->config->name,
					 device_error(slot->device));
		if (*slot->identifier && layer_uses_device(layer, i))
			return xasprintf("the device %s is being identified", slot->config->name);
	}
	return NULL;
}

/* Gives each device the last frame that it gets before a sleep or a stop. */
static void post_final_scene(struct service *service, const struct final_scene *final_scene)
{
	struct engine *still = NULL;

	if (!final_scene->keep)
		still = engine_new_still(service->engine, final_scene->scene, service_now().wall);
	for (size_t i = 0; i < service->config->n_devices; i++)
		device_post(service->slots[i]->device,
			    (still ? still : service->engine)->frames[i].outputs);
	if (still)
		engine_free(still);
}

void service_device_parked(struct service *service)
{
	for (size_t i = 0; i < service->config->n_devices; i++)
		if (!device_is_parked(service->slots[i]->device))
			return;
	sleep_watch_release(service->sleep_watch);
}

static void park(struct service *service)
{
	post_final_scene(service, &service->config->on_sleep);
	for (size_t i = 0; i < service->config->n_devices; i++)
		device_park(service->slots[i]->device);
	if (service->config->n_devices == 0)
		sleep_watch_release(service->sleep_watch);
}

static void on_sleep(bool asleep, void *userdata)
{
	struct service *service = userdata;

	log_debug(asleep ? "the system is going to sleep" : "the system has woken");
	service->asleep = asleep;
	for (size_t i = 0; i < service->config->n_devices; i++)
		service->engine->frames[i].changed = true;
	engine_redraw(service->engine);
	service_commit(service);

	if (asleep)
		park(service);
	for (size_t i = 0; !asleep && i < service->config->n_devices; i++)
		device_resume(service->slots[i]->device);
}

struct service *service_new(sd_event *event, struct config *config,
			    const struct service_options *options)
{
	struct service *service = NEW(struct service, 1);

	service->options = *options;
	service->event = event;
	service->config = config;
	service->light_listener =
		(struct light_listener){ on_layer_ended, on_layers_changed, service };
	service->engine = engine_new(config, &service->light_listener);
	return service;
}

static void play_start_scenes(struct service *service)
{
	const struct owner owner = { .program = "ledd" };
	const struct instant now = service_now();
	struct error error;

	for (size_t i = 0; i < service->config->n_start; i++) {
		const struct scene_config *scene = service->config->start[i];

		if (engine_activate(service->engine, scene, NULL, &owner, now, &error) < 0)
			log_warning("cannot start the scene %s: %s", scene->name, error.message);
	}
}

int service_start(struct service *service, sd_bus *bus, struct error *error)
{
	int r;

	r = loop_new(service->event, on_timer, service, &service->loop, error);
	if (r >= 0)
		r = store_new(service, bus, &service->store, error);
	if (r >= 0)
		r = pool_new(service->event, service->options.simulate, &slot_listener,
			     &service->pool, error);
	if (r < 0)
		return r;

	if (!store_restore(service->store))
		play_start_scenes(service);
	slots_update(service, NULL);
	service->unsettled = true;
	service_commit(service);

	kernel_layers_update(service);
	r = sleep_watch_new(bus, on_sleep, service, &service->sleep_watch, error);
	if (r >= 0)
		notify_status(service, "READY=1\n");
	return r;
}

int service_reload(struct service *service, struct error *error)
{
	struct config *old = service->config;
	int r;

	sd_notifyf(0, "RELOADING=1\nMONOTONIC_USEC=%" PRIu64, usec_now(CLOCK_MONOTONIC));
	r = config_load(service->options.config_path, &service->config, error);
	if (r < 0) {
		log_error("%s (not reloaded)", error->message);
	} else {
		engine_reconfigure(service->engine, service->config, service_now());
		slots_update(service, old);
		kernel_layers_update(service);
		service->unsettled = true;
		service_commit(service);
		if (service->asleep)
			park(service);
		service->listener->reloaded(service->listener->userdata, old);
		config_free(old);
		log_info("reloaded %s", service->options.config_path);
	}
	notify_status(service, "READY=1\n");
	return r;
}

bool service_stop(struct service *service, bool keep)
{
	usec_t deadline = usec_now(CLOCK_MONOTONIC) + STOP_TIME;
	bool finished = true;

	sd_notify(0, "STOPPING=1");
	if (service->slots) {
		engine_redraw(service->engine);
		engine_tick(service->engine, service_now());
		post_final_scene(service, keep ? &(struct final_scene){ .keep = true }
					       : &service->config->on_stop);
		for (size_t i = 0; i < service->config->n_devices; i++)
			slot_free(service->slots[i], false);
	}
	if (service->store)
		finished &= store_close(service->store, deadline);
	if (service->pool)
		finished &= pool_drain(service->pool, deadline);

	streams_free(service);
	kernel_layers_free(service);
	sleep_watch_free(service->sleep_watch);
	wall_clock_watch_free(service->wall_clock_watch);
	loop_free(service->loop);
	engine_free(service->engine);
	config_free(service->config);
	free(service->slots);
	free(service);
	return finished;
}
