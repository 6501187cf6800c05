/* SPDX-License-Identifier: MIT */
/*
 * The two-wire bus of the TM1637 and the TM1650, on the bitbang kit. It has the START, STOP and
 * acknowledge of I2C, but no address, and the chip never holds the clock.
 */
#pragma once

#include "drivers/core/driver.h"

enum {
	TWO_WIRE_CLK,
	TWO_WIRE_DIO,
	TWO_WIRE_PINS,
};

/* A part of the driver's settings. */
struct two_wire {
	struct pin pins[TWO_WIRE_PINS];
	double frequency;
	bool msb_first;
};

/* Three rows of settings, for a struct two_wire at `offset`. */
#define TWO_WIRE_SETTINGS(offset, needed, fallback, most) \
	PIN_SETTING("clk-gpio", (offset) + offsetof(struct two_wire, pins[TWO_WIRE_CLK]), needed), \
		PIN_SETTING("dio-gpio", (offset) + offsetof(struct two_wire, pins[TWO_WIRE_DIO]), \
			    needed), \
	{ \
		"clock-frequency", SETTING_FREQUENCY, \
			(offset) + offsetof(struct two_wire, frequency), fallback, .min = 100, \
										   .max = (most) \
	}

/* Puts the two lines into the spec's wiring. */
void two_wire_configure(struct chip_spec *spec, struct two_wire *bus, bool msb_first);

/*
 * Sends the bytes between a START and a STOP. With `ret_answer`, one byte is read after them. A
 * missing acknowledge gives -ENOMSG, but every byte is still sent.
 */
int two_wire_transfer(struct io *io, const struct two_wire *bus, const uint8_t *bytes, size_t size,
		      uint8_t *ret_answer, struct error *error);
