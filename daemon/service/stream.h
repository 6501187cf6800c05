/* SPDX-License-Identifier: MIT */
/* Layers that are fed through a socket, one frame a packet. */
#pragma once

#include "engine/play.h"
#include "service/service.h"

/* A list of them, which is NULL at first. */
struct stream;

/* Starts the layer, and returns the client's end for the caller to close. A commit must follow. */
int stream_open(struct service *service, struct light *light, struct args *args,
		const struct owner *owner, struct error *error);

/* Closes the layer's socket, if it has one. */
void stream_layer_ended(struct stream **streams, const struct layer *layer);

void streams_free(struct stream **streams);
