/* SPDX-License-Identifier: MIT */
/* E1.31, also called sACN: from packets to frames. */
#pragma once

#include <netinet/in.h>

#include "net/pixels/packet.h"

#define E131_CHANNELS 512
#define E131_LAST_UNIVERSE 63999
#define E131_ID_SIZE 16
/* A source that has been silent for this long is gone. */
#define E131_SOURCE_TIMEOUT (2500 * MSEC)
/* How long a frame waits for its other universes. */
#define E131_FRAME_WAIT (10 * MSEC)

struct e131_packet {
	const uint8_t *id, *levels; /* both point into the packet */
	size_t n_levels;
	unsigned universe;
	uint8_t priority, sequence;
	bool terminated;
};

enum packet_verdict e131_parse(const uint8_t *bytes, size_t size, struct e131_packet *ret);

/* The universes of one receiver. Set the first three fields, zero the rest and call resize. */
struct e131 {
	unsigned first_universe, universe_size;
	unsigned first_offset; /* of the first pixel, in the first universe */

	struct e131_universe *universes;
	size_t n_universes;
	uint8_t *channels;
	size_t n_channels;
	usec_t last_packet, last_frame;
	usec_t deadline; /* when to call e131_finish_frame(), or NEVER */
};

enum e131_outcome {
	E131_DROPPED,
	E131_STORED,
	E131_FRAME, /* `frame` has been written */
	E131_ENDED, /* the last source has ended its stream */
};

/* Also forgets all channels and sources. A size of 0 frees them. */
void e131_resize(struct e131 *e131, size_t n_pixels);
/* Forgets the channels, but not the sources. */
void e131_clear(struct e131 *e131);
bool e131_has_universe(const struct e131 *e131, unsigned universe);

enum e131_outcome e131_receive(struct e131 *e131, const struct e131_packet *packet,
			       const struct in6_addr *sender, usec_t now, uint8_t *frame);
/* Writes the frame as far as it has come. */
void e131_finish_frame(struct e131 *e131, usec_t now, uint8_t *frame);
