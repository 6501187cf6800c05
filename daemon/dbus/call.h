/* SPDX-License-Identifier: MIT */
/* What the Manager and the Light interface have in common: starting layers, and brightness. */
#pragma once

#include "base/warning.h"
#include "dbus/client.h"

/* sd-bus's handlers get only their object's userdata, and a process has one server. */
extern struct call_context {
	struct service *service;
	struct clients *clients;
} call_context;

/* Their userdata is the service, a struct light and a struct device. */
extern const sd_bus_vtable manager_vtable[], light_vtable[], device_vtable[];

struct call {
	sd_bus_message *message;
	struct service *service;
	struct args *args;
	struct client *client;
	struct error error;
	struct warnings warnings;
};

/* Reads the options, which must come next in the message, and finds out who is calling. */
int call_init(struct call *call, sd_bus_message *message);
void call_finish(struct call *call);

/* Starts the plays, with the call's options where they have none, and sends their first frame. */
int call_play(struct call *call, struct play *plays, size_t n_plays, const struct effect *effect);
/* NULL, with call->error set, if there is none of that name. */
const struct effect *call_find_effect(struct call *call, const char *name);

enum answer {
	ANSWER_NOTHING,
	ANSWER_LAYER,
	ANSWER_LAYERS,
};

/* Answers with the outcome `r` of the calls above; for a method handler to return. */
int call_answer(struct call *call, int r, enum answer answer, const struct play *plays,
		size_t n_plays, sd_bus_error *bus_error);

/* The members for brightness: a light's, or with NULL the manager's. */
int call_set_brightness(sd_bus_message *value, struct light *light, sd_bus_error *bus_error);
int call_step_brightness(sd_bus_message *call, struct light *light, sd_bus_error *bus_error);
int call_reset_brightness(sd_bus_message *call, struct light *light);
