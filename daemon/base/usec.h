/* SPDX-License-Identifier: MIT */
#pragma once

#include <stdint.h>
#include <time.h>

typedef uint64_t usec_t;

#define MSEC ((usec_t)1000)
#define SEC (1000 * MSEC)
#define NEVER UINT64_MAX

/* One moment on two clocks. The engine reads no clock: its callers tell it the time. */
struct instant {
	usec_t clock; /* never jumps, and counts time asleep */
	usec_t wall;
};

static inline usec_t usec_now(clockid_t clock)
{
	struct timespec now;

	clock_gettime(clock, &now);
	return (usec_t)now.tv_sec * SEC + (usec_t)now.tv_nsec / 1000;
}

static inline struct timespec usec_to_timespec(usec_t time)
{
	return (struct timespec){ (time_t)(time / SEC), (long)(time % SEC * 1000) };
}

/* A sum that stops at NEVER. */
static inline usec_t usec_add(usec_t a, usec_t b)
{
	return a > NEVER - b ? NEVER : a + b;
}
