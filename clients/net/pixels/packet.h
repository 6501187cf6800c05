/* SPDX-License-Identifier: MIT */
/* What the two packet parsers share. They do no I/O, and are given the time. */
#pragma once

#include <string.h>

#include "base/macro.h"
#include "base/usec.h"

/* A frame has red, green and blue for each pixel. */
#define FRAME_PIXEL_SIZE 3

enum packet_verdict {
	PACKET_VALID,
	PACKET_IGNORED, /* a normal part of the protocol that has nothing to show */
	PACKET_SHORT,
	PACKET_HUGE,
	PACKET_MALFORMED,
};

static inline unsigned read_be16(const uint8_t *bytes)
{
	return (unsigned)bytes[0] << 8 | bytes[1];
}

static inline uint32_t read_be32(const uint8_t *bytes)
{
	return (uint32_t)read_be16(bytes) << 16 | read_be16(bytes + 2);
}

/* Copies the part of `data` that lies inside `to`, where data[0] belongs at to[place]. */
static inline void copy_overlap(uint8_t *to, size_t to_size, int64_t place, const uint8_t *data,
				size_t size)
{
	int64_t start = MAX(place, 0), end = MIN(place + (int64_t)size, (int64_t)to_size);

	if (start < end)
		memcpy(to + start, data + (start - place), (size_t)(end - start));
}
