/* SPDX-License-Identifier: MIT */
/* DDP packets, each after a byte that gives its size. */
#include "net/pixels/ddp.h"

#include "fuzz/fuzz.h"

#define N_PIXELS 5

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	CLEANUP(freep) uint8_t *frame = xmalloc(N_PIXELS * FRAME_PIXEL_SIZE);
	struct ddp ddp = { 2, DDP_USUAL_TIMEOUT };
	usec_t now = 0;

	ddp_resize(&ddp, N_PIXELS);
	for (size_t at = 0, length; at + 1 < size; at += 1 + length, now += SEC) {
		CLEANUP(freep) uint8_t *bytes = NULL;
		struct ddp_packet packet;

		/* A copy of the exact size, so that the sanitizer sees any read past its end. */
		length = CLAMP(data[at], 1U, size - at - 1);
		bytes = xmemdup(data + at + 1, length);
		if (ddp_parse(bytes, length, &packet) != PACKET_VALID)
			continue;
		require(packet.data > bytes && packet.data + packet.length <= bytes + length);
		require(ddp_receive(&ddp, &packet, now, frame) || !packet.push || !ddp.has_data);
	}
	ddp_resize(&ddp, 0);
	return 0;
}
