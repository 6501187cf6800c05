/* SPDX-License-Identifier: MIT */
#include "service/service.h"

#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "ledclass/ledclass.h"
#include "service/automation.h"
#include "service/internal.h"
#include "service/store.h"
#include "system/notify.h"
#include "system/sleep.h"
#include "system/wall-clock.h"

/* A transfer that is under way may hold the exit up for its 1 s timeout more: 3 s in all. */
#define STOP_TIME (1800 * MSEC)

static void on_layer_ended(void *userdata, const struct layer *layer, enum end_reason reason)
{
	struct service *service = userdata;

	scenes_layer_ended(&service->scenes, layer, reason);
	stream_layer_ended(&service->streams, layer);
	service->listener->layer_ended(service->listener->userdata, layer, reason);
}

static void on_layers_changed(void *userdata, struct light *light)
{
	struct service *service = userdata;

	if (service->scenes.following)
		service->followed = true;
	else
		service->unsettled = service->unstepped = true;
	service->listener->layers_changed(service->listener->userdata, light);
}

static void on_wall_clock_changed(void *userdata)
{
	struct service *service = userdata;

	engine_redraw(service->engine);
	service_commit(service);
}

/* Does the part of a commit that no frame needs to wait for: saving and announcing. */
static void settle(void *userdata)
{
	struct service *service = userdata;

	if (service->unsettled || service->followed) {
		if (!engine_follows_wall_clock(service->engine))
			wall_clock_watch_free(TAKE(service->wall_clock_watch));
		else if (!service->wall_clock_watch)
			service->wall_clock_watch =
				wall_clock_watch_new(service->loop, on_wall_clock_changed, service);
		(service->unsettled ? store_changed : store_readings_changed)(service->store);
	}
	service->unsettled = service->followed = false;
	service->listener->settled(service->listener->userdata);
}

static bool step_automation(struct service *service, struct instant now)
{
	bool changed = (service->unstepped || service->scenes.changed) &&
		       automation_step(service->automation, service->asleep, now);

	service->unsettled |= changed || service->scenes.changed;
	service->unstepped = service->scenes.changed = false;
	return changed;
}

/* When a tick ends a scene, the one that takes its place shows in the same frame. */
static usec_t tick(struct service *service, struct instant now)
{
	usec_t next;

	step_automation(service, now);
	do {
		next = engine_tick(service->engine, now);
		scenes_expire(&service->scenes, now);
	} while (step_automation(service, now));
	return MIN(service->asleep ? engine_next_event(service->engine) : next,
		   service->scenes.due);
}

static void send_frames(struct service *service, struct instant now)
{
	usec_t next = tick(service, now);
	size_t n_devices = service->config->n_devices;

	if (!service->asleep) {
		for (size_t i = 0; i < n_devices; i++) {
			struct frame *frame = &service->engine->frames[i];

			if (frame->changed)
				device_show(service->devices->configured[i], frame->outputs);
			frame->changed = false;
		}
		for (size_t i = 0; i < n_devices; i++)
			device_flush(service->devices->configured[i]);
	}
	loop_timer_set(&service->frame_timer, next);
}

void service_commit_at(struct service *service, struct instant now)
{
	service->unstepped = true;
	send_frames(service, now);
	settle(service);
}

void service_commit(struct service *service)
{
	service_commit_at(service, loop_now());
}

static void on_readings(void *service)
{
	service_commit(service);
}

void service_commit_soon(struct service *service)
{
	loop_timer_set(&service->frame_timer, 0);
}

/* Most frames give the bus nothing to send, so this timer is quiet and another one settles. */
static void on_frame_due(void *userdata)
{
	struct service *service = userdata;

	send_frames(service, loop_now());
	if (service->unsettled || service->followed)
		loop_timer_set(&service->settle_timer, 0);
}

void service_notify_status(const struct service *service, const char *first)
{
	const struct config *config = service->config;
	const struct device *failed = NULL;

	for (size_t i = 0; i < config->n_devices && !failed; i++)
		if (service->devices->configured[i]->state == DEVICE_FAILED)
			failed = service->devices->configured[i];

	if (failed)
		notify(service->notifier, "%sSTATUS=%s has failed: %s", first, failed->name,
		       failed->error);
	else if (config->n_devices == 0)
		notify(service->notifier, "%sSTATUS=No device is configured; see ledd.conf(5)",
		       first);
	else
		notify(service->notifier, "%sSTATUS=%zu light%s on %zu device%s", first,
		       config->n_lights, config->n_lights == 1 ? "" : "s", config->n_devices,
		       config->n_devices == 1 ? "" : "s");
}

static void on_device_changed(void *userdata, const struct device *device, bool health_changed)
{
	struct service *service = userdata;

	service->listener->device_changed(service->listener->userdata, device);
	if (!health_changed)
		return;
	service_notify_status(service, "");
	engine_device_changed(service->engine, device->index);
	keys_update_sensors(service);
	service_commit(service);
}

/* Gives each device the last frame that it gets before a sleep or a stop. */
static void send_final_scene(struct service *service, const struct final_scene *final_scene)
{
	struct engine *still = NULL;

	if (!final_scene->keep)
		still = scenes_new_still(&service->scenes,
					 automation_filter(service->automation, final_scene->scene),
					 loop_now().wall);
	for (size_t i = 0; i < service->config->n_devices; i++)
		device_send(service->devices->configured[i],
			    (still ? still : service->engine)->frames[i].outputs);
	if (still)
		engine_free(still);
}

static void on_all_parked(void *userdata)
{
	const struct service *service = userdata;

	if (service->sleep_watch)
		sleep_watch_release(service->sleep_watch);
}

static void park(struct service *service)
{
	send_final_scene(service, &service->config->on_sleep);
	devices_park(service->devices);
}

static void on_sleep(bool asleep, void *userdata)
{
	struct service *service = userdata;

	log_debug(asleep ? "the system is going to sleep" : "the system has woken");
	service->asleep = asleep;
	if (!asleep)
		automation_resume(service->automation);
	for (size_t i = 0; i < service->config->n_devices; i++)
		service->engine->frames[i].changed = true;
	engine_redraw(service->engine);
	service_commit(service);

	if (asleep)
		park(service);
	else
		devices_resume(service->devices);
}

/* With no logind, nobody announces a sleep, and the chips may have lost their power in it. */
static void on_resumed(void *userdata)
{
	struct service *service = userdata;

	if (!service->asleep)
		on_sleep(false, service);
}

void service_set_config(struct service *service, struct config *config, bool hot_plug)
{
	struct config *old = service->config;

	service->config = config;
	store_reconfigure(service->store, config, loop_now());
	devices_update(service->devices, config);
	keys_update_sensors(service);
	uled_layers_update(service);
	service->unsettled = service->unstepped = true;
	send_frames(service, loop_now());
	if (service->asleep)
		park(service);
	service->listener->reloaded(service->listener->userdata, hot_plug);
	settle(service);
	config_free(old);
	service_notify_status(service, "");
}

struct service *service_new(struct loop *loop, struct config *config,
			    const struct service_options *options)
{
	struct service *service = NEW(struct service, 1);

	service->options = *options;
	service->loop = loop;
	service->frame_timer = (struct loop_timer){ loop, on_frame_due, service, .quiet = true };
	service->settle_timer = (struct loop_timer){ loop, settle, service };
	service->notifier = notifier_new(loop);
	service->config = config;
	service->light_listener =
		(struct light_listener){ on_layer_ended, on_layers_changed, service };
	service->device_listener =
		(struct device_listener){ on_device_changed, keys_on_key, on_all_parked, service };
	service->engine = engine_new(config, &service->light_listener);
	scenes_init(&service->scenes, service->engine);
	return service;
}

int service_start(struct service *service, sd_bus *bus, struct error *error)
{
	int r;

	service->keys = keys_new(service->options.runtime_directory);
	service->variables = variables_new(service->loop, service->options.runtime_directory,
					   service->options.state_directory);
	service->automation = automation_new(service->loop, &service->scenes, service->variables,
					     on_readings, service);
	service->store =
		store_new(service->loop, &service->scenes, service->automation, bus,
			  service->options.runtime_directory, service->options.state_directory);
	r = devices_new(service->loop, service->options.simulate, &service->device_listener,
			&service->devices, error);
	if (r < 0)
		return r;

	store_restore(service->store);
	if (!service->options.simulate)
		backups_open(service->options.runtime_directory);
	devices_update(service->devices, service->config);
	service->unsettled = true;
	service_commit(service);
	keys_wait(service);

	uled_layers_update(service);
	service->reloader = reloader_new(service);
	service->resume_watch = wall_clock_watch_resume(service->loop, on_resumed, service);
	service_notify_status(service, "READY=1\n");
	return 0;
}

bool service_join_bus(struct service *service, sd_bus *bus)
{
	bool same = store_set_bus(service->store, bus);

	service->sleep_watch = sleep_watch_new(service->loop, bus, on_sleep, service);
	/* The sensors that ask systemd have had no bus either. */
	if (!same)
		automation_resume(service->automation);
	return same;
}

void service_leave_bus(struct service *service)
{
	service_announce_keys(service, false);
	sleep_watch_free(TAKE(service->sleep_watch));
	/* logind could no longer announce the resume. */
	if (service->asleep)
		on_sleep(false, service);
}

bool service_stop(struct service *service, bool keep)
{
	usec_t deadline = usec_now(CLOCK_MONOTONIC) + STOP_TIME;
	bool finished = true, saved = true, loaded;

	notify(service->notifier, "STOPPING=1");
	if (service->store)
		store_flush(service->store);
	if (service->devices) {
		engine_redraw(service->engine);
		engine_tick(service->engine, loop_now());
		send_final_scene(service, keep ? &(struct final_scene){ .keep = true }
					       : &service->config->on_stop);
		finished = devices_close(service->devices, deadline);
	}
	if (service->store)
		saved = store_close(service->store, deadline);
	saved &= keys_close(service->keys, MAX(deadline, usec_now(CLOCK_MONOTONIC) + 100 * MSEC));
	saved &= variables_close(service->variables, deadline);
	finished = finished && backups_close() && saved;

	loaded = reloader_close(service->reloader);
	automation_free(service->automation);
	streams_free(&service->streams);
	uled_layers_free(service->uled_layers);
	sleep_watch_free(service->sleep_watch);
	wall_clock_watch_free(service->wall_clock_watch);
	wall_clock_watch_free(service->resume_watch);
	notifier_free(service->notifier);
	scenes_finish(&service->scenes);
	engine_free(service->engine);
	loop_timer_set(&service->frame_timer, NEVER);
	loop_timer_set(&service->settle_timer, NEVER);
	if (loaded)
		config_free(service->config);
	free(service);
	return finished && loaded;
}
