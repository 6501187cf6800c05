/* SPDX-License-Identifier: MIT */
/* E1.31 packets, each after two bytes that give its size and one for its sender and its delay. */
#include "net/pixels/e131.h"

#include "fuzz/fuzz.h"

#define N_PIXELS 5
#define PREFIX 3

static void receive(struct e131 *e131, const uint8_t *data, size_t size, uint8_t sender, usec_t now)
{
	/* Both have their exact size, so that the sanitizer sees any step past an end. */
	CLEANUP(freep) uint8_t *bytes = xmemdup(data, size);
	CLEANUP(freep) uint8_t *frame = xmalloc(N_PIXELS * FRAME_PIXEL_SIZE);
	const struct in6_addr address = { .s6_addr = { sender } };
	struct e131_packet packet;

	if (now >= e131->deadline)
		e131_finish_frame(e131, now, frame);
	if (e131_parse(bytes, size, &packet) != PACKET_VALID)
		return;
	require(packet.n_levels <= E131_CHANNELS &&
		packet.levels + packet.n_levels <= bytes + size);
	if (e131_receive(e131, &packet, &address, now, frame) == E131_ENDED) {
		require(packet.terminated);
		e131_clear(e131);
	}
	require(e131->deadline == NEVER || e131->deadline <= now + E131_FRAME_WAIT);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct e131 e131 = { 1, 6, 2 };
	usec_t now = 0;

	e131_resize(&e131, N_PIXELS);
	for (size_t at = 0, length; at + PREFIX < size; at += PREFIX + length) {
		unsigned delay = data[at + 2] >> 4;

		length = CLAMP(read_be16(data + at), 1U, size - at - PREFIX);
		now += (1U << delay) * MSEC;
		receive(&e131, data + at + PREFIX, length, data[at + 2] & 15, now);
	}
	e131_resize(&e131, 0);
	return 0;
}
