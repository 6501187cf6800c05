/* SPDX-License-Identifier: MIT */
#pragma once

#include "connection.h"

/* A filter for the connection, whose user data is the handle. */
DBusHandlerResult events_on_message(DBusConnection *connection, DBusMessage *message,
				    void *userdata);
/* Loads the state of the daemon with that unique name, and trusts its signals from then on. */
int events_meet_daemon(struct ledd *ledd, const char *owner);
void events_forget_daemon(struct ledd *ledd);
