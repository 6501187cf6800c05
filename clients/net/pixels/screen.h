/* SPDX-License-Identifier: MIT */
/* The lights of one section, laid end to end, and a stream to each of them. */
#pragma once

#include "net/link.h"

/* Set the first two fields and zero the rest. */
struct screen {
	const struct receiver_config *config;
	struct link *link;

	struct screen_light *lights;
	size_t n_lights, n_pixels;
	bool open;
};

/* Closes the streams, and asks ledd for the lights. A failure keeps the earlier ones. */
int screen_find_lights(struct screen *screen, struct error *error);
int screen_open(struct screen *screen, struct error *error);
void screen_close(struct screen *screen);
void screen_finish(struct screen *screen);

/* Never blocks. -EAGAIN means that ledd is not reading, and -EPIPE that a layer has ended. */
int screen_send(struct screen *screen, const uint8_t *frame);
