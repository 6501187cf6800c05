/* SPDX-License-Identifier: MIT */
/*
 * Keeps one chip showing one frame, whatever happens to it: opens it, retries, refreshes, shuts it
 * down when dark and polls its keys. It has no thread and reads no clock; the owner changes the
 * frame, and calls supervisor_run() then, at supervisor_due() and when the io's waker is called.
 */
#pragma once

#include "drivers/core/chip.h"

enum power {
	POWER_CLOSED,
	POWER_UNKNOWN, /* open, but the chip may be in any state */
	POWER_UP,
	POWER_DOWN,
};

/* A key counts once two readings agree. */
#define POLLS_TO_KNOW 2

struct supervisor {
	const struct chip_spec *spec;
	struct io *io;
	struct chip *chip;
	enum power power;

	/* The owner may swap the frame for another, and then calls supervisor_new_frame(). */
	struct output *frame;
	bool fresh; /* the frame has not been sent yet */
	bool lit;
	bool testing;	      /* a diagnosis needs the chip up */
	bool parking, parked; /* parking has been ordered; parking is complete */
	bool parks_again;     /* the last frame has failed, and gets another try */
	bool wants_reset;

	bool failed; /* unless it is also closed, the chip takes frames but does not answer */
	struct error error;
	usec_t backoff;

	usec_t last_frame, last_check;
	usec_t shutdown_at, check_at, retry_at, poll_at;
	usec_t rise_at; /* when the wait for a shared enable line ends, or NEVER */

	uint64_t n_frames;
	uint64_t keys;
	unsigned polls; /* of the keys that have succeeded, counted up to POLLS_TO_KNOW */
};

/* The spec and the io must outlive the supervisor. */
void supervisor_init(struct supervisor *supervisor, const struct chip_spec *spec, struct io *io);
void supervisor_finish(struct supervisor *supervisor);

void supervisor_new_frame(struct supervisor *supervisor, usec_t now);
void supervisor_run(struct supervisor *supervisor, usec_t now);
usec_t supervisor_due(const struct supervisor *supervisor);

/*
 * Whether the supervisor waits for the other chips on its enable line, or to retry its last frame.
 * If so after supervisor_park() or supervisor_diagnose(), that call is not complete, and the owner
 * repeats it in place of the next supervisor_run().
 */
bool supervisor_is_waiting(const struct supervisor *supervisor);

/* Both take effect with the next supervisor_run(). */
void supervisor_reset(struct supervisor *supervisor);
void supervisor_resume(struct supervisor *supervisor, usec_t now);

/* Shows the frame one last time, or shuts the chip down if it is dark, and rests until resumed. */
void supervisor_park(struct supervisor *supervisor, usec_t now);
/* Call after parking. With `hand_over`, call at any time; the chip then stays as it is. */
void supervisor_close(struct supervisor *supervisor, bool hand_over);

int supervisor_diagnose(struct supervisor *supervisor, const bool *used, uint8_t *faults,
			usec_t now, struct error *error);
