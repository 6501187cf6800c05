/* SPDX-License-Identifier: MIT */
#include "dbus/throttle.h"

#include <stdlib.h>

#define CONGESTED_MESSAGES 8

static uint64_t count_unsent(sd_bus *bus)
{
	uint64_t count;

	return sd_bus_get_n_queued_write(bus, &count) < 0 ? 0 : count;
}

bool bus_is_congested(sd_bus *bus)
{
	return count_unsent(bus) >= CONGESTED_MESSAGES;
}

/* sd-bus writes before it reads, and reads only if it could not write. */
static int on_writable(sd_event_source *source, int fd, uint32_t events, void *userdata)
{
	struct throttle *throttle = userdata;

	if (events == EPOLLOUT && sd_bus_process(throttle->bus, NULL) >= 0 &&
	    sd_bus_is_open(throttle->bus) > 0 && count_unsent(throttle->bus) > 0)
		return 0;

	/* A connection that has failed is sd-bus's to deal with, too. */
	throttle->drain = sd_event_source_disable_unref(throttle->drain);
	if (sd_bus_attach_event(throttle->bus, throttle->event, SD_EVENT_PRIORITY_NORMAL) < 0)
		return sd_event_exit(throttle->event, EXIT_FAILURE);
	return 0;
}

int throttle_filter(sd_bus_message *message, void *userdata, sd_bus_error *bus_error)
{
	struct throttle *throttle = userdata;

	if (throttle->drain || !bus_is_congested(throttle->bus) ||
	    sd_bus_message_is_method_call(message, NULL, NULL) <= 0)
		return 0;

	sd_bus_detach_event(throttle->bus);
	if (sd_event_add_io(throttle->event, &throttle->drain, sd_bus_get_fd(throttle->bus),
			    EPOLLOUT, on_writable, throttle) < 0)
		sd_event_exit(throttle->event, EXIT_FAILURE);
	return 0;
}
