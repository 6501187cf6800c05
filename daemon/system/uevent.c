/* SPDX-License-Identifier: MIT */
#include "system/uevent.h"

#include <errno.h>
#include <linux/netlink.h>
#include <string.h>
#include <sys/socket.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/words.h"

#define KERNEL_GROUP 1 /* udevd repeats the events in group 2 */
#define MESSAGE_SIZE 4096
#define MESSAGES_AT_ONCE 64

struct uevent_watch {
	const char *subsystems;
	void (*changed)(void *userdata);
	void *userdata;
	const char *unwanted; /* "KEY=VALUE", or NULL */
	struct loop_io *io;
};

/* A message is "ACTION@PATH" and then "KEY=VALUE" strings, each of which ends in NUL. */
static const char *find_value(const char *message, size_t size, const char *key)
{
	for (const char *at = message; at < message + size; at += strlen(at) + 1)
		if (strncmp(at, key, strlen(key)) == 0)
			return at + strlen(key);
	return "";
}

static bool is_wanted(const struct uevent_watch *watch, const char *message, size_t size)
{
	const char *subsystem = find_value(message, size, "SUBSYSTEM=");
	struct word word;

	for (const char *at = message; watch->unwanted && at < message + size; at += strlen(at) + 1)
		if (strcmp(at, watch->unwanted) == 0)
			return false;
	for (const char *rest = watch->subsystems; word_next(&rest, &word);)
		if (strcmp(word.text, subsystem) == 0)
			return true;
	return false;
}

static void on_readable(void *userdata, int fd, uint32_t events)
{
	struct uevent_watch *watch = userdata;
	bool changed = false;

	for (unsigned i = 0; i < MESSAGES_AT_ONCE; i++) {
		char message[MESSAGE_SIZE + 1];
		struct sockaddr_nl sender = { 0 };
		ssize_t size = recvfrom(fd, message, MESSAGE_SIZE, 0, (struct sockaddr *)&sender,
					&(socklen_t){ sizeof(sender) });

		if (size < 0) {
			/* Events were lost, and any of them may have been ours. */
			changed = changed || errno == ENOBUFS;
			break;
		}
		message[size] = '\0';
		changed = changed || (sender.nl_pid == 0 && is_wanted(watch, message, size));
	}
	if (changed)
		watch->changed(watch->userdata);
}

static int listen_to_kernel(struct uevent_watch *watch, struct loop *loop)
{
	const struct sockaddr_nl address = { .nl_family = AF_NETLINK, .nl_groups = KERNEL_GROUP };
	int fd = socket(AF_NETLINK, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC,
			NETLINK_KOBJECT_UEVENT);
	int r = loop_io_new(loop, fd, on_readable, watch, &watch->io);

	return r >= 0 && bind(fd, (const struct sockaddr *)&address, sizeof(address)) < 0 ? -errno
											  : r;
}

struct uevent_watch *uevent_watch_new(struct loop *loop, const char *subsystems,
				      const char *unwanted, void (*changed)(void *userdata),
				      void *userdata)
{
	struct uevent_watch *watch = NEW(struct uevent_watch, 1);
	int r;

	*watch = (struct uevent_watch){ subsystems, changed, userdata, unwanted };
	r = listen_to_kernel(watch, loop);
	if (r >= 0)
		return watch;
	log_warning("cannot hear the kernel's events for %s: %s", subsystems, strerror(-r));
	uevent_watch_free(watch);
	return NULL;
}

void uevent_watch_free(struct uevent_watch *watch)
{
	if (!watch)
		return;
	loop_io_free(watch->io);
	free(watch);
}
