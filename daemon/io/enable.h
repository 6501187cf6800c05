/* SPDX-License-Identifier: MIT */
/* An enable line, which devices on any thread may share. It is high while one of them needs it. */
#pragma once

#include "base/usec.h"
#include "io/backend.h"

struct enable_line;

/* One device's share. All zero stands for no line, with which every call does nothing. */
struct enable {
	struct enable_line *line, *reserved;
	bool needed;
	unsigned rises; /* of the line, when this device's transfer began */
};

/* From the one to the other the line is held. Arrive after the first attempt to join, or instead.
 */
void enable_reserve(struct enable *enable, const struct io_backend *backend, const char *text);
void enable_arrive(struct enable *enable);

/* The first to join drives the line high. Whoever finds it high needs it until told otherwise. */
int enable_join(struct enable *enable, const struct io_backend *backend, const char *text,
		struct error *error);
/* With `keep`, a need outlasts the device, until another joins in its place or all have left. */
void enable_leave(struct enable *enable, bool keep);

int enable_set(struct enable *enable, bool needed, struct error *error);

/* How much of the chips' wake-up time is still to pass. */
usec_t enable_wake_time(const struct enable *enable);

/* Around each transfer. The end tells whether the line rose after all, which spoils a transfer. */
void enable_begin_transfer(struct enable *enable);
bool enable_end_transfer(struct enable *enable);
