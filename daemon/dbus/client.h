/* SPDX-License-Identifier: MIT */
/*
 * Who is calling, and whether they are still there. The bus is asked without waiting for it: a
 * blocking call would have to read past all that a flooding client has queued.
 */
#pragma once

#include "service/service.h"
#include "system/bus.h"

struct clients {
	sd_bus *bus;
	struct service *service;
	struct client *first; /* the most recent */
};

/* The sender of a call. With `watched`, its bound layers and identifications end when it leaves. */
int client_get(struct clients *clients, sd_bus_message *call, bool watched, struct client **ret,
	       struct error *error);

/* What is known so far. Layers that it starts now get the rest when the bus has answered. */
const struct owner *client_owner(const struct client *client);

/* Sends a reply once the client has been looked up, so that it cannot exit before that. */
int client_reply(struct client *client, sd_bus_message *reply);

/* Whether any client is still being looked up. */
bool clients_pending(const struct clients *clients);

/* Watches the senders of the bound layers that a restart has brought back. */
void clients_adopt(struct clients *clients);
void clients_finish(struct clients *clients);
