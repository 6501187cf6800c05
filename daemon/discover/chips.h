/* SPDX-License-Identifier: MIT */
/* The I²C chips in the live device tree that ledd can drive, and that no kernel driver holds. */
#pragma once

#include "discover/configured.h"
#include "discover/led.h"

#define I2C_DEVICES "/sys/bus/i2c/devices"

struct found_chip {
	const char *driver;
	char bus[24];
	unsigned address;
	char *refusal;	      /* why the driver does not take it, or NULL */
	bool limits_current;  /* it takes max-current */
	char enable[48];      /* its line, or empty */
	const char *notes[4]; /* what its user should know; the rest is NULL */
	struct found_leds leds;
};

struct found_chips {
	struct found_chip *items;
	size_t count;
};

struct found_chips found_chips_read(const struct configured *configured);
void found_chips_finish(struct found_chips *chips);
