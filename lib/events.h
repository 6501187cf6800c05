/* SPDX-License-Identifier: MIT */
/* How subscribe.c starts and stops following a daemon. */
#pragma once

#include "connection.h"

/* A libdbus message filter. Its user data is the handle. */
DBusHandlerResult events_on_message(DBusConnection *connection, DBusMessage *message,
				    void *userdata);
/* Loads the state of the daemon with that unique name, and accepts signals only from it. */
int events_meet_daemon(struct ledd *ledd, const char *owner);
void events_forget_daemon(struct ledd *ledd);
