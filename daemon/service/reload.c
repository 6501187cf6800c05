/* SPDX-License-Identifier: MIT */
/*
 * Loads a new configuration, on request or when the kernel's events say that LEDs have come or
 * gone. Discovery reads sysfs, which can block for as long as an LED's bus does, so a task does the
 * loading. Only one task runs at a time, and nothing else replaces the configuration that the task
 * reads.
 */
#include <inttypes.h>
#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/task.h"
#include "config/discovered.h"
#include "service/internal.h"
#include "system/notify.h"
#include "system/uevent.h"

/* A line display has no event of its own, but the chip that holds it has. */
#define SUBSYSTEMS "leds i2c spi platform"

/* A gamepad's LEDs come one by one, and udev sets their permissions after that. */
#define SETTLE_TIME (200 * MSEC)

#define MAX_REQUESTS 64

struct request {
	reload_handler *done;
	void *userdata;
};

struct reloader {
	struct service *service;
	bool discovers, stopping;
	struct uevent_watch *watch;
	struct loop_timer timer; /* for the next task */
	struct request *requests;
	size_t n_requests;
	bool hot_plugged; /* since the last task began */

	/* The task, and what belongs to it until it is done. */
	struct task *task;
	const struct config *before;
	const char *path;
	size_t n_served; /* the first requests; with none, the task only discovers again */
	struct config *loaded;
	struct error error;
};

static void on_uevent(void *userdata)
{
	struct reloader *reloader = userdata;

	reloader->hot_plugged = true;
	if (!reloader->timer.pending)
		loop_timer_set_after(&reloader->timer, SETTLE_TIME);
}

static void follow_hot_plugs(struct reloader *reloader)
{
	const struct service *service = reloader->service;

	if (!service->config->discovers) {
		uevent_watch_free(TAKE(reloader->watch));
		reloader->hot_plugged = false;
	} else if (!reloader->discovers) {
		reloader->watch = uevent_watch_new(service->loop, SUBSYSTEMS, "ACTION=change",
						   on_uevent, reloader);
		/* An LED may have come since the configuration was read. */
		on_uevent(reloader);
	}
	reloader->discovers = service->config->discovers;
}

static void log_missing(const struct config *from, const struct config *in, const char *what)
{
	for (size_t i = 0; i < from->n_lights; i++)
		if (config_find_light(in, from->lights[i].name, NULL) < 0)
			log_info("the light %s has %s", from->lights[i].name, what);
}

static void answer(struct reloader *reloader, size_t count, const struct error *error)
{
	FOREACH(request, reloader->requests, count)
		if (request->done)
			request->done(request->userdata, error);
	reloader->n_requests -= count;
	if (count > 0)
		memmove(reloader->requests, reloader->requests + count,
			reloader->n_requests * sizeof(struct request));
}

static void load(void *userdata)
{
	struct reloader *reloader = userdata;

	if (reloader->n_served > 0)
		config_reload(reloader->path, reloader->before, &reloader->loaded,
			      &reloader->error);
	else
		reloader->loaded = config_rediscover(reloader->before);
}

static void on_loaded(void *userdata)
{
	struct reloader *reloader = userdata;
	struct service *service = reloader->service;
	struct config *config = TAKE(reloader->loaded);

	reloader->task = NULL;
	if (reloader->stopping) {
		config_free(config);
		return;
	}
	if (config && reloader->n_served == 0) {
		log_missing(service->config, config, "gone");
		log_missing(config, service->config, "come");
	}
	if (config) {
		service_set_config(service, config, reloader->n_served == 0);
		follow_hot_plugs(reloader);
	}
	if (reloader->n_served > 0) {
		if (config)
			log_info("reloaded %s", reloader->path);
		else
			log_error("%s (not reloaded)", reloader->error.message);
		service_notify_status(service, "READY=1\n");
		answer(reloader, reloader->n_served, config ? NULL : &reloader->error);
	}
	if (reloader->n_requests > 0 || (reloader->hot_plugged && !reloader->timer.pending))
		loop_timer_set(&reloader->timer, 0);
}

static void start_task(void *userdata)
{
	struct reloader *reloader = userdata;
	struct service *service = reloader->service;
	int r;

	if (reloader->task || (reloader->n_requests == 0 && !reloader->hot_plugged))
		return;
	reloader->before = service->config;
	reloader->n_served = reloader->n_requests;
	/* A reload may fail, so it does not stand in for a hot-plug. */
	if (reloader->n_served > 0)
		notify(service->notifier, "RELOADING=1\nMONOTONIC_USEC=%" PRIu64,
		       usec_now(CLOCK_MONOTONIC));
	else
		reloader->hot_plugged = false;

	r = task_start(service->loop, "ledd-load", load, on_loaded, reloader, &reloader->task);
	if (r < 0) {
		error_format(&reloader->error, NULL, "cannot start to load: %s", strerror(-r));
		on_loaded(reloader);
	} else if (reloader->n_served > 0) {
		/* Unless the task blocks, whatever is asked after a reload sees its result. */
		task_wait(reloader->task);
	}
}

void service_reload(struct service *service, reload_handler *done, void *userdata)
{
	struct reloader *reloader = service->reloader;
	struct error error;

	if (reloader->n_requests < MAX_REQUESTS) {
		*APPEND(reloader->requests, reloader->n_requests) =
			(struct request){ done, userdata };
		if (reloader->task)
			task_wait(reloader->task);
		start_task(reloader);
	} else if (done) {
		error_format(&error, NULL,
			     "an earlier reload is still waiting for a file or an LED");
		done(userdata, &error);
	}
}

struct reloader *reloader_new(struct service *service)
{
	struct reloader *reloader = NEW(struct reloader, 1);

	reloader->service = service;
	reloader->path = service->options.config_path;
	reloader->timer = (struct loop_timer){ service->loop, start_task, reloader };
	follow_hot_plugs(reloader);
	return reloader;
}

bool reloader_close(struct reloader *reloader)
{
	if (!reloader)
		return true;
	reloader->stopping = true;
	answer(reloader, reloader->n_requests, &(struct error){ "ledd is stopping" });
	uevent_watch_free(reloader->watch);
	loop_timer_set(&reloader->timer, NEVER);
	if (reloader->task && !task_wait(reloader->task))
		return false;
	free(reloader->requests);
	free(reloader);
	return true;
}
