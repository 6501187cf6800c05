/* SPDX-License-Identifier: MIT */
/*
 * dbus-daemon charges a signal to its sender until every subscriber has read it, and stops reading
 * from a sender that is over its limit. So one subscriber that hangs can silence a connection, and
 * nothing says so. The watch therefore checks on its socket for as long as that holds unread data.
 * After a second without progress it adds no more. If the socket then still does not empty,
 * although the bus daemon answers a second connection, the watch reports the connection as lost.
 */
#include "system/bus.h"

#include <fcntl.h>
#include <linux/sockios.h>
#include <sys/ioctl.h>
#include <sys/socket.h>

#include "base/memory.h"

#define CONGESTED_MESSAGES 8
/* The kernel's usual limit. Root would get 8 MiB, which takes too long to show progress. */
#define SEND_BUFFER (208 * 1024)

/* Checks are counted, not timed, so that a sleep or a stopped process does not count. */
#define CHECK_INTERVAL (250 * MSEC)
#define CHECKS_UNTIL_HOLD 4
#define CHECKS_UNTIL_PROBE 6
#define CHECKS_UNTIL_LOST 12

struct bus_watch {
	sd_bus *bus;
	void (*lost)(void *userdata);
	void *userdata;
	int fd; /* a copy, since sd-bus closes its own descriptor when it sees fit */
	struct loop_io *io;
	struct loop_timer timeout, check;
	sd_bus_slot *filter;
	bool ignored;
	bool draining;	 /* nothing is read until all queued messages have been sent */
	unsigned checks; /* since the bus daemon was last seen to read */
	sd_bus *probe;	 /* the second connection, or NULL */
};

void bus_close(sd_bus *bus)
{
	sd_bus_close(bus);
	sd_bus_unref(bus);
}

static uint64_t count_unsent(sd_bus *bus)
{
	uint64_t count;

	return sd_bus_get_n_queued_write(bus, &count) < 0 ? 0 : count;
}

bool bus_watch_is_ignored(const struct bus_watch *watch)
{
	return watch->ignored;
}

bool bus_watch_is_congested(const struct bus_watch *watch)
{
	return watch->checks >= CHECKS_UNTIL_HOLD || count_unsent(watch->bus) >= CONGESTED_MESSAGES;
}

static int on_message(sd_bus_message *message, void *userdata, sd_bus_error *unused)
{
	struct bus_watch *watch = userdata;

	if (bus_watch_is_congested(watch) && sd_bus_message_is_method_call(message, NULL, NULL) > 0)
		watch->draining = true;
	return 0;
}

static void stop_checking(struct bus_watch *watch)
{
	loop_timer_set(&watch->check, NEVER);
	watch->checks = 0;
	if (watch->probe)
		bus_close(TAKE(watch->probe));
}

static void stop(struct bus_watch *watch)
{
	loop_io_free(TAKE(watch->io));
	loop_timer_set(&watch->timeout, NEVER);
	stop_checking(watch);
}

static void lose(struct bus_watch *watch)
{
	stop(watch);
	watch->lost(watch->userdata);
}

/* Takes the probe as far as it can go without waiting. */
static bool bus_daemon_answers(struct bus_watch *watch)
{
	const char *address;
	int r = 1;

	if (!watch->probe &&
	    (sd_bus_get_address(watch->bus, &address) < 0 || sd_bus_new(&watch->probe) < 0 ||
	     sd_bus_set_address(watch->probe, address) < 0 ||
	     sd_bus_set_bus_client(watch->probe, true) < 0 || sd_bus_start(watch->probe) < 0))
		r = -1;
	while (r > 0)
		r = sd_bus_process(watch->probe, NULL);
	if (r < 0)
		bus_close(TAKE(watch->probe));
	return r == 0 && sd_bus_is_ready(watch->probe) > 0;
}

static bool has_unread_data(const struct bus_watch *watch)
{
	int size;

	return sd_bus_is_ready(watch->bus) > 0 && ioctl(watch->fd, SIOCOUTQ, &size) == 0 &&
	       size > 0;
}

/* prepare() sets the timer again, or ends the checks. */
static void on_check(void *userdata)
{
	struct bus_watch *watch = userdata;

	if (!has_unread_data(watch) ||
	    (watch->checks >= CHECKS_UNTIL_PROBE && !bus_daemon_answers(watch)))
		return;
	watch->ignored = ++watch->checks >= CHECKS_UNTIL_LOST;
	if (watch->ignored)
		lose(watch);
}

/* Handles one message. sd-bus writes before it reads, and reads only if it could not write. */
static void process(void *userdata)
{
	struct bus_watch *watch = userdata;

	if (sd_bus_is_open(watch->bus) <= 0 || sd_bus_process(watch->bus, NULL) < 0)
		lose(watch);
}

static void on_ready(void *userdata, int fd, uint32_t events)
{
	/* EPOLLOUT is asked for only when the socket is full, so the bus daemon has read. */
	if (events & EPOLLOUT)
		stop_checking(userdata);
	process(userdata);
}

static void prepare(void *userdata)
{
	struct bus_watch *watch = userdata;
	/* poll() and epoll give their events the same values. */
	int events = sd_bus_get_events(watch->bus);
	uint64_t due = 0;
	bool held;

	if (!has_unread_data(watch))
		stop_checking(watch);
	else if (!watch->check.pending)
		loop_timer_set_after(&watch->check, CHECK_INTERVAL);

	watch->draining = watch->draining && count_unsent(watch->bus) > 0;
	held = sd_bus_is_open(watch->bus) > 0 &&
	       (watch->draining || watch->checks >= CHECKS_UNTIL_HOLD);
	loop_io_set_events(watch->io, (uint32_t)MAX(events, 0) & (held ? EPOLLOUT : ~0U));
	if (held || sd_bus_get_timeout(watch->bus, &due) == 0 || due == NEVER)
		loop_timer_set(&watch->timeout, NEVER);
	else
		loop_timer_set_after(&watch->timeout, due - MIN(usec_now(CLOCK_MONOTONIC), due));
}

int bus_watch_new(struct loop *loop, sd_bus *bus, void (*lost)(void *userdata), void *userdata,
		  struct bus_watch **ret)
{
	struct bus_watch *watch = NEW(struct bus_watch, 1);
	int r;

	*watch = (struct bus_watch){ bus, lost, userdata, .timeout = { loop, process, watch },
				     .check = { loop, on_check, watch } };
	watch->fd = fcntl(sd_bus_get_fd(bus), F_DUPFD_CLOEXEC, 3);
	r = loop_io_new(loop, watch->fd, on_ready, watch, &watch->io);
	if (r >= 0)
		r = sd_bus_add_filter(bus, &watch->filter, on_message, watch);
	if (r < 0) {
		bus_watch_free(watch);
		return r;
	}
	setsockopt(watch->fd, SOL_SOCKET, SO_SNDBUF, &(int){ SEND_BUFFER }, sizeof(int));
	loop_io_set_prepare(watch->io, prepare);
	*ret = watch;
	return 0;
}

void bus_watch_free(struct bus_watch *watch)
{
	if (!watch)
		return;
	stop(watch);
	sd_bus_slot_unref(watch->filter);
	free(watch);
}
