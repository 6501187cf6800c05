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

struct supervisor {
	const struct chip_spec *spec;
	struct io *io;
	struct chip *chip;
	enum power power;

	/* The owner may swap it for another, and then calls supervisor_new_frame(). */
	struct output *frame;
	bool fresh; /* not yet sent */
	bool lit;
	bool testing;	      /* a diagnosis needs the chip up */
	bool parking, parked; /* it has been told to; it has done so */
	bool parks_again;     /* the last frame has failed, and gets another try */
	bool wants_reset;

	bool failed; /* if it is not closed too, the chip takes frames but does not answer */
	struct error error;
	usec_t backoff;

	usec_t last_frame, last_check;
	usec_t shutdown_at, check_at, retry_at, poll_at;
	usec_t rise_at; /* while it waits for its enable line: when it will wait no longer */

	uint64_t n_frames;
	uint32_t keys;
};

/* The spec and the io must outlive the supervisor. */
void supervisor_init(struct supervisor *supervisor, const struct chip_spec *spec, struct io *io);
void supervisor_finish(struct supervisor *supervisor);

void supervisor_new_frame(struct supervisor *supervisor, usec_t now);
void supervisor_run(struct supervisor *supervisor, usec_t now);
usec_t supervisor_due(const struct supervisor *supervisor);

/*
 * Whether it waits for the other chips on its enable line, or to retry its last frame. A
 * supervisor_park() or supervisor_diagnose() that ends so is not done, and is to be called again in
 * place of the next run.
 */
bool supervisor_is_waiting(const struct supervisor *supervisor);

/* Both take effect with the next supervisor_run(). */
void supervisor_reset(struct supervisor *supervisor);
void supervisor_resume(struct supervisor *supervisor, usec_t now);

/* Shows the frame one last time, or shuts the chip down if it is dark, and rests until resumed. */
void supervisor_park(struct supervisor *supervisor, usec_t now);
/* After parking; or with `hand_over` at any time, which leaves the chip just as it is. */
void supervisor_close(struct supervisor *supervisor, bool hand_over);

int supervisor_diagnose(struct supervisor *supervisor, const bool *used, uint8_t *faults,
			usec_t now, struct error *error);
