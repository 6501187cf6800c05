/* SPDX-License-Identifier: MIT */
/* What the files of the HX5042 driver share. An output's light is the gain x its grey value. */
#pragma once

#include "drivers/chips/hx5042-wire.h"
#include "drivers/core/driver.h"

#define GAIN_CODES 64
#define GREY_MAX 65535U
#define GCLK_CYCLE 65536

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
