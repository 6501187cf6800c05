/* SPDX-License-Identifier: MIT */
/* What the files of the D-Bus server share. */
#pragma once

#include "base/memory.h"
#include "base/warning.h"
#include "service/service.h"

#define BUS_NAME "org.ledd.Ledd1"
#define ROOT_PATH "/org/ledd/Ledd1"
#define LIGHTS_PATH ROOT_PATH "/light"
#define DEVICES_PATH ROOT_PATH "/device"
#define MANAGER_INTERFACE BUS_NAME ".Manager"
#define LIGHT_INTERFACE BUS_NAME ".Light"
#define DEVICE_INTERFACE BUS_NAME ".Device"

/* Returns from the calling function if an sd-bus call fails. */
#define TRY(call) \
	do { \
		int result_ = (call); \
		if (result_ < 0) \
			return result_; \
	} while (0)

/* Rows of a vtable. Each argument name ends with a NUL. */
#define METHOD(name, in, in_names, out, out_names, handler) \
	SD_BUS_METHOD_WITH_NAMES(name, in, in_names, out, out_names, handler, \
				 SD_BUS_VTABLE_UNPRIVILEGED)
#define PROPERTY(name, type, get) \
	SD_BUS_PROPERTY(name, type, get, 0, SD_BUS_VTABLE_PROPERTY_EMITS_CHANGE)
#define WRITABLE_PROPERTY(name, type, get, set) \
	SD_BUS_WRITABLE_PROPERTY(name, type, get, set, 0, \
				 SD_BUS_VTABLE_PROPERTY_EMITS_CHANGE | SD_BUS_VTABLE_UNPRIVILEGED)

/* The parameters of a getter or a setter. `message` is the reply, or holds the new value. */
#define PROPERTY_ARGUMENTS \
	sd_bus *bus, const char *path, const char *interface, const char *property, \
		sd_bus_message *message, void *userdata, sd_bus_error *bus_error

/* sd-bus gives a handler only its object, so the one server of the process is a global. */
extern struct call_context {
	struct service *service;
	struct clients *clients;
	struct args *triggers; /* of all LEDs, if the last call was GetManagedObjects */
} call_context;

/* The handlers' userdata is the service, a struct light and a struct device, in that order. */
extern const sd_bus_vtable manager_vtable[], light_vtable[], device_vtable[];

/* message.c */

struct object_path {
	char text[sizeof(DEVICES_PATH "/") + LIMIT_NAME];
};

/* `list` is CONFIG_DEVICES or CONFIG_LIGHTS. */
struct object_path object_path(enum config_list list, const char *name);

/* A method handler returns one of these two: an error for a code, or an empty reply. */
int message_fail(sd_bus_error *bus_error, int code, const struct error *error);
int message_done(sd_bus_message *call);

/* Reads an array of numbers. The value points into the message, or into a copy to be freed. */
int message_read_array(sd_bus_message *message, char type, struct value *ret, void **ret_copy);
/* Reads an a{sv} into `args`. */
int message_read_args(sd_bus_message *message, struct args *args, struct error *error);

/* Appends to an open a{sv}. The value is as for sd_bus_message_append_basic(). */
int message_append_entry(sd_bus_message *message, const char *key, char type, const void *value);
/* Appends a string to an open a{sv}, unless the string is NULL or empty. */
int message_append_text(sd_bus_message *message, const char *key, const char *text);
/* Appends a list of strings, which ends with NULL, to an open a{sv}. */
int message_append_texts(sd_bus_message *message, const char *key, const char *const *texts);

/* client.c */

struct clients {
	sd_bus *bus;
	struct service *service;
	struct client *first; /* the newest */
};

/* Finds the sender of a call. With `watched`, what is bound to the sender ends when it leaves. */
int client_get(struct clients *clients, sd_bus_message *call, bool watched, struct client **ret,
	       struct error *error);
/* What is known about a client so far. Its layers get the rest when the bus has answered. */
const struct owner *client_owner(const struct client *client);
/* Sends a reply once the client has been looked up, so that the client cannot exit too early. */
int client_reply(struct client *client, sd_bus_message *reply);
/* Whether any client is still being looked up. */
bool clients_pending(const struct clients *clients);
/* Watches the owners of bound layers and scenes that are older than the connection. */
void clients_adopt(struct clients *clients);
/* Ends all that is bound to any client, for when the clients' bus has gone. */
void clients_end_bound(struct clients *clients);
/* Forgets the clients, and leaves what is bound to them as it is. */
void clients_finish(struct clients *clients);

/* call.c */

/* A method call that starts layers, while it is being handled. */
struct call {
	sd_bus_message *message;
	struct service *service;
	struct args *args;
	struct client *client;
	struct error error;
	struct warnings warnings;
};

enum answer {
	ANSWER_NOTHING,
	ANSWER_LAYER,
	ANSWER_LAYERS,
};

/* Reads the options, which must come next in the message, and finds out who is calling. */
int call_init(struct call *call, sd_bus_message *message);
void call_finish(struct call *call);
/* NULL, with call->error set, if no effect has that name. */
const struct effect *call_find_effect(struct call *call, const char *name);
/* Starts the plays. A play without options of its own gets the options of the call. */
int call_play(struct call *call, struct play *plays, size_t n_plays, const struct effect *effect);
/* Replies with call->error if `r` is negative, or else with `answer`. A handler returns this. */
int call_answer(struct call *call, int r, enum answer answer, const struct play *plays,
		size_t n_plays, sd_bus_error *bus_error);

/* The members for brightness, which serve both the Manager and the Light interface. */
int get_brightness(PROPERTY_ARGUMENTS);
int set_brightness(PROPERTY_ARGUMENTS);
int method_step_brightness(sd_bus_message *call, void *userdata, sd_bus_error *bus_error);
int method_reset_brightness(sd_bus_message *call, void *userdata, sd_bus_error *bus_error);

/* layer.c */

/* Appends the a{sv} that Play returns. `warning` may be NULL. */
int message_append_receipt(sd_bus_message *message, const struct service *service,
			   const struct layer *layer, const char *warning);
/* Appends the a{sv} that stands for a layer in the Layers and Fading properties. */
int message_append_layer(sd_bus_message *message, const struct service *service,
			 const struct layer *layer);

/* sensors.c */

int manager_get_sensors(PROPERTY_ARGUMENTS);
int manager_override_sensor(sd_bus_message *call, void *userdata, sd_bus_error *bus_error);
/* Appends `when` and `readings` to a layer's open a{sv}, if a condition started its scene. */
int message_append_condition(sd_bus_message *message, const struct service *service,
			     const struct layer *layer);

/* objects.c */

/* Registers all objects, for as long as the connection lives. */
int objects_add(sd_bus *bus, struct service *service);

/* variables.c */

int manager_get_variables(PROPERTY_ARGUMENTS);
/* These two also serve ResetVariable and ReleaseVariable, which have no value. */
int manager_set_variable(sd_bus_message *call, void *userdata, sd_bus_error *bus_error);
int manager_hold_variable(sd_bus_message *call, void *userdata, sd_bus_error *bus_error);
int manager_step_variable(sd_bus_message *call, void *userdata, sd_bus_error *bus_error);

/* announcer.c */

/* The announcer becomes the listener of the service. It is silent while its bus is NULL. */
struct announcer *announcer_new(struct service *service, const struct clients *clients);
void announcer_set_bus(struct announcer *announcer, sd_bus *bus, const struct bus_watch *watch);
void announcer_free(struct announcer *announcer);
