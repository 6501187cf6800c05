/* SPDX-License-Identifier: MIT */
/* A [device] section, checked by its driver. It never changes, so threads share it by reference. */
#pragma once

#include "base/args.h"
#include "base/output.h"
#include "base/quantity.h"
#include "base/usec.h"
#include "io/claims.h"

#define SPEC_MAX_KEYS 32

struct driver;

struct chip_spec {
	const char *name; /* of the chip, as the `driver` key takes it */
	struct args *args;
	struct wiring wiring;
	struct claims claims; /* as they are spelled */
	usec_t refresh;	      /* 0 for off */

	struct output_id *outputs; /* by row, then by column; a frame has the same order */
	unsigned n_outputs;
	unsigned rows;		 /* of the natural shape; 0 for a plain strip */
	struct args *light_keys; /* of the light that it is with no [light] section, or NULL */
	char output_range[96];	 /* for messages: "1 to 12" */

	/* In the unit of chip_levels(): what LEVEL_MAX gives under max-current. */
	double full_level;
	/* In milliamps, or 0 where the resistor is not known. */
	double unit_current; /* average, of one output at a level of 1 */
	double peak_current; /* the most that one output ever carries */
	double idle_current; /* of the whole device, lit or not; power_limit leaves room for it */
	double power_limit;  /* for the sum of all levels; 0 for none */

	/*
	 * A number that stays the same while the chip would show an output the same, whatever the
	 * other outputs do and with no power limit. NULL if any change may show. It is pure.
	 */
	uint32_t (*output_step)(const struct chip_spec *spec, unsigned index,
				const struct output *output);
	bool shares_level; /* its outputs are on or off at one level, so it reads `faint` */

	bool refresh_dark; /* the chip may light by itself while it is meant to be dark */
	bool can_diagnose;
	const char *keys[SPEC_MAX_KEYS]; /* by their bit in chip_poll_keys(); NULL if unused */
	usec_t key_interval;		 /* between two polls; 0 without keys */
	uint8_t *broken;		 /* enum led_fault for each output of a model, or NULL */

	/* The rest is the drivers' own. */
	const struct driver *driver;
	const void *variant; /* this chip's row among the driver's variants */
	void *settings;	     /* what the driver's table of settings fills in */
	bool deep_dimming;
	double resistor;
	struct current max_current;
	double least_level; /* of a lit output */
	void **blocks;	    /* from spec_alloc() */
	size_t n_blocks;
	atomic_uint references;
};

/* Touches no hardware. On failure error->key names the key at fault, if one is. */
int chip_spec_new(struct args *args, struct chip_spec **ret, struct error *error);
struct chip_spec *chip_spec_ref(struct chip_spec *spec);
void chip_spec_unref(struct chip_spec *spec);

/* The index of an output, or -ENOENT. */
int chip_spec_find_output(const struct chip_spec *spec, struct output_id id);
/* The index of the output spelled "4" or "3.7", or an error with the valid range. */
int chip_spec_parse_output(const struct chip_spec *spec, const char *text, struct error *error);
