/* SPDX-License-Identifier: MIT */
/* One [ddp] or [e131] section at work: when its streams open, get a frame, and close. */
#pragma once

#include "net/log-limit.h"
#include "net/pixels/ddp.h"
#include "net/pixels/e131.h"
#include "net/pixels/screen.h"

struct receiver {
	const struct receiver_config *config;
	struct screen screen;
	struct ddp ddp;
	struct e131 e131;
	void (*on_resize)(void *userdata); /* may be NULL */
	void *userdata;

	uint8_t *frame; /* the newest one that is complete */
	size_t n_pixels;
	bool has_frame, unsent;
	usec_t last_heard, next_open, next_send;
	struct loop_timer silence, deadline, send;
	struct error problem; /* the last one that was logged, until it is gone */
	struct log_limit log_limit;
};

void receiver_init(struct receiver *receiver, const struct receiver_config *config,
		   struct link *link, struct loop *loop);
void receiver_finish(struct receiver *receiver);
/* To be called when ledd has come or gone. */
void receiver_follow_link(struct receiver *receiver);

bool receiver_allows(const struct receiver *receiver, const struct in6_addr *sender);
enum packet_verdict receiver_take(struct receiver *receiver, const uint8_t *bytes, size_t size,
				  const struct in6_addr *sender, usec_t now);
/* Sends the newest frame, now or as soon as that is possible. Call it after a run of packets. */
void receiver_flush(struct receiver *receiver);
