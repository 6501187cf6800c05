/* SPDX-License-Identifier: MIT */
/* Turns what the service reports into signals, after the frames that it concerns have left. */
#pragma once

#include "dbus/server.h"

/* Becomes the listener of the server's service. */
int announcer_new(struct server *server, struct announcer **ret);
void announcer_free(struct announcer *announcer);

/* Sends what has been held back, as far as it is ready. */
void announcer_flush(struct announcer *announcer);
