/* SPDX-License-Identifier: MIT */
/* ledd_get_fd() and ledd_dispatch(), which let a program wait for events in its own loop. */
#include <poll.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <time.h>
#include <unistd.h>

#include "connection.h"

static bool watch(int epoll_fd, int fd)
{
	return epoll_ctl(epoll_fd, EPOLL_CTL_ADD, fd, &(struct epoll_event){ EPOLLIN }) == 0;
}

static int create_descriptors(struct ledd *ledd)
{
	int epoll_fd = epoll_create1(EPOLL_CLOEXEC), bus_fd = -1, code;
	/* Readable from the start, since earlier calls may have left messages in the queue. */
	int queued_fd = eventfd(1, EFD_CLOEXEC | EFD_NONBLOCK);

	dbus_connection_get_socket(ledd->connection, &bus_fd);
	if (epoll_fd >= 0 && queued_fd >= 0 && watch(epoll_fd, queued_fd) &&
	    watch(epoll_fd, bus_fd)) {
		ledd->epoll_fd = epoll_fd;
		ledd->queued_fd = queued_fd;
		return 0;
	}

	code = -errno;
	set_error(ledd, "cannot watch the bus: %m");
	if (epoll_fd >= 0)
		close(epoll_fd);
	if (queued_fd >= 0)
		close(queued_fd);
	return code;
}

int ledd_get_fd(struct ledd *ledd)
{
	int r = connection_check(ledd);

	if (r == 0 && ledd->epoll_fd < 0)
		r = create_descriptors(ledd);
	return r < 0 ? r : ledd->epoll_fd;
}

static int handle_arrivals(struct ledd *ledd)
{
	DBusDispatchStatus status;
	eventfd_t ignored;

	ledd->dispatching = true;
	ledd->dispatched = 0;
	dbus_connection_read_write(ledd->connection, 0);
	do {
		status = dbus_connection_dispatch(ledd->connection);
		/* libdbus answers a peer's Ping by itself, and may read while it writes. */
		dbus_connection_flush(ledd->connection);
	} while (status != DBUS_DISPATCH_NEED_MEMORY &&
		 dbus_connection_get_dispatch_status(ledd->connection) != DBUS_DISPATCH_COMPLETE);
	ledd->dispatching = false;

	if (status == DBUS_DISPATCH_NEED_MEMORY)
		return fail_memory(ledd);
	if (!dbus_connection_get_is_connected(ledd->connection))
		return connection_check(ledd);
	eventfd_read(ledd->queued_fd, &ignored);
	return ledd->dispatched;
}

static int64_t now_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

int ledd_dispatch(struct ledd *ledd, int timeout_ms)
{
	struct pollfd input = { ledd_get_fd(ledd), POLLIN };
	int64_t deadline = now_ms() + timeout_ms;
	int r = 0;

	if (input.fd < 0)
		return input.fd;
	if (ledd->dispatching)
		return fail(ledd, -EBUSY, "a handler cannot call ledd_dispatch()");

	while (r == 0) {
		int64_t left = deadline - now_ms();

		if (poll(&input, 1, timeout_ms < 0 ? -1 : left > 0 ? (int)left : 0) <= 0)
			break;
		r = handle_arrivals(ledd);
	}
	return r;
}
