/* SPDX-License-Identifier: MIT */
/*
 * The lock is an abstract socket named after the bus's address. It needs no writable directory, and
 * it cannot outlive its holder. Any user could bind that name, so a holder counts only if it runs
 * as a user who may run ledd.
 */
#include "system/instance.h"

#include <inttypes.h>
#include <pwd.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "base/log.h"

#define SOCKET_TYPE (SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC)

static struct sockaddr_un lock_address(bool session)
{
	const char *bus = getenv(session ? "DBUS_SESSION_BUS_ADDRESS" : "DBUS_SYSTEM_BUS_ADDRESS");
	struct sockaddr_un address = { AF_UNIX };
	struct stat root = { 0 };
	uint64_t hash;

	/* Containers may share a network namespace, and still have a bus each at the same path. */
	stat("/", &root);
	hash = (uint64_t)root.st_dev << 32 ^ root.st_ino;
	if (!bus)
		bus = session ? getenv("XDG_RUNTIME_DIR") : "system";
	for (const char *c = bus; c && *c; c++)
		hash = hash * 257 + (unsigned char)*c;
	snprintf(address.sun_path + 1, sizeof(address.sun_path) - 1, "ledd/%" PRIx64, hash);
	return address;
}

static bool holder_is_ledd(int fd, const struct sockaddr_un *address)
{
	const struct passwd *user;
	struct ucred holder;

	if (connect(fd, (const struct sockaddr *)address, sizeof(*address)) < 0 ||
	    getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &holder, &(socklen_t){ sizeof(holder) }) < 0)
		return false;
	if (holder.uid == 0 || holder.uid == geteuid())
		return true;
	user = getpwnam("ledd");
	return user && user->pw_uid == holder.uid;
}

static void on_connection(void *userdata, int fd, uint32_t events)
{
	int other = accept4(fd, NULL, NULL, SOCK_CLOEXEC);

	if (other >= 0)
		close(other);
}

bool instance_lock(struct loop *loop, bool session, struct loop_io **ret)
{
	const struct sockaddr_un address = lock_address(session);
	int fd = socket(AF_UNIX, SOCKET_TYPE, 0);
	bool taken;

	if (fd < 0)
		return true;
	if (bind(fd, (const struct sockaddr *)&address, sizeof(address)) == 0 &&
	    listen(fd, SOMAXCONN) == 0) {
		loop_io_new(loop, fd, on_connection, NULL, ret);
		return true;
	}
	/* A ledd that has only just bound the name may not be listening yet. */
	taken = holder_is_ledd(fd, &address) ||
		(usleep(50 * MSEC) == 0 && holder_is_ledd(fd, &address));
	if (!taken)
		log_warning("cannot lock @%s, so only the bus keeps a second ledd out",
			    address.sun_path + 1);
	close(fd);
	return !taken;
}
