/* SPDX-License-Identifier: MIT */
/* Layers that are fed through a socket, one frame a packet. */
#pragma once

#include "service/service.h"

/* Starts the layer, and returns the client's end for the caller to close. A commit must follow. */
int stream_open(struct service *service, struct light *light, struct args *args,
		const struct owner *owner, struct error *error);

/* Closes the layer's socket, if it has one. */
void stream_layer_ended(struct service *service, const struct layer *layer);

void streams_free(struct service *service);
