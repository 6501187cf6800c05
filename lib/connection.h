/* SPDX-License-Identifier: MIT */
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
	DBusConnection *connection; /* NULL until it is needed */
	char error[768];

	/* Both -1 until ledd_get_fd() or ledd_dispatch(). */
	int epoll_fd;
	int queued_fd; /* set while messages wait in libdbus, where polling the socket misses them
			*/

	enum subscription subscribed;
	struct node matches; /* the keys are the bus's rules for the daemon's signals */
	ledd_handler handler;
	void *userdata;
	char *owner;	   /* the daemon's unique name, NULL while it is away */
	struct node state; /* kept up to date by its signals */

	bool dispatching;
	int dispatched; /* events so far, or a negative errno */
};

void set_error(struct ledd *ledd, const char *format, ...) __attribute__((format(printf, 2, 3)));
#define fail(ledd, code, ...) (set_error(ledd, __VA_ARGS__), (code))
#define fail_memory(ledd) fail(ledd, -ENOMEM, "out of memory")

/* Connects if need be, and fails if the connection has been lost. */
int connection_check(struct ledd *ledd);
/* The caller unrefs the reply, whose arguments are as `signature` says. */
int connection_call(struct ledd *ledd, DBusMessage *message, const char *signature,
		    DBusMessage **ret_reply);
