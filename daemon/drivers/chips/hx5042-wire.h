/* SPDX-License-Identifier: MIT */
/*
 * A chain of HX5042 as one shift register. A command is the number of clocks under an LE pulse,
 * and every chip carries it out on the word that it holds when LE falls.
 */
#pragma once

#include "io/io.h"

#define CHANNELS 16
#define MAX_CHAIN 16
/* Far enough to count the chips of a chain that is much too long. */
#define MAX_MEASURED (2 * MAX_CHAIN)

/* In the order of wiring->pins. SDO is last, as it may be missing. */
enum {
	PIN_SDI,
	PIN_DCLK,
	PIN_LE,
	PIN_SDO,
	N_PINS,
};

/* How a frame ends. */
enum hx5042_latch {
	LATCH_WITH_DATA, /* the global latch takes the last word */
	LATCH_SEPARATE,
	/* Separate, but with the first word again, which a chip that expects data stores in place.
	 */
	LATCH_EITHER_WAY,
};

/* Outputs and chips count from the host. */
int hx5042_send_frame(struct io *io, unsigned chain, const uint16_t *greys, enum hx5042_latch latch,
		      struct error *error);
int hx5042_write_config(struct io *io, unsigned chain, uint16_t config, struct error *error);

/* These need SDO, and change nothing that shows. */
int hx5042_read_configs(struct io *io, unsigned chain, uint16_t *ret, struct error *error);
/* The length of the shift register in bits, or 0 if nothing comes through it. */
int hx5042_measure(struct io *io, struct error *error);
