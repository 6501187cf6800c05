/* SPDX-License-Identifier: MIT */
/* ledd's face on the bus. It only translates; who may call what is the bus policy's business. */
#pragma once

#include "service/service.h"

#define BUS_NAME "org.ledd.Ledd1"
#define ROOT_PATH "/org/ledd/Ledd1"
#define LIGHTS_PATH ROOT_PATH "/light"
#define DEVICES_PATH ROOT_PATH "/device"
#define MANAGER_INTERFACE BUS_NAME ".Manager"
#define LIGHT_INTERFACE BUS_NAME ".Light"
#define DEVICE_INTERFACE BUS_NAME ".Device"

struct server {
	sd_bus *bus;
	struct service *service;
	struct announcer *announcer;
	struct client *clients; /* the most recent first */
	sd_bus_slot *slots[6];
	sd_event_source *drain; /* while the bus is throttled */
};

/* Registers the objects, becomes the service's listener, and then takes the name. */
int server_new(sd_bus *bus, struct service *service, struct server **ret, struct error *error);
void server_free(struct server *server);

struct server *server_get(void);

struct object_path {
	char text[sizeof(DEVICES_PATH "/") + LIMIT_NAME];
};

/* `parent` is LIGHTS_PATH or DEVICES_PATH. */
struct object_path object_path(const char *parent, const char *name);

/* Their userdata is the service, a struct light and a struct slot. */
extern const sd_bus_vtable manager_vtable[], light_vtable[], device_vtable[];
