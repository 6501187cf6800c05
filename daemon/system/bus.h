/* SPDX-License-Identifier: MIT */
/* sd-bus from libsystemd, elogind or basu, and its connections on ledd's event loop. */
#pragma once

/* tests/sd-bus-symbols.txt lists the functions that may be used. */
#if defined(HAVE_BASU)
#include <basu/sd-bus.h>
#elif defined(HAVE_LIBELOGIND)
#include <elogind/sd-bus.h>
#else
#include <systemd/sd-bus.h>
#endif

#include "base/loop.h"

/* basu cannot name arguments in its introspection data. */
#ifndef SD_BUS_METHOD_WITH_NAMES
#define SD_BUS_METHOD_WITH_NAMES(name, in, in_names, out, out_names, handler, flags) \
	SD_BUS_METHOD(name, in, out, handler, flags)
#define SD_BUS_SIGNAL_WITH_NAMES(name, types, names, flags) SD_BUS_SIGNAL(name, types, flags)
#endif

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

/* For `lost`: whether the cause is a bus daemon that runs, but no longer reads the connection. */
bool bus_watch_is_ignored(const struct bus_watch *watch);
/* Whether so much waits to be sent that no more should be added. */
bool bus_watch_is_congested(const struct bus_watch *watch);

/* Closes and releases a connection, which may be NULL, without waiting to send what is queued. */
void bus_close(sd_bus *bus);

/* The bus checks the sender of a broadcast against our match, but passes on anything addressed. */
static inline bool bus_is_broadcast(sd_bus_message *signal)
{
	return !sd_bus_message_get_destination(signal);
}
