/* SPDX-License-Identifier: MIT */
/* The Distributed Display Protocol: from packets to frames. */
#pragma once

#include "net/pixels/packet.h"

/* DDP has no end packet. Receivers commonly give up after this long. */
#define DDP_USUAL_TIMEOUT (2500 * MSEC)

struct ddp_packet {
	const uint8_t *data; /* points into the packet */
	size_t length;
	uint32_t offset;
	bool push, rgbw;
};

enum packet_verdict ddp_parse(const uint8_t *bytes, size_t size, struct ddp_packet *ret);

/* The channels received so far. Set the first two fields and zero the rest. */
struct ddp {
	uint32_t first_offset; /* of the first pixel */
	usec_t push_memory;    /* how long after a push the sender is expected to push again */

	uint8_t *channels;
	size_t n_pixels;
	bool rgbw;
	bool has_data;
	usec_t pushes_until;
};

/* Also forgets all channels. A size of 0 frees them. */
void ddp_resize(struct ddp *ddp, size_t n_pixels);
/* Whether any of the packet's data is for these pixels. */
bool ddp_has_channels(const struct ddp *ddp, const struct ddp_packet *packet);
/* Returns true if the packet completes a frame, which is then in `frame`. */
bool ddp_receive(struct ddp *ddp, const struct ddp_packet *packet, usec_t now, uint8_t *frame);
