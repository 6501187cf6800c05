/* SPDX-License-Identifier: MIT */
/*
 * The running daemon without its D-Bus interfaces. The service gives the engine its clock and its
 * timer, carries frames to the devices, and handles reload, sleep and stop.
 */
#pragma once

#include "base/loop.h"
#include "device/devices.h"
#include "scenes/scenes.h"
#include "system/bus.h"

struct service_options {
	const char *config_path;
	const char *state_directory;   /* or NULL */
	const char *runtime_directory; /* or NULL */
	bool simulate;
};

/* Events that clients may want to hear of. No callback may change the service. */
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
	bool followed;	/* the same, for layers that have only followed a reading */
	bool unstepped; /* layers have changed since the last automation_step() */
	bool asleep;

	struct notifier *notifier;
	struct keys *keys;
	struct variables *variables;
	struct automation *automation;
	struct store *store;
	struct stream *streams;
	struct uled_layer *uled_layers;
	struct reloader *reloader;
	struct trigger_batch *blocked_triggers;
	struct sleep_watch *sleep_watch;
	struct wall_clock_watch *wall_clock_watch, *resume_watch;
};

/* Takes the configuration over. No chip is touched before service_start(). */
struct service *service_new(struct loop *loop, struct config *config,
			    const struct service_options *options);

/*
 * Brings back the saved state, or else plays the start scenes, and sends the first frames. Bound
 * layers come back only if their clients were on this bus, which may be NULL.
 */
int service_start(struct service *service, sd_bus *bus, struct error *error);

/* Follows logind on the bus until service_leave_bus(). False if the bus is not the earlier one. */
bool service_join_bus(struct service *service, sd_bus *bus);
void service_leave_bus(struct service *service);
/* Says whether signals reach clients. If they do, clients hear what the keys did meanwhile. */
void service_announce_keys(struct service *service, bool on_bus);

/*
 * Leaves the lights as on-stop says, or with `keep` as they are, and frees the service. Returns
 * false if a thread is stuck on a bus or a disk.
 */
bool service_stop(struct service *service, bool keep);

/*
 * Reads the configuration again. `done`, which may be NULL, is called exactly once, usually before
 * this returns. Its `error` is NULL on success; otherwise the old configuration stays in use.
 */
typedef void reload_handler(void *userdata, const struct error *error);
void service_reload(struct service *service, reload_handler *done, void *userdata);

/* Each command below also sends the frames, saves and announces what it has changed. */

int service_play(struct service *service, const struct play_request *request, struct error *error);
/* `name` is as for engine_stop(). */
int service_stop_layer(struct service *service, struct light *light, const char *name,
		       struct error *error);
/* As scene_start() and scene_stop(). `scene` is an index into config->scenes. */
int service_activate(struct service *service, size_t scene, struct args *options,
		     const struct owner *owner, struct error *error);
void service_deactivate(struct service *service, size_t scene, const char *sender);
/* Hands a scene that was stopped or started by hand back to its condition. */
int service_resume_scene(struct service *service, size_t index, struct error *error);
/* Starts a stream's layer, and returns the client's end of the socket for the caller to close. */
int service_open_stream(struct service *service, struct light *light, struct args *args,
			const struct owner *owner, struct error *error);
/* A NULL light stands for all lights, and a NULL brightness for the default. */
void service_set_brightness(struct service *service, struct light *light, const double *brightness);
int service_override_sensor(struct service *service, const char *name, const char *value,
			    struct error *error);
/* As device_identify(). */
int service_identify(struct service *service, struct device *device, const char *output,
		     const char *sender, struct error *error);
/* As device_open_frames(). */
int service_open_frames(struct service *service, struct device *device, const struct owner *owner,
			struct error *error);
/* Copies what has been learnt about owner->sender into its layers, scenes and open frames. */
void service_describe_owner(struct service *service, const struct owner *owner);
/* Ends the layers, scenes, previews and identifications that are bound to a client. */
void service_disconnect(struct service *service, const char *sender);

/* Calls `visit` with the owner and the name of each bound layer, scene, preview and identified
 * device. */
typedef void bound_visitor(void *userdata, const struct owner *owner, const char *name);
void service_list_bound(const struct service *service, bound_visitor *visit, void *userdata);

/* Returns the names of the kernel LEDs behind some lights, each with an empty text. */
struct args *service_kernel_leds(const struct service *service, const struct light_config *lights,
				 size_t n_lights);
/* Sets the text of each of those LEDs that has a trigger. It does not wait for a stuck LED. */
void service_read_triggers(struct service *service, struct args *leds);

/* A sentence that says why a layer cannot be seen, for the caller to free; or NULL. */
char *service_why_hidden(const struct service *service, const struct layer *layer);
