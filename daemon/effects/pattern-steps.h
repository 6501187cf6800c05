/* SPDX-License-Identifier: MIT */
/* The steps of a pattern, as they are written: "red blue 100ms, off 1s". */
#pragma once

#include "base/color.h"
#include "base/usec.h"

struct step_color {
	struct color color;
	bool from_layer; /* it was written "color" */
};

struct pattern_step {
	usec_t duration;
	struct step_color *colors;
	size_t n_colors;
};

struct sequence {
	struct pattern_step *steps;
	size_t count;
	usec_t duration;
};

/* Fills a zeroed sequence from the value of `key`, which may be NULL. */
int sequence_parse(struct sequence *sequence, const char *key, const char *text,
		   struct error *error);
/* Also after a failure. */
void sequence_finish(struct sequence *sequence);
