/* SPDX-License-Identifier: MIT */
/*
 * While the bus is behind with what ledd sends, ledd reads no calls. They wait in the bus daemon,
 * which has limits for each sender, so that none is lost and a flood does not grow ledd.
 */
#pragma once

#include <stdbool.h>
#include <systemd/sd-bus.h>

struct throttle {
	sd_bus *bus;
	sd_event *event;
	sd_event_source *drain; /* while calls are held back */
};

/* Whether so much is waiting to be sent that no more should be added. */
bool bus_is_congested(sd_bus *bus);

/* A filter for all messages. Its userdata is a struct throttle. */
int throttle_filter(sd_bus_message *message, void *userdata, sd_bus_error *bus_error);
