/* SPDX-License-Identifier: MIT */
/*
 * Keeps one chip showing one frame, whatever happens to it: opens it, retries, refreshes, shuts it
 * down when dark and polls its keys. It has no thread and reads no clock; the owner changes the
 * frame, and calls keeper_run() then and at keeper_due().
 */
#pragma once

#include "drivers/chip.h"

enum power {
	POWER_CLOSED,
	POWER_UNKNOWN, /* open, but the chip may be in any state */
	POWER_UP,
	POWER_DOWN,
};

struct keeper {
	const struct chip_spec *spec;
	struct io *io;
	struct chip *chip;
	enum power power;

	struct output *frame; /* the owner may swap it for another, then calls keeper_new_frame() */
	bool fresh;	      /* not yet sent */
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

/* The spec and the io must outlive the keeper. */
void keeper_init(struct keeper *keeper, const struct chip_spec *spec, struct io *io);
void keeper_finish(struct keeper *keeper);

void keeper_new_frame(struct keeper *keeper, usec_t now);
void keeper_run(struct keeper *keeper, usec_t now);
usec_t keeper_due(const struct keeper *keeper);

/* Both take effect with the next keeper_run(). */
void keeper_reset(struct keeper *keeper);
void keeper_resume(struct keeper *keeper, usec_t now);

/* Shows the frame one last time, or shuts the chip down if it is dark, and rests until resumed. */
void keeper_park(struct keeper *keeper, usec_t now);

int keeper_diagnose(struct keeper *keeper, const bool *used, uint8_t *faults, usec_t now,
		    struct error *error);
