/* SPDX-License-Identifier: MIT */
/* The D-Bus interfaces. They only translate for the service; the bus policy says who may call. */
#pragma once

#include "service/service.h"
#include "system/bus.h"

struct server;

/* Registers the objects, becomes the service's listener, and then takes the name. */
int server_new(sd_bus *bus, struct service *service, struct server **ret, struct error *error);
void server_free(struct server *server);

/* Watches the senders of the bound layers that a restart has brought back. */
void server_adopt_clients(struct server *server);
