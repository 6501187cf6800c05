/* SPDX-License-Identifier: MIT */
/*
 * The three promises of docs/faults.md, judged at a chip model after every byte and pin edge. One
 * that is broken is a breach of that model, as sim_breaches() tells. Levels are sim_level()'s.
 */
#pragma once

#include "sim-control.h"

struct promises {
	/* The test sets these, at any time. */
	double max_peak, max_level; /* of an output: while it conducts, and on average */
	double max_total;
	double *asked; /* the most that each output may show */
	/* It shows a picture that ledd knows nothing of, at a gain that ledd cannot read. */
	bool gain_unknown;
	/* It changes pixel by pixel, from a picture that a fault has left in place of ledd's. */
	bool picture_lost;

	struct sim *sim;
	const struct output_id *outputs;
	unsigned n_outputs;
	double *levels, *peaks, total; /* at the last look */
	bool scrambled, unfinished;
};

/* With no limits, and all outputs asked for. It takes the place of sim_watch(). */
struct promises *promises_new(struct sim *sim, const struct output_id *outputs, unsigned n_outputs);
void promises_free(struct promises *promises);

/* Around a fault. What it does by itself is no write of ledd's, but no write may make it worse. */
void promises_pause(struct promises *promises);
void promises_resume(struct promises *promises);

/* For when ledd has had the time to put a fault right. */
void promises_require_limits(struct promises *promises);
void promises_require_asked(struct promises *promises);
