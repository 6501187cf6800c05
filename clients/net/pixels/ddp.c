/* SPDX-License-Identifier: MIT */
/*
 * Senders disagree on most of the header, so little of it is checked. They number either packets
 * or frames, so the sequence is ignored. Many leave the data type undefined, so all but RGBW is
 * taken for 8-bit RGB. Some leave out unchanged packets, so the channels outlast a frame.
 */
#include "net/pixels/ddp.h"

#include "base/memory.h"

#define HEADER_SIZE 10
#define TIMECODE_SIZE 4
#define RGBW_SIZE 4

#define FLAG_LATER_VERSION 0x80
#define FLAG_TIMECODE 0x10
#define FLAG_STORAGE 0x08
#define FLAG_REPLY 0x04
#define FLAG_QUERY 0x02
#define FLAG_PUSH 0x01

#define KIND_RGBW 3

#define TARGET_CONTROL 246
#define TARGET_CONFIG 250
#define TARGET_STATUS 251

enum packet_verdict ddp_parse(const uint8_t *bytes, size_t size, struct ddp_packet *ret)
{
	size_t start, length;

	if (size < HEADER_SIZE)
		return PACKET_SHORT;
	if (bytes[0] & FLAG_LATER_VERSION)
		return PACKET_MALFORMED;
	if (bytes[0] & (FLAG_STORAGE | FLAG_REPLY | FLAG_QUERY) || bytes[3] == TARGET_CONTROL ||
	    bytes[3] == TARGET_CONFIG || bytes[3] == TARGET_STATUS)
		return PACKET_IGNORED;

	start = HEADER_SIZE + (bytes[0] & FLAG_TIMECODE ? TIMECODE_SIZE : 0);
	length = read_be16(bytes + 8);
	if (size < start + length)
		return PACKET_SHORT;
	*ret = (struct ddp_packet){
		.data = bytes + start,
		.length = length,
		.offset = read_be32(bytes + 4),
		.push = bytes[0] & FLAG_PUSH,
		.rgbw = (bytes[2] >> 3 & 7) == KIND_RGBW,
	};
	return PACKET_VALID;
}

void ddp_resize(struct ddp *ddp, size_t n_pixels)
{
	free(ddp->channels);
	ddp->channels = n_pixels > 0 ? NEW(uint8_t, n_pixels * RGBW_SIZE) : NULL;
	ddp->n_pixels = n_pixels;
	ddp->has_data = false;
}

static size_t count_channels(const struct ddp *ddp, bool rgbw)
{
	return ddp->n_pixels * (rgbw ? RGBW_SIZE : FRAME_PIXEL_SIZE);
}

bool ddp_has_channels(const struct ddp *ddp, const struct ddp_packet *packet)
{
	int64_t place = (int64_t)packet->offset - ddp->first_offset;

	return MAX(place, 0) <
	       MIN(place + (int64_t)packet->length, (int64_t)count_channels(ddp, packet->rgbw));
}

static void store(struct ddp *ddp, const struct ddp_packet *packet)
{
	if (packet->rgbw != ddp->rgbw)
		memset(ddp->channels, 0, count_channels(ddp, true));
	ddp->rgbw = packet->rgbw;
	ddp->has_data = true;
	copy_overlap(ddp->channels, count_channels(ddp, ddp->rgbw),
		     (int64_t)packet->offset - ddp->first_offset, packet->data, packet->length);
}

/* White is added to each colour. On an RGBW light, ledd takes it out again for the white LED. */
static void write_frame(const struct ddp *ddp, uint8_t *frame)
{
	if (!ddp->rgbw) {
		memcpy(frame, ddp->channels, ddp->n_pixels * FRAME_PIXEL_SIZE);
		return;
	}
	for (size_t i = 0; i < ddp->n_pixels; i++) {
		const uint8_t *pixel = ddp->channels + i * RGBW_SIZE;

		for (unsigned color = 0; color < FRAME_PIXEL_SIZE; color++)
			*frame++ = (uint8_t)MIN(pixel[color] + pixel[3], UINT8_MAX);
	}
}

bool ddp_receive(struct ddp *ddp, const struct ddp_packet *packet, usec_t now, uint8_t *frame)
{
	bool ours = ddp_has_channels(ddp, packet);

	if (ours)
		store(ddp, packet);
	if (packet->push)
		ddp->pushes_until = now + ddp->push_memory;
	if (!ddp->has_data || !(packet->push || (ours && now >= ddp->pushes_until)))
		return false;
	write_frame(ddp, frame);
	return true;
}
