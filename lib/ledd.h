/* SPDX-License-Identifier: MIT */
/*
 * libledd: the client library of the ledd LED service. See libledd(3).
 *
 *	struct ledd *ledd = ledd_new(LEDD_BUS_DEFAULT);
 *
 *	if (ledd_set(ledd, "status", "red", NULL) < 0)
 *		fprintf(stderr, "%s\n", ledd_error(ledd));
 *	ledd_free(ledd);
 *
 * Calls block until the daemon answers. They return zero or more, or else a negative errno with a
 * sentence in ledd_error(), and write their `ret` arguments only on success:
 *
 *	-EINVAL        a bad light, effect, option or value
 *	-ENOENT        no such light or device, where the call takes just one
 *	-E2BIG         past one of the daemon's limits
 *	-EOPNOTSUPP    the chip, or this version of the daemon, cannot do that
 *	-EBADMSG       the configuration is wrong (ledd_reload)
 *	-EACCES        refused by the bus policy
 *	-ECONNREFUSED  the bus or the daemon is not running; a later call tries again
 *	-ECONNRESET    the bus went away; this handle is of no more use
 *	-ETIMEDOUT     the daemon did not answer
 *	-ENOMEM, -EIO  anything else
 *
 * The library starts no thread, and never exits, aborts or prints. One thread at a time may use a
 * handle, and a child process must make its own.
 */
#ifndef LEDD_H
#define LEDD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

struct ledd;	      /* a connection */
struct ledd_state;    /* a snapshot of the daemon */
struct ledd_list;     /* of strings, or of one of the types below */
struct ledd_light;    /* named pixels with a shape */
struct ledd_group;    /* a name for several lights */
struct ledd_sensor;   /* a reading that scenes follow */
struct ledd_variable; /* a value that clients set and scenes follow */
struct ledd_layer;    /* an effect playing on a light */
struct ledd_device;   /* a chip */
struct ledd_option;   /* something that an effect takes */
struct ledd_output;   /* one output of a device, and its level */
struct ledd_fault;    /* a broken LED */
struct ledd_event;

/* ---- The connection ---- */

enum ledd_bus {
	LEDD_BUS_DEFAULT = 0, /* the system bus, or the session bus if $LEDD_BUS is "session" */
	LEDD_BUS_SYSTEM = 1,
	LEDD_BUS_SESSION = 2,
};

/*
 * The first call that needs the bus connects to it. NULL means no memory, and need not be checked:
 * every call on a NULL handle fails with -ENOMEM.
 */
struct ledd *ledd_new(enum ledd_bus bus);
/* Also ends the layers that were played with "bind=yes". */
void ledd_free(struct ledd *ledd);
/* Why the last failed call failed: one line of UTF-8, valid until the next call. Never NULL. */
const char *ledd_error(const struct ledd *ledd);

/* ---- Playing ---- */

/*
 * `lights` is the name of a light or a group, several joined by commas, or "all"; they start
 * together or not at all.
 * `options` is NULL, or "key=value" strings up to a NULL, spelled as for ledc(1).
 * `ret_layers` may be NULL. It gets a list with a layer for each light, for ledd_list_free(),
 * of which only the light, id, name, hidden and "warning" are known. The warning has a line for
 * each option that was accepted, but was probably meant otherwise.
 */

/* Options in place, in C: LEDD_OPTIONS("color=blue", "period=2s") */
#define LEDD_OPTIONS(...) ((const char *const[]){ __VA_ARGS__, NULL })

int ledd_set(struct ledd *ledd, const char *lights, const char *color, const char *const *options);
int ledd_play(struct ledd *ledd, const char *lights, const char *effect, const char *const *options,
	      struct ledd_list **ret_layers);

/*
 * A frame is R, G, B for each pixel, row by row from the top left: one byte each, or with the
 * option "depth=16" two, low byte first. Sizes are in bytes.
 */
int ledd_set_pixels(struct ledd *ledd, const char *light, const void *frame, size_t size,
		    const char *const *options, struct ledd_list **ret_layers);
/* Loops whole frames, each for its own milliseconds. */
int ledd_play_frames(struct ledd *ledd, const char *lights, const void *frames, size_t size,
		     const uint32_t *durations, size_t n_durations, const char *const *options,
		     struct ledd_list **ret_layers);

/* Returns a socket for ledd_send_frame(). The layer lasts until the caller closes it. */
int ledd_open_stream(struct ledd *ledd, const char *light, const char *const *options);
/* The newest frame wins; one of the wrong size is ignored. -EPIPE once the layer has ended. */
int ledd_send_frame(struct ledd *ledd, int stream, const void *frame, size_t size);

/*
 * `light` may be a group. `layer` is a name, "*" for all, or NULL for "default", "dim" and
 * "temporary". A layer that is already fading ends at once.
 */
int ledd_stop(struct ledd *ledd, const char *light, const char *layer);

/* With "bind=yes" the caller holds the scene, which lasts until its last holder lets go. */
int ledd_activate(struct ledd *ledd, const char *scene, const char *const *options);
int ledd_deactivate(struct ledd *ledd, const char *scene);
/* Hands a scene that was stopped or started by hand back to its condition. */
int ledd_resume_scene(struct ledd *ledd, const char *scene);

/*
 * From 0 to 1. With a NULL light it is the overall brightness, a factor on every light's own. A
 * group stands for each of its lights, and `ret` gets the highest brightness among them.
 */
int ledd_set_brightness(struct ledd *ledd, const char *light, double brightness);
int ledd_get_brightness(struct ledd *ledd, const char *light, double *ret);
/* Adds `by`, and stops at 0 and 1. Steps made at the same time all count. `ret` may be NULL. */
int ledd_step_brightness(struct ledd *ledd, const char *light, double by, double *ret);
/* Goes back to the configuration's value. */
int ledd_reset_brightness(struct ledd *ledd, const char *light);

/* Gives a sensor a reading such as "10%", until a call with NULL or a restart of ledd. */
int ledd_override_sensor(struct ledd *ledd, const char *sensor, const char *reading);

/* ---- Variables ---- */

/* A value is a string, as a user would type it: "aurora", "teal", "15%", "yes". */
int ledd_set_variable(struct ledd *ledd, const char *name, const char *value);
/* Sets the next choice, or flips a switch. `ret_value` may be NULL; the caller free()s the value.
 */
int ledd_step_variable(struct ledd *ledd, const char *name, char **ret_value);
/* Goes back to the default. */
int ledd_reset_variable(struct ledd *ledd, const char *name);
/* A preview, which is never saved. It lasts until the release or ledd_free(). The newest wins. */
int ledd_hold_variable(struct ledd *ledd, const char *name, const char *value);
int ledd_release_variable(struct ledd *ledd, const char *name);
/* In the order of the configuration; for ledd_list_free(). */
int ledd_get_variables(struct ledd *ledd, struct ledd_list **ret_variables);

/* ---- Queries ---- */

/* The composed frame, before gamma and brightness, a byte a colour. The caller free()s it. */
int ledd_get_pixels(struct ledd *ledd, const char *light, uint8_t **ret_frame, size_t *ret_size);
/* The effect's own options, then those that every layer takes; for ledd_list_free(). */
int ledd_describe_effect(struct ledd *ledd, const char *effect, struct ledd_list **ret_options);
/* The sensors that are in use; for ledd_list_free(). */
int ledd_get_sensors(struct ledd *ledd, struct ledd_list **ret_sensors);
/* For ledd_state_free(). */
int ledd_get_state(struct ledd *ledd, struct ledd_state **ret);

/* ---- Driving LEDs ---- */

/*
 * For a device with "driver = external". Returns a socket, which the caller closes. Each recv()
 * gives one frame, with a byte for each output: the present frame, and then each one that differs.
 * A slow reader misses frames, but never the last. recv() returns 0 when ledd has stopped or the
 * device has changed. One program at a time can read. This call never has the bus start ledd.
 */
int ledd_open_frames(struct ledd *ledd, const char *device);

/* ---- Maintenance ---- */

int ledd_reload(struct ledd *ledd);
int ledd_reset(struct ledd *ledd, const char *device);
/* Lights one output alone, until the next ledd_identify() or ledd_free(). NULL lights none. */
int ledd_identify(struct ledd *ledd, const char *device, const char *output);
/* Both lists are for ledd_list_free(). */
int ledd_diagnose(struct ledd *ledd, const char *device, struct ledd_list **ret_faults);
int ledd_get_outputs(struct ledd *ledd, const char *device, struct ledd_list **ret_outputs);

/* ---- Reading answers ---- */

/*
 * Nothing below talks to the daemon or fails. A const pointer lives as long as the state, list or
 * event that it came from. Getters take NULL, and give 0, false, "" or an empty list (which may be
 * NULL) for what is not known, except where they say otherwise. Strings are valid UTF-8, but those
 * that other clients chose may hold control characters.
 */

void ledd_list_free(struct ledd_list *list);
size_t ledd_list_size(const struct ledd_list *list);
/* Each is NULL past the end. */
const char *ledd_list_get_string(const struct ledd_list *list, size_t index);
const struct ledd_light *ledd_list_get_light(const struct ledd_list *list, size_t index);
const struct ledd_group *ledd_list_get_group(const struct ledd_list *list, size_t index);
const struct ledd_sensor *ledd_list_get_sensor(const struct ledd_list *list, size_t index);
const struct ledd_variable *ledd_list_get_variable(const struct ledd_list *list, size_t index);
const struct ledd_layer *ledd_list_get_layer(const struct ledd_list *list, size_t index);
const struct ledd_device *ledd_list_get_device(const struct ledd_list *list, size_t index);
const struct ledd_option *ledd_list_get_option(const struct ledd_list *list, size_t index);
const struct ledd_output *ledd_list_get_output(const struct ledd_list *list, size_t index);
const struct ledd_fault *ledd_list_get_fault(const struct ledd_list *list, size_t index);

void ledd_state_free(struct ledd_state *state);
const char *ledd_state_get_version(const struct ledd_state *state);
double ledd_state_get_brightness(const struct ledd_state *state);
/* Both are sorted by name. */
const struct ledd_list *ledd_state_get_lights(const struct ledd_state *state);
const struct ledd_list *ledd_state_get_devices(const struct ledd_state *state);
const struct ledd_list *ledd_state_get_groups(const struct ledd_state *state);
const struct ledd_list *ledd_state_get_variables(const struct ledd_state *state);
/* In any letter case and with _ for -. NULL if there is none. */
const struct ledd_group *ledd_state_find_group(const struct ledd_state *state, const char *name);
const struct ledd_light *ledd_state_find_light(const struct ledd_state *state, const char *name);
const struct ledd_device *ledd_state_find_device(const struct ledd_state *state, const char *name);
const struct ledd_variable *ledd_state_find_variable(const struct ledd_state *state,
						     const char *name);
/* Lists of strings, in the order of the configuration. */
const struct ledd_list *ledd_state_get_light_names(const struct ledd_state *state);
const struct ledd_list *ledd_state_get_effects(const struct ledd_state *state);
const struct ledd_list *ledd_state_get_scenes(const struct ledd_state *state);
const struct ledd_list *ledd_state_get_active_scenes(const struct ledd_state *state);
/* The scenes that somebody has stopped while their condition was true. */
const struct ledd_list *ledd_state_get_stopped_scenes(const struct ledd_state *state);
const char *ledd_state_get_effect_help(const struct ledd_state *state, const char *effect);

const char *ledd_light_get_name(const struct ledd_light *light);
/* "single", "strip", "ring", "matrix" or "digits" */
const char *ledd_light_get_shape(const struct ledd_light *light);
/* "mono", "rgb", "grbw", "#0000ff #ffa500", ... as wired; frames are RGB whatever it says. */
const char *ledd_light_get_channels(const struct ledd_light *light);
uint32_t ledd_light_get_width(const struct ledd_light *light);
uint32_t ledd_light_get_height(const struct ledd_light *light);
uint32_t ledd_light_get_pixel_count(const struct ledd_light *light);
double ledd_light_get_brightness(const struct ledd_light *light);
/* Whether its LEDs have more than on and off. */
bool ledd_light_get_dimmable(const struct ledd_light *light);
/* The effects and patterns that suit its shape, as strings. */
const struct ledd_list *ledd_light_get_effects(const struct ledd_light *light);
/* Names, as strings. */
const struct ledd_list *ledd_light_get_devices(const struct ledd_light *light);
/* Top first. */
const struct ledd_list *ledd_light_get_layers(const struct ledd_light *light);
/* Layers that have ended and still show, because of a transition or an outro. Top first. */
const struct ledd_list *ledd_light_get_fading(const struct ledd_light *light);
/* Of digits: how many stand to the left of a colon. The colons are the light's last pixels. */
size_t ledd_light_get_colon_count(const struct ledd_light *light);
uint32_t ledd_light_get_colon_place(const struct ledd_light *light, size_t index);
/* The kernel LEDs that a trigger drives now, NULL past the last; and the trigger of such an LED. */
const char *ledd_light_get_triggered_led(const struct ledd_light *light, size_t index);
const char *ledd_light_get_trigger(const struct ledd_light *light, const char *led);

const char *ledd_group_get_name(const struct ledd_group *group);
/* The name of a light, NULL past the last; and whether it plays mirrored. */
const char *ledd_group_get_light(const struct ledd_group *group, size_t index);
bool ledd_group_get_mirrored(const struct ledd_group *group, size_t index);

uint64_t ledd_layer_get_id(const struct ledd_layer *layer);
const char *ledd_layer_get_light(const struct ledd_layer *layer);
const char *ledd_layer_get_name(const struct ledd_layer *layer);
const char *ledd_layer_get_effect(const struct ledd_layer *layer);
uint32_t ledd_layer_get_priority(const struct ledd_layer *layer);
/* Why the layer cannot be seen, or NULL if it can. */
const char *ledd_layer_get_hidden(const struct ledd_layer *layer);

/*
 * Every field of a layer by its key, which is how later daemons add more: the effect's options
 * ("color", "period", ...), "summary", "remaining", "scene", "when", "pid", "unit" and so on.
 */
enum ledd_type {
	LEDD_TYPE_NONE = 0, /* absent, or of a type that has no getter */
	LEDD_TYPE_STRING = 1,
	LEDD_TYPE_UINT = 2, /* also colours, as 0xRRGGBB, and durations, in milliseconds */
	LEDD_TYPE_DOUBLE = 3,
	LEDD_TYPE_BOOL = 4,
};

/* NULL past the last. */
const char *ledd_layer_get_key(const struct ledd_layer *layer, size_t index);
enum ledd_type ledd_layer_get_type(const struct ledd_layer *layer, const char *key);
const char *ledd_layer_get_string(const struct ledd_layer *layer, const char *key);
uint64_t ledd_layer_get_uint(const struct ledd_layer *layer, const char *key);
double ledd_layer_get_double(const struct ledd_layer *layer, const char *key);
bool ledd_layer_get_bool(const struct ledd_layer *layer, const char *key);

const char *ledd_sensor_get_name(const struct ledd_sensor *sensor);
/* As a person would write it: "57%", "yes", "41" or "unknown". */
const char *ledd_sensor_get_reading(const struct ledd_sensor *sensor);
/* DOUBLE for a number or a fraction, BOOL for a switch, STRING for a word, NONE while unknown. */
enum ledd_type ledd_sensor_get_type(const struct ledd_sensor *sensor);
double ledd_sensor_get_double(const struct ledd_sensor *sensor);
bool ledd_sensor_get_bool(const struct ledd_sensor *sensor);
bool ledd_sensor_get_overridden(const struct ledd_sensor *sensor);
/* The sensor is not sampled now, because no scene that follows it could be seen. */
bool ledd_sensor_get_paused(const struct ledd_sensor *sensor);
/* What is wrong with the sensor, or NULL. */
const char *ledd_sensor_get_problem(const struct ledd_sensor *sensor);
/* The scenes that follow the sensor, as strings. */
const struct ledd_list *ledd_sensor_get_scenes(const struct ledd_sensor *sensor);

const char *ledd_variable_get_name(const struct ledd_variable *variable);
/* Text for a menu; the name, if the configuration gives no title. */
const char *ledd_variable_get_title(const struct ledd_variable *variable);
/* "choice", "switch", "color", "fraction", "number", "duration" or "text" */
const char *ledd_variable_get_type(const struct ledd_variable *variable);
/* Each of these four is NULL if the variable has none. During a preview, the value is the preview.
 */
const char *ledd_variable_get_value(const struct ledd_variable *variable);
const char *ledd_variable_get_default(const struct ledd_variable *variable);
const char *ledd_variable_get_min(const struct ledd_variable *variable);
const char *ledd_variable_get_max(const struct ledd_variable *variable);
/* Strings. */
const struct ledd_list *ledd_variable_get_choices(const struct ledd_variable *variable);
/* Whether the value is a preview. */
bool ledd_variable_get_held(const struct ledd_variable *variable);

const char *ledd_device_get_name(const struct ledd_device *device);
const char *ledd_device_get_driver(const struct ledd_device *device);
/* "active", "idle", "failed" or "suspended" */
const char *ledd_device_get_state(const struct ledd_device *device);
const char *ledd_device_get_error(const struct ledd_device *device);
/* Estimated milliamps, or -1 if unknown. */
double ledd_device_get_current(const struct ledd_device *device);
/* Names as printed on the chip, as strings: all of them, and those that no light uses. */
const struct ledd_list *ledd_device_get_outputs(const struct ledd_device *device);
const struct ledd_list *ledd_device_get_unused_outputs(const struct ledd_device *device);
/* "frames", "transfers", "bytes", "errors", "dropped", ...; NULL past the last. */
const char *ledd_device_get_statistic_key(const struct ledd_device *device, size_t index);
uint64_t ledd_device_get_statistic(const struct ledd_device *device, const char *key);
/* The name of a front-panel key, NULL past the last; and whether a key is down. */
const char *ledd_device_get_key(const struct ledd_device *device, size_t index);
bool ledd_device_get_key_pressed(const struct ledd_device *device, const char *key);

const char *ledd_option_get_name(const struct ledd_option *option);
const char *ledd_option_get_type(const struct ledd_option *option);
const char *ledd_option_get_help(const struct ledd_option *option);
/* NULL if the option has no default. */
const char *ledd_option_get_default(const struct ledd_option *option);
/* A list of strings. */
const struct ledd_list *ledd_option_get_choices(const struct ledd_option *option);
/* "effect", or "layer" for one that every layer takes */
const char *ledd_option_get_scope(const struct ledd_option *option);

const char *ledd_output_get_name(const struct ledd_output *output);
/* From 0 to 1. */
double ledd_output_get_level(const struct ledd_output *output);

const char *ledd_fault_get_output(const struct ledd_fault *fault);
/* "open" or "short" */
const char *ledd_fault_get_kind(const struct ledd_fault *fault);
const char *ledd_fault_get_light(const struct ledd_fault *fault);
uint32_t ledd_fault_get_pixel(const struct ledd_fault *fault);

/* ---- Events ---- */

/* Later versions may add more; ignore those that you do not know. */
enum ledd_event_type {
	LEDD_EVENT_DAEMON_LEFT = 1,
	LEDD_EVENT_DAEMON_APPEARED = 2, /* its lights and devices come with no event of their own */
	LEDD_EVENT_DAEMON_CHANGED = 3,	/* property */
	LEDD_EVENT_LIGHT_ADDED = 4,	/* light */
	LEDD_EVENT_LIGHT_REMOVED = 5,	/* light */
	LEDD_EVENT_LIGHT_CHANGED = 6,	/* light, property */
	LEDD_EVENT_LAYER_ENDED = 7,	/* light, layer, reason */
	LEDD_EVENT_DEVICE_ADDED = 8,	/* device */
	LEDD_EVENT_DEVICE_REMOVED = 9,	/* device */
	LEDD_EVENT_DEVICE_CHANGED = 10, /* device, property */
	LEDD_EVENT_KEY = 11,		/* device, key, pressed */
};

/* May call anything but ledd_free() and ledd_dispatch(). */
typedef void (*ledd_handler)(const struct ledd_event *event, void *userdata);

/*
 * From now on ledd_dispatch() calls the handler, in place of any earlier one. Subscribe before
 * playing a layer whose end matters. The daemon need not be running yet.
 */
int ledd_subscribe(struct ledd *ledd, ledd_handler handler, void *userdata);
/*
 * In place of ledd_subscribe(), for a program that only waits for its layers. Its events are
 * LAYER_ENDED, DAEMON_LEFT and DAEMON_APPEARED, and their state is as it was when ledd was first
 * seen. Call it before each playing, and ledd_narrow_to_layers() after. A handle can have only one
 * of the two kinds of subscription; the other is then -EBUSY.
 */
int ledd_subscribe_to_ends(struct ledd *ledd, ledd_handler handler, void *userdata);
/*
 * From now on the program is woken only by the end of a layer with the light and name of one of
 * these. Ends that were already on their way still come, so compare the id.
 */
int ledd_narrow_to_layers(struct ledd *ledd, const struct ledd_layer *const *layers, size_t count);
/* A descriptor that polls readable whenever ledd_dispatch() has work. The handle owns it. */
int ledd_get_fd(struct ledd *ledd);
/*
 * Handles what has arrived, and returns the number of events. If there is none yet, it waits up
 * to `timeout_ms`: 0 for not at all, -1 for as long as it takes. A signal ends the wait early.
 */
int ledd_dispatch(struct ledd *ledd, int timeout_ms);

/* An event lives until its handler returns. */
enum ledd_event_type ledd_event_get_type(const struct ledd_event *event);
/* The daemon as the events so far describe it. Currents, statistics and time left are not fresh. */
const struct ledd_state *ledd_event_get_state(const struct ledd_event *event);
/* These three are NULL where the type has none. A layer that ended has only light, id and name. */
const struct ledd_light *ledd_event_get_light(const struct ledd_event *event);
const struct ledd_device *ledd_event_get_device(const struct ledd_event *event);
const struct ledd_layer *ledd_event_get_layer(const struct ledd_event *event);
/* The property's D-Bus name: "Brightness", "Layers", "ActiveScenes", "State", ... */
const char *ledd_event_get_property(const struct ledd_event *event);
/* "finished", "stopped", "replaced", "disconnected" or "removed" */
const char *ledd_event_get_reason(const struct ledd_event *event);
const char *ledd_event_get_key(const struct ledd_event *event);
bool ledd_event_get_pressed(const struct ledd_event *event);

#ifdef __cplusplus
}
#endif

#endif
