/* SPDX-License-Identifier: MIT */
/* An enable line, which devices on any thread may share. It is high while one of them needs it. */
#pragma once

#include <stdatomic.h>

#include "base/usec.h"
#include "io/backend.h"

struct enable_line;

/* One device's share. All zero stands for no line, with which every call does nothing. */
struct enable {
	struct enable_line *line;
	unsigned rises; /* of the line, when this device's transfer began */

	/* Under the line's lock. */
	struct enable *next;
	bool needed;
	bool undecided;	   /* its chip may be lit, and it has not said yet whether it should be */
	bool stuck;	   /* its bus timed out or is too slow, so the line does not wait for it */
	atomic_bool asked; /* to write its chip, because the line is about to rise */
	io_waker *wake;
	void *userdata;
};

/* Joins undecided, and changes no hardware. Joining again follows a name to its present line. */
int enable_join(struct enable *enable, const struct io_backend *backend, const char *text,
		struct error *error);
/* Fails if someone else has the line. It is not driven until it must rise or fall. */
int enable_claim(struct enable *enable, struct error *error);
/* With `keep`, a need outlasts the device. */
void enable_leave(struct enable *enable, bool keep);

/* These do what the calls of the same names in io/io.h say. */
void enable_set_waker(struct enable *enable, io_waker *wake, void *userdata);
int enable_set(struct enable *enable, bool needed, struct error *error);
bool enable_is_high(const struct enable *enable);
void enable_stop_waiting(struct enable *enable);
void enable_fail(struct enable *enable, bool keep, bool stuck);
void enable_give_up(struct enable *enable);

/* How much of the chips' wake-up time is still to pass. */
usec_t enable_wake_time(const struct enable *enable);

/* Around each transfer. The end tells whether the line rose after all, which spoils a transfer. */
void enable_begin_transfer(struct enable *enable);
bool enable_end_transfer(struct enable *enable);
