/* SPDX-License-Identifier: MIT */
/* Random chips, configurations and frames. Limits are worked out from the datasheets' formulas. */
#pragma once

#include "drivers/core/chip.h"
#include "promises.h"
#include "unit/unit.h"

/* Those up to FAMILY_MAX7219 take a power limit. */
enum family {
	FAMILY_HTR3212,
	FAMILY_HTR3229,
	FAMILY_HX5042,
	FAMILY_PCA9685,
	FAMILY_IS31FL3731,
	FAMILY_HT16K33,
	FAMILY_MAX7219,
	FAMILY_ET6224R,
	FAMILY_TWO_WIRE,
	FAMILY_PIXELS,
	FAMILY_GPIO,
	FAMILY_SYSFS,
};

/* What no reload changes. */
struct fitting {
	const struct part *part;
	enum family family;
	char keys[256]; /* "key=value;" */
	unsigned line;	/* its enable line, from 1; 0 for none */
	/* In milliamps: an output at a level of 1, while it conducts and on average. 0 if unknown.
	 */
	double peak, average;
	double rating, idle;
	unsigned n_outputs;
};

/* A [device] section for a fitting. */
struct section {
	struct chip_spec *spec;
	char keys[512];
	double max_peak, max_level, max_total;
};

/* `position` keeps the wires of one board's chips apart. */
struct fitting draw_fitting(uint64_t *seed, unsigned position);
struct section draw_section(uint64_t *seed, const struct fitting *fitting);
/* With no limit and no enable line, as a boot loader might drive the chip. */
struct chip_spec *make_bare_spec(const struct fitting *fitting);

void draw_frame(uint64_t *seed, struct output *frame, unsigned n_outputs);
/* The most that each output may show of a frame, with room for the chip's steps. */
void find_ceilings(const struct fitting *fitting, const struct chip_spec *spec,
		   const struct output *frame, double *ret);
