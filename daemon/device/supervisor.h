/* SPDX-License-Identifier: MIT */
/*
 * Keeps one chip showing one frame, whatever happens to it: opens it, retries, refreshes, shuts it
 * down when dark and polls its keys. It has no thread and reads no clock; the owner changes the
 * frame, and calls supervisor_run() then and at supervisor_due().
 */
#pragma once

#include "drivers/chip.h"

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

	struct output
		*frame; /* the owner may swap it for another, then calls supervisor_new_frame() */
	bool fresh;	/* not yet sent */
	bool lit;
	bool parked;
	bool wants_reset;

	bool failed;
	struct error error;
	usec_t backoff;

	usec_t last_frame, last_check;
	usec_t shutdown_at, check_at, retry_at, poll_at;

	uint64_t n_frames;
	uint32_t keys;
};

/* The spec and the io must outlive the supervisor. */
void supervisor_init(struct supervisor *supervisor, const struct chip_spec *spec, struct io *io);
void supervisor_finish(struct supervisor *supervisor);

void supervisor_new_frame(struct supervisor *supervisor, usec_t now);
void supervisor_run(struct supervisor *supervisor, usec_t now);
usec_t supervisor_due(const struct supervisor *supervisor);

/* Both take effect with the next supervisor_run(). */
void supervisor_reset(struct supervisor *supervisor);
void supervisor_resume(struct supervisor *supervisor, usec_t now);

/* Shows the frame one last time, or shuts the chip down if it is dark, and rests until resumed. */
void supervisor_park(struct supervisor *supervisor, usec_t now);

int supervisor_diagnose(struct supervisor *supervisor, const bool *used, uint8_t *faults,
			usec_t now, struct error *error);
