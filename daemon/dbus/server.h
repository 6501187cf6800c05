/* SPDX-License-Identifier: MIT */
/* The D-Bus interfaces. They only translate for the service; the bus policy says who may call. */
#pragma once

#include "service/service.h"

struct server;

struct server_options {
	bool session;
	bool wait_for_bus;
};

/* Becomes the listener of the service. */
struct server *server_new(struct service *service, const struct server_options *options);
/* Gives the name up. The service may have been freed already. */
void server_free(struct server *server);

/* Makes sure that no other ledd runs, starts the service, and runs the loop until it exits. */
int server_run(struct server *server, struct error *error);
