/* SPDX-License-Identifier: MIT */
/* Turns what the service reports into signals, after the frames that it concerns have left. */
#pragma once

#include "dbus/client.h"

struct announcer;

/* Becomes the listener of the service. */
struct announcer *announcer_new(sd_bus *bus, struct service *service,
				const struct clients *clients);
void announcer_free(struct announcer *announcer);
