/* SPDX-License-Identifier: MIT */
/* What the files of the HX5042 driver share. An output's light is the gain x its grey value. */
#pragma once

#include "drivers/core/driver.h"

#define GAIN_CODES 64
#define GREY_MAX 65535U
#define GCLK_CYCLE 65536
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
	/* Separate, but with the first word again, for a chip that has forgotten the mode. */
	LATCH_EITHER_WAY,
};

struct hx5042_variant {
	char name[CHIP_NAME_SIZE];
	bool verified; /* the gain and the current constant */
};

struct hx5042_settings {
	struct pin pins[N_PINS];
	unsigned chain;
	const char *pwm;
	double frequency;
	unsigned separate_latch;
	double volts;
	unsigned gain_code;
};

extern const struct setting hx5042_settings_table[];
int hx5042_configure(struct chip_spec *spec, struct error *error);

/* The code of the highest gain that is not above `most`, or else of the lowest. */
unsigned hx5042_gain_code(double most);

/* Outputs and chips count from the host. */
int hx5042_send_frame(struct io *io, unsigned chain, const uint16_t *greys, enum hx5042_latch latch,
		      struct error *error);
int hx5042_write_config(struct io *io, unsigned chain, uint16_t config, struct error *error);

/* The last two need SDO, and change no light. */
int hx5042_read_configs(struct io *io, unsigned chain, uint16_t *ret, struct error *error);
/* The length of the shift register in bits, or 0 if nothing comes through it. */
int hx5042_measure(struct io *io, struct error *error);
