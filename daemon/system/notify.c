/* SPDX-License-Identifier: MIT */
#include "system/notify.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "base/memory.h"

#define RETRY_TIME (100 * MSEC)

struct notifier {
	struct sockaddr_un address;
	socklen_t address_size;
	char *unsent[32]; /* oldest first */
	size_t n_unsent;
	usec_t ping_interval;
	struct loop_timer retry, ping;
};

/* False if the message should be tried again. */
static bool send_message(const struct notifier *notifier, const char *text)
{
	int fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	bool done;

	if (fd < 0)
		return false;
	done = sendto(fd, text, strlen(text), MSG_NOSIGNAL,
		      (const struct sockaddr *)&notifier->address, notifier->address_size) >= 0 ||
	       errno != EAGAIN;
	close(fd);
	return done;
}

static void drop_oldest(struct notifier *notifier)
{
	free(notifier->unsent[0]);
	memmove(notifier->unsent, notifier->unsent + 1, --notifier->n_unsent * sizeof(char *));
}

static void flush(void *userdata)
{
	struct notifier *notifier = userdata;

	while (notifier->n_unsent > 0 && send_message(notifier, notifier->unsent[0]))
		drop_oldest(notifier);
	loop_timer_set_after(&notifier->retry, notifier->n_unsent > 0 ? RETRY_TIME : NEVER);
}

void notify(struct notifier *notifier, const char *format, ...)
{
	va_list arguments;
	char text[1024];

	if (!notifier)
		return;
	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	if (notifier->n_unsent == ARRAY_SIZE(notifier->unsent))
		drop_oldest(notifier);
	notifier->unsent[notifier->n_unsent++] = xstrdup(text);
	flush(notifier);
}

static void on_ping(void *userdata)
{
	struct notifier *notifier = userdata;

	loop_timer_set_after(&notifier->ping, send_message(notifier, "WATCHDOG=1")
						      ? notifier->ping_interval
						      : MIN(notifier->ping_interval, RETRY_TIME));
}

struct notifier *notifier_new(struct loop *loop)
{
	const char *path = getenv("NOTIFY_SOCKET"), *period = getenv("WATCHDOG_USEC");
	const char *pid = getenv("WATCHDOG_PID");
	struct notifier *notifier;

	if (!path || (*path != '/' && *path != '@') ||
	    strlen(path) >= sizeof(notifier->address.sun_path))
		return NULL;
	notifier = NEW(struct notifier, 1);
	notifier->address.sun_family = AF_UNIX;
	memcpy(notifier->address.sun_path, path, strlen(path));
	if (*path == '@')
		notifier->address.sun_path[0] = '\0';
	notifier->address_size = (socklen_t)(offsetof(struct sockaddr_un, sun_path) + strlen(path));
	notifier->retry = (struct loop_timer){ loop, flush, notifier };
	notifier->ping = (struct loop_timer){ loop, on_ping, notifier };

	if (period && (!pid || strtol(pid, NULL, 10) == getpid()))
		notifier->ping_interval = strtoull(period, NULL, 10) / 2;
	if (notifier->ping_interval > 0)
		loop_timer_set(&notifier->ping, 0);
	return notifier;
}

void notifier_free(struct notifier *notifier)
{
	if (!notifier)
		return;
	while (notifier->n_unsent > 0)
		drop_oldest(notifier);
	loop_timer_set(&notifier->retry, NEVER);
	loop_timer_set(&notifier->ping, NEVER);
	free(notifier);
}
