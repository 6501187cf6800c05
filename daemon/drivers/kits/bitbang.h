/* SPDX-License-Identifier: MIT */
/* The bitbang kit: timed steps on GPIO lines. Bit n of a mask is the nth pin of the wiring. */
#pragma once

#include "drivers/core/driver.h"

/* A transfer under way. After a failure the remaining steps do nothing, so only its end checks. */
struct bitbang {
	struct io *io;
	unsigned pulse; /* the least time of a step, in nanoseconds */
	struct error *error;
	int result;
};

/* Sets the pins, and holds them for a pulse or for `time`, whichever is longer. */
static inline void bitbang_step(struct bitbang *wire, unsigned mask, unsigned levels, unsigned time)
{
	if (wire->result < 0)
		return;
	wire->result = io_set_pins(wire->io, mask, levels, wire->error);
	io_delay(wire->io, MAX(wire->pulse, time));
}

static inline bool bitbang_read(struct bitbang *wire, unsigned pin)
{
	if (wire->result >= 0)
		wire->result = io_get_pin(wire->io, pin, wire->error);
	return wire->result > 0;
}

/* After the last step. `size` is the transfer's bytes, for the statistics. */
static inline int bitbang_end(struct bitbang *wire, size_t size)
{
	if (wire->result == 0)
		io_count_transfer(wire->io, size);
	return wire->result;
}
