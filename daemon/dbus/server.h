/* SPDX-License-Identifier: MIT */
/* ledd's face on the bus. It only translates; who may call what is the bus policy's business. */
#pragma once

#include "service/service.h"
#include "system/bus.h"

struct server;

/* Registers the objects, becomes the service's listener, and then takes the name. */
int server_new(sd_bus *bus, struct service *service, struct server **ret, struct error *error);
void server_free(struct server *server);

/* Watches the senders of the bound layers that a restart has brought back. */
void server_adopt_clients(struct server *server);
