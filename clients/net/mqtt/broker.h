/* SPDX-License-Identifier: MIT */
/* The connection to the broker. It keeps trying to connect, and logs each loss and return. */
#pragma once

#include "base/loop.h"
#include "net/config.h"
#include "net/log-limit.h"

struct message {
	const char *topic;
	const char *payload; /* has a NUL after its end, and may have others */
	size_t size;
	bool retained; /* replayed by the broker for a new subscription */
};

struct broker {
	/* The owner fills in these. */
	const struct mqtt_config *config;
	const char *status_topic; /* gets "offline" when the connection ends, in whatever way */
	void (*on_connect)(void *userdata); /* nothing is subscribed to at this point */
	void (*on_message)(void *userdata, const struct message *message);
	void *userdata;

	bool connected;

	struct mosquitto *client; /* NULL between attempts */
	struct loop_io *io;
	struct loop_timer timer;
	usec_t started, pause;
	struct error refusal; /* by the broker or by TLS, in this attempt */
	struct error logged;  /* why the broker is away, or empty */
	struct log_limit log_limit;
};

/* Fails only if libmosquitto is not installed, and then needs no broker_finish(). */
int broker_start(struct broker *broker, struct loop *loop, struct error *error);
void broker_finish(struct broker *broker);

/* Both do nothing without a connection. Every message is retained, so "" clears a topic. */
void broker_publish(struct broker *broker, const char *topic, const char *payload);
void broker_subscribe(struct broker *broker, const char *pattern);
