/* SPDX-License-Identifier: MIT */
#include "system/bus.h"

#include <fcntl.h>

#include "base/memory.h"

#define CONGESTED_MESSAGES 8

struct bus_watch {
	sd_bus *bus;
	void (*lost)(void *userdata);
	void *userdata;
	struct loop_io *io;
	struct loop_timer timer;
	sd_bus_slot *filter;
	bool draining; /* nothing is read until all queued messages have been sent */
};

static uint64_t count_unsent(sd_bus *bus)
{
	uint64_t count;

	return sd_bus_get_n_queued_write(bus, &count) < 0 ? 0 : count;
}

bool bus_is_congested(sd_bus *bus)
{
	return count_unsent(bus) >= CONGESTED_MESSAGES;
}

static int on_message(sd_bus_message *message, void *userdata, sd_bus_error *unused)
{
	struct bus_watch *watch = userdata;

	if (bus_is_congested(watch->bus) && sd_bus_message_is_method_call(message, NULL, NULL) > 0)
		watch->draining = true;
	return 0;
}

/* Handles one message. sd-bus writes before it reads, and reads only if it could not write. */
static void process(void *userdata)
{
	struct bus_watch *watch = userdata;

	if (sd_bus_is_open(watch->bus) > 0 && sd_bus_process(watch->bus, NULL) >= 0)
		return;
	loop_io_free(TAKE(watch->io));
	loop_timer_set(&watch->timer, NEVER);
	watch->lost(watch->userdata);
}

static void on_ready(void *userdata, int fd, uint32_t events)
{
	process(userdata);
}

static void prepare(void *userdata)
{
	struct bus_watch *watch = userdata;
	int events = sd_bus_get_events(watch->bus);
	uint64_t due = 0;

	watch->draining = watch->draining && events > 0 && count_unsent(watch->bus) > 0;
	/* poll() and epoll give their events the same values. */
	loop_io_set_events(watch->io, watch->draining ? EPOLLOUT : (uint32_t)MAX(events, 0));
	if (watch->draining || sd_bus_get_timeout(watch->bus, &due) == 0 || due == NEVER)
		loop_timer_set(&watch->timer, NEVER);
	else
		loop_timer_set_after(&watch->timer, due - MIN(usec_now(CLOCK_MONOTONIC), due));
}

int bus_watch_new(struct loop *loop, sd_bus *bus, void (*lost)(void *userdata), void *userdata,
		  struct bus_watch **ret)
{
	struct bus_watch *watch = NEW(struct bus_watch, 1);
	int r;

	*watch = (struct bus_watch){ bus, lost, userdata, .timer = { loop, process, watch } };
	r = sd_bus_add_filter(bus, &watch->filter, on_message, watch);
	/* A copy, since sd-bus closes its own descriptor when it sees fit. */
	if (r >= 0)
		r = loop_io_new(loop, fcntl(sd_bus_get_fd(bus), F_DUPFD_CLOEXEC, 3), on_ready,
				watch, &watch->io);
	if (r < 0) {
		bus_watch_free(watch);
		return r;
	}
	loop_io_set_prepare(watch->io, prepare);
	*ret = watch;
	return 0;
}

void bus_watch_free(struct bus_watch *watch)
{
	if (!watch)
		return;
	loop_io_free(watch->io);
	loop_timer_set(&watch->timer, NEVER);
	sd_bus_slot_unref(watch->filter);
	free(watch);
}
