/* SPDX-License-Identifier: MIT */
/*
 * Keeps ledd on the bus. At the start the name is asked for synchronously, since no chip may be
 * touched before the answer. Every later connection is made without waiting, as lights are playing.
 */
#include "dbus/server.h"

#include <string.h>

#include "base/log.h"
#include "dbus/internal.h"
#include "system/instance.h"

/* With --wait-for-bus: how long the first frame waits for the bus, and the time between tries. */
#define FIRST_WAIT (300 * MSEC)
#define RETRY_INTERVAL (600 * MSEC)

/* From the D-Bus specification: RequestName's answer that the caller now owns the name. */
#define PRIMARY_OWNER 1

struct server {
	struct service *service;
	struct server_options options;
	struct loop_io *lock;
	struct clients clients;
	struct announcer *announcer;
	struct loop_timer retry;
	struct error *error; /* that of server_run() */

	sd_bus *bus; /* or NULL */
	struct bus_watch *watch;
	bool joined;  /* the connection has the name */
	bool replace; /* the name may still belong to a connection that ledd has given up */
	bool waiting; /* the log says that there is no bus */
};

static const char *bus_kind(const struct server *server)
{
	return server->options.session ? "session" : "system";
}

static int open_bus(struct server *server)
{
	return server->options.session ? sd_bus_open_user(&server->bus)
				       : sd_bus_open_system(&server->bus);
}

static void close_bus(struct server *server)
{
	clients_finish(&server->clients);
	announcer_set_bus(server->announcer, NULL, NULL);
	bus_watch_free(TAKE(server->watch));
	bus_close(TAKE(server->bus));
	server->joined = false;
}

static int fail_name(struct error *error, int code)
{
	if (code == -EEXIST)
		return error_set(error, code, "another ledd is running: " BUS_NAME " is taken");
	if (code == -EACCES)
		return error_set(
			error, code,
			"the bus does not let this user own " BUS_NAME
			": install ledd's D-Bus policy and start ledd's service, or try --session");
	return error_set(error, code, "cannot take the name " BUS_NAME ": %s", strerror(-code));
}

/* There is no bus to be had now. */
static void wait_or_exit(struct server *server)
{
	server->replace = false;
	if (!server->options.wait_for_bus) {
		loop_exit(server->service->loop,
			  error_set(server->error, -ECONNRESET, "the bus has gone away"));
		return;
	}
	if (!server->waiting) {
		log_info("waiting for the %s bus", bus_kind(server));
		clients_end_bound(&server->clients);
	}
	server->waiting = true;
	loop_timer_set_after(&server->retry, RETRY_INTERVAL);
}

/* The bus may have dropped only this connection, so the first new try comes at once. */
static void on_lost(void *userdata)
{
	struct server *server = userdata;
	bool was_joined = server->joined, ignored = bus_watch_is_ignored(server->watch);

	if (ignored)
		log_warning(
			"the bus has stopped reading from ledd, probably because a subscriber or "
			"another client hangs and leaves ledd's messages unread; connecting again");
	close_bus(server);
	if (!was_joined) {
		wait_or_exit(server);
		return;
	}
	service_leave_bus(server->service);
	server->replace = ignored;
	loop_timer_set(&server->retry, 0);
}

static int serve(struct server *server)
{
	server->clients.bus = server->bus;
	TRY(objects_add(server->bus, server->service));
	return bus_watch_new(server->service->loop, server->bus, on_lost, server, &server->watch);
}

static void join(struct server *server)
{
	/* On another bus, the names of the earlier clients would stand for other programs. */
	if (!service_join_bus(server->service, server->bus))
		clients_end_bound(&server->clients);
	clients_adopt(&server->clients);
	announcer_set_bus(server->announcer, server->bus, server->watch);
	service_announce_keys(server->service, true);
	server->joined = true;
	server->replace = server->waiting = false;
}

static int on_name(sd_bus_message *reply, void *userdata, sd_bus_error *unused)
{
	struct server *server = userdata;
	int r = -sd_bus_message_get_errno(reply);
	uint32_t answer;

	if (r == 0 && (sd_bus_message_read(reply, "u", &answer) <= 0 || answer != PRIMARY_OWNER))
		r = -EEXIST;
	if (r == -EEXIST || r == -EACCES) {
		loop_exit(server->service->loop, fail_name(server->error, r));
	} else if (r < 0) {
		loop_timer_set(&server->retry, 0);
	} else {
		log_info("joined the %s bus", bus_kind(server));
		join(server);
	}
	return 0;
}

/* The objects come first: the bus may deliver calls before it confirms the name. */
static void on_retry(void *userdata)
{
	struct server *server = userdata;
	uint64_t flags = SD_BUS_NAME_ALLOW_REPLACEMENT |
			 (server->replace ? SD_BUS_NAME_REPLACE_EXISTING : 0);

	/* A connection that is still there has failed to get the name. */
	if (server->bus || open_bus(server) < 0 || serve(server) < 0 ||
	    sd_bus_request_name_async(server->bus, NULL, BUS_NAME, flags, on_name, server) < 0) {
		close_bus(server);
		wait_or_exit(server);
	}
}

/* The bus's socket may exist long before a bus daemon answers on it. */
static int wait_until_ready(sd_bus *bus)
{
	usec_t now, deadline = usec_now(CLOCK_MONOTONIC) + FIRST_WAIT;

	while (sd_bus_is_ready(bus) <= 0) {
		int r = sd_bus_process(bus, NULL);

		TRY(r);
		now = usec_now(CLOCK_MONOTONIC);
		if (now >= deadline)
			return -ETIMEDOUT;
		if (r == 0)
			TRY(sd_bus_wait(bus, deadline - now));
	}
	return 0;
}

/* With --wait-for-bus, this may succeed without a bus. */
static int take_name(struct server *server, struct error *error)
{
	int r;

	if (!instance_lock(server->service->loop, server->options.session, &server->lock))
		return error_set(error, -EEXIST, "another ledd is running for the %s bus",
				 bus_kind(server));
	r = open_bus(server);
	if (r < 0 && !server->options.wait_for_bus)
		return error_set(error, r, "cannot connect to the %s bus: %s; is D-Bus running?",
				 bus_kind(server), strerror(-r));
	if (r >= 0 && server->options.wait_for_bus)
		r = wait_until_ready(server->bus);
	if (r >= 0) {
		r = sd_bus_request_name(server->bus, BUS_NAME, SD_BUS_NAME_ALLOW_REPLACEMENT);
		if (r == -EEXIST || r == -EACCES || (r < 0 && !server->options.wait_for_bus))
			return fail_name(error, r);
	}
	if (r < 0)
		close_bus(server);
	return 0;
}

int server_run(struct server *server, struct error *error)
{
	int r;

	server->error = error;
	TRY(take_name(server, error));
	/* The objects can come after the first frame: no call is handled before the loop runs. */
	TRY(service_start(server->service, server->bus, error));
	if (!server->bus)
		wait_or_exit(server);
	else if ((r = serve(server)) < 0)
		return error_set(error, r, "cannot register the objects: %s", strerror(-r));
	else
		join(server);

	error_format(error, NULL, "the main loop has failed");
	return loop_run(server->service->loop);
}

struct server *server_new(struct service *service, const struct server_options *options)
{
	struct server *server = NEW(struct server, 1);

	*server = (struct server){ service, *options, .clients.service = service,
				   .retry = { service->loop, on_retry, server } };
	call_context = (struct call_context){ service, &server->clients };
	server->announcer = announcer_new(service, &server->clients);
	return server;
}

void server_free(struct server *server)
{
	loop_io_free(server->lock);
	close_bus(server);
	loop_timer_set(&server->retry, NEVER);
	announcer_free(server->announcer);
	free(server);
}
