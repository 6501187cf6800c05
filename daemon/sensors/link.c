/* SPDX-License-Identifier: MIT */
/*
 * `link:IFACE`, from netlink. After any event, each link is queried again by name, which gives the
 * right answer after a rename, a removal or lost events. A query waits for the kernel's network
 * lock, which a driver can hold for seconds, so the main thread sends no query.
 */
#include <linux/netlink.h>
#include <linux/rtnetlink.h>
#include <net/if.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/log.h"
#include "base/memory.h"
#include "sensors/internal.h"

#define EVENTS_AT_ONCE 64

/* The interface's flags. The attributes that follow them in the answer are cut off unread. */
static int ask(int fd, const char *name, unsigned *ret)
{
	struct {
		struct nlmsghdr header;
		struct ifinfomsg link;
		struct rtattr attribute;
		char name[IFNAMSIZ];
	} request = {
		{ sizeof(request), RTM_GETLINK, NLM_F_REQUEST },
		.attribute = { RTA_LENGTH(IFNAMSIZ), IFLA_IFNAME },
	};
	struct {
		struct nlmsghdr header;
		union {
			struct ifinfomsg link;
			int error;
		};
	} answer = { 0 };

	memcpy(request.name, name, strnlen(name, IFNAMSIZ - 1));
	if (send(fd, &request, sizeof(request), 0) < 0 || recv(fd, &answer, sizeof(answer), 0) < 0)
		return -errno;
	if (answer.header.nlmsg_type != RTM_NEWLINK)
		return answer.header.nlmsg_type == NLMSG_ERROR && answer.error < 0 ? answer.error
										   : -EBADMSG;
	*ret = answer.link.ifi_flags;
	return 0;
}

static int read_link(const struct sensor_spec *spec, struct sensor_history *history,
		     struct reading *ret, struct error *error)
{
	int fd = socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, NETLINK_ROUTE);
	unsigned flags = 0;
	int r = fd < 0 ? -errno : ask(fd, spec->argument, &flags);

	if (fd >= 0)
		close(fd);
	/* A modem or a tunnel has an interface only while it is connected. */
	if (r == -ENODEV)
		error_format(error, NULL, "this machine has no interface '%s'", spec->argument);
	else if (r < 0)
		return error_set(error, r, "cannot ask the kernel for links: %s", strerror(-r));
	*ret = reading_from_number(READING_SWITCH, (flags & IFF_RUNNING) != 0);
	return 0;
}

static void on_event(void *sensors, int fd, uint32_t events)
{
	char unused;

	for (unsigned i = 0; i < EVENTS_AT_ONCE && recv(fd, &unused, 1, 0) >= 0; i++)
		;
	sensors_read_served(sensors, link_sensor.events, 0);
}

static void *open_events(struct loop *loop, struct sensors *sensors)
{
	const struct sockaddr_nl address = { .nl_family = AF_NETLINK, .nl_groups = RTMGRP_LINK };
	int fd = socket(AF_NETLINK, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, NETLINK_ROUTE), r;
	struct loop_io *io = NULL;

	r = loop_io_new(loop, fd, on_event, sensors, &io);
	if (r >= 0 && bind(fd, (const struct sockaddr *)&address, sizeof(address)) < 0)
		r = -errno;
	if (r >= 0)
		return io;
	log_warning("cannot hear the kernel's events for links: %s", strerror(-r));
	loop_io_free(io);
	return NULL;
}

static void close_events(void *io)
{
	loop_io_free(io);
}

const struct sensor_kind link_sensor = {
	"link",
	.example = "eth0",
	.longest_argument = IFNAMSIZ - 1,
	.needs_argument = true,
	.type = READING_SWITCH,
	.read = read_link,
	.pace = PACE_EVENTS,
	.events = &(const struct sensor_events){ open_events, close_events },
};
