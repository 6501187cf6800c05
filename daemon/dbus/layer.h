/* SPDX-License-Identifier: MIT */
/* A layer as an a{sv}. */
#pragma once

#include "service/service.h"
#include "system/bus.h"

/* What Play answers. `warning` may be NULL. */
int message_append_receipt(sd_bus_message *message, const struct service *service,
			   const struct layer *layer, const char *warning);
/* All there is to say about it. */
int message_append_layer(sd_bus_message *message, const struct service *service,
			 const struct layer *layer);
