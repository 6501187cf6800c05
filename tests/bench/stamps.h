/* SPDX-License-Identifier: MIT */
/* The times of events, shared between processes through the file that $BENCH_STAMPS names. */
#pragma once

#include <fcntl.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

#define N_STAMPS 4095

struct stamps {
	_Atomic uint64_t count;
	_Atomic uint64_t times[N_STAMPS]; /* a ring */
};

static inline uint64_t nanoseconds(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (uint64_t)now.tv_sec * 1000000000 + (uint64_t)now.tv_nsec;
}

/* NULL if no stamps are wanted. */
static inline struct stamps *stamps_open(void)
{
	const char *path = getenv("BENCH_STAMPS");
	int fd = path ? openat(AT_FDCWD, path, O_RDWR | O_CLOEXEC) : -1;
	struct stamps *stamps;

	if (fd < 0)
		return NULL;
	stamps = mmap(NULL, sizeof(*stamps), PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
	close(fd);
	return stamps == MAP_FAILED ? NULL : stamps;
}

/* From one thread at a time. */
static inline void stamps_add(struct stamps *stamps)
{
	if (!stamps)
		return;
	stamps->times[stamps->count % N_STAMPS] = nanoseconds();
	stamps->count++;
}
