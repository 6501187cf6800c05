/* SPDX-License-Identifier: MIT */
/* A [device] section that its driver has checked. A spec never changes, so threads share it. */
#pragma once

#include "base/usec.h"
#include "io/wiring.h"
#include "values/args.h"
#include "values/output.h"
#include "values/quantity.h"

#define SPEC_MAX_KEYS 40

struct driver;

/* How much the outputs may carry. A level is in the unit of chip_levels(). */
struct chip_power {
	double resistor;			 /* in ohms, or 0 if the section gives none */
	struct current max_current, given_limit; /* as the section gives them */
	double full_level;			 /* what LEVEL_MAX gives under max-current */
	double least_level;			 /* of an output that is lit at all */
	double limit;				 /* for the sum of all levels; 0 for none */
	/* In milliamps, or 0 where the resistor is not known. */
	double unit_current; /* average, of one output at a level of 1 */
	double peak_current; /* the most that one output ever carries */
	double idle_current; /* of the whole device, lit or not; `limit` leaves room for it */
};

struct chip_keys {
	const char *names[SPEC_MAX_KEYS]; /* by their bit in chip_poll_keys(); NULL if unused */
	usec_t interval;		  /* between two polls; 0 without keys */
};

/* The test for open and shorted LEDs. */
struct chip_diagnosis {
	bool available;
	uint8_t *simulated_faults; /* enum led_fault for each output of a model, or NULL */
};

struct chip_spec {
	const char *name; /* of the chip, as the `driver` key takes it */
	struct args *args;
	struct wiring wiring;
	struct claims claims; /* as the section spells them */
	usec_t refresh;	      /* 0 for off */
	bool refresh_dark;    /* the chip may light by itself while it is meant to be dark */
	bool external; /* there is no chip, and a program reads each output_step() as a byte */

	struct output_id *outputs; /* by row, then by column; a frame has the same order */
	unsigned n_outputs;
	unsigned rows;		 /* of the natural shape; 0 for a plain strip */
	struct args *light_keys; /* for the device's light if no [light] uses it, or NULL */
	char output_range[96];	 /* for messages: "1 to 12" */
	bool shares_level;	 /* outputs are on or off at one level, and `faint` is read */
	/*
	 * A pure function whose result stays the same while the chip would show an output the same,
	 * whatever the other outputs do and with no power limit. NULL if any change may show.
	 */
	uint32_t (*output_step)(const struct chip_spec *spec, unsigned index,
				const struct output *output);

	struct chip_power power;
	struct chip_keys keys;
	struct chip_diagnosis diagnosis;

	/* Only drivers use the rest. */
	const struct driver *driver;
	const void *variant; /* this chip's row among the driver's variants */
	void *settings;	     /* what the driver's table of settings fills in */
	bool deep_dimming;
	struct {
		void **blocks; /* from spec_alloc() */
		size_t n_blocks;
		atomic_uint references;
	} memory;
};

/* Touches no hardware. On failure error->key names the key at fault, if one is. */
int chip_spec_new(struct args *args, struct chip_spec **ret, struct error *error);
struct chip_spec *chip_spec_ref(struct chip_spec *spec);
void chip_spec_unref(struct chip_spec *spec);

/* The index of an output, or -ENOENT. */
int chip_spec_find_output(const struct chip_spec *spec, struct output_id id);
/* The index of the output spelled "4" or "3.7", or an error with the valid range. */
int chip_spec_parse_output(const struct chip_spec *spec, const char *text, struct error *error);
