/* SPDX-License-Identifier: MIT */
/* The chip's side of the two-wire bus of the TM1637 and the TM1650. It turns edges into bytes. */
#pragma once

#include "sim/model.h"

#define TWO_WIRE_NO_ANSWER (-1)

struct two_wire_protocol {
	bool msb_first;
	bool acknowledges_answer;
	unsigned pulse_time, answer_pulse_time; /* the least, in nanoseconds */
	/* The nth byte since START. Returns a byte for the chip to send, or TWO_WIRE_NO_ANSWER. */
	int (*take)(struct sim_chip *chip, unsigned n, uint8_t byte);
};

/* A part of the model's state. */
struct two_wire_port {
	bool started, answering, pulling;
	unsigned n_clocks, n_bytes;
	uint8_t byte;
	int answer;
};

enum {
	CLK,
	DIO
};

/* For struct model. */
#define TWO_WIRE_MODEL \
	.pins = { [CLK] = "clk-gpio", [DIO] = "dio-gpio" }, .idle_pins = BIT(CLK) | BIT(DIO)

void two_wire_edges(struct sim_chip *chip, const struct two_wire_protocol *protocol,
		    struct two_wire_port *port, uint64_t changed);

static inline bool two_wire_sample(const struct sim_chip *chip, const struct two_wire_port *port,
				   unsigned pin)
{
	return (chip->pins & BIT(pin)) && !(pin == DIO && port->pulling);
}
