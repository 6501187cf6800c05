/* SPDX-License-Identifier: MIT */
/*
 * The running daemon, less its D-Bus face: it gives the engine its clock and timer, carries frames
 * to the devices, and sees to reload, sleep and stop.
 */
#pragma once

#include "base/loop.h"
#include "device/devices.h"
#include "engine/scenes.h"
#include "system/bus.h"

struct service_options {
	const char *config_path;
	const char *state_directory;   /* or NULL */
	const char *runtime_directory; /* or NULL */
	bool simulate;
};

/* What clients may want to hear of. None of these may change the service. */
struct service_listener {
	/* These two come in the middle of a change; `settled` follows once its frames have left. */
	void (*layer_ended)(void *userdata, const struct layer *layer, enum end_reason reason);
	void (*layers_changed)(void *userdata, const struct light *light);
	void (*settled)(void *userdata);

	/* The earlier configuration lasts until this returns. */
	void (*reloaded)(void *userdata, bool hot_plug);
	void (*device_changed)(void *userdata, const struct device *device);
	void (*key)(void *userdata, const struct device *device, const char *name, bool pressed);
	void *userdata;
};

struct service {
	struct service_options options;
	struct loop *loop;
	const struct service_listener *listener;
	struct config *config;
	struct engine *engine;
	struct light_listener light_listener;
	struct scenes scenes;
	struct devices *devices;
	struct device_listener device_listener;

	struct loop_timer frame_timer, settle_timer;
	bool unsettled; /* layers have changed since the last service_commit() */
	bool unstepped; /* or since the last automation_step() */
	bool asleep;

	struct notifier *notifier;
	struct automation *automation;
	struct store *store;
	struct stream *streams;
	struct uled_layer *uled_layers;
	struct hotplug *hotplug;
	struct sleep_watch *sleep_watch;
	struct wall_clock_watch *wall_clock_watch, *resume_watch;
};

/* Takes the configuration over. No chip is touched before service_start(). */
struct service *service_new(struct loop *loop, struct config *config,
			    const struct service_options *options);

/* Brings back the saved state, or else plays the start scenes, and sends the first frames. */
int service_start(struct service *service, sd_bus *bus, struct error *error);

/*
 * Leaves the lights as on-stop says, or with `keep` as they are, and frees the service. Returns
 * false if a thread is stuck on a bus or a disk.
 */
bool service_stop(struct service *service, bool keep);

/* All or nothing. */
int service_reload(struct service *service, struct error *error);

/* To be called after any change to the engine: sends what is due, and arms the timer. */
void service_commit(struct service *service);
void service_commit_at(struct service *service, struct instant now);
/* The same, but once the present handler of the event loop has returned. */
void service_commit_soon(struct service *service);

/* Why a layer cannot be seen, for the caller to free; NULL if it can. */
char *service_why_hidden(const struct service *service, const struct layer *layer);

/* As device_identify(). A commit must follow. */
int service_identify(struct service *service, struct device *device, const char *output,
		     const char *sender, struct error *error);
