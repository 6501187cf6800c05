/* SPDX-License-Identifier: MIT */
/* Runs an sd-bus connection on ledd's event loop. */
#pragma once

#include <systemd/sd-bus.h>

#include "base/loop.h"

struct bus_watch;

/*
 * Processes the connection's messages and timeouts until the connection fails. Then it calls
 * `lost`, which may free the watch.
 *
 * While the connection is congested, no further method calls are read. They wait in the bus daemon,
 * which has limits for each sender, so that no call is lost and a flood does not grow ledd.
 */
int bus_watch_new(struct loop *loop, sd_bus *bus, void (*lost)(void *userdata), void *userdata,
		  struct bus_watch **ret);
void bus_watch_free(struct bus_watch *watch);

/* Whether so many messages wait to be sent that no more should be added. */
bool bus_is_congested(sd_bus *bus);

/* The bus checks the sender of a broadcast against our match, but passes on anything addressed. */
static inline bool bus_is_broadcast(sd_bus_message *signal)
{
	return !sd_bus_message_get_destination(signal);
}
