/* SPDX-License-Identifier: MIT */
/* What is inside a handle, and how the rest of the library makes a call and reports an error. */
#pragma once

#include <errno.h>

#include "node.h"

#define SERVICE "org.ledd.Ledd1"
#define ROOT_PATH "/org/ledd/Ledd1"
#define MANAGER_INTERFACE SERVICE ".Manager"
#define LIGHT_INTERFACE SERVICE ".Light"
#define DEVICE_INTERFACE SERVICE ".Device"
#define OBJECT_MANAGER_INTERFACE "org.freedesktop.DBus.ObjectManager"

enum subscription {
	SUBSCRIBED_TO_NOTHING,
	SUBSCRIBED_TO_ENDS,
	SUBSCRIBED_TO_ALL,
};

struct ledd {
	enum ledd_bus bus;
	DBusConnection *connection; /* NULL until the first call that needs the bus */
	char error[768];

	/* Both -1 until ledd_get_fd() or ledd_dispatch(). */
	int epoll_fd;
	int queued_fd; /* an eventfd, readable while libdbus holds messages that it has read */

	enum subscription subscribed;
	struct node matches; /* its keys are the match rules that the bus has for us */
	ledd_handler handler;
	void *userdata;
	char *owner;	   /* the daemon's unique name, NULL while it is away */
	struct node state; /* a copy of the daemon's state, updated by signals */

	bool dispatching;
	int dispatched; /* the number of events in this dispatch, or a negative errno */
};

void set_error(struct ledd *ledd, const char *format, ...) __attribute__((format(printf, 2, 3)));
#define fail(ledd, code, ...) (set_error(ledd, __VA_ARGS__), (code))
#define fail_memory(ledd) fail(ledd, -ENOMEM, "out of memory")

/* Connects if need be, and fails if the connection has been lost. */
int connection_check(struct ledd *ledd);
/* Calls and waits. A reply of another signature is an error. The caller unrefs the reply. */
int connection_call(struct ledd *ledd, DBusMessage *message, const char *signature,
		    DBusMessage **ret_reply);
