/* SPDX-License-Identifier: MIT */
/* The ET6224R's three-wire bus: frames under STB, low bit first, sampled as CLK rises. */
#pragma once

#include "io/io.h"

/* In the order of wiring->pins. STB is first, so the chip is deaf while the others are claimed. */
enum {
	PIN_STB,
	PIN_CLK,
	PIN_DIO,
	N_PINS,
};

/* `pulse` is half a period of CLK in nanoseconds, 400 or more. */
int et6224r_send(struct io *io, unsigned pulse, uint8_t command, const uint8_t *data, size_t size,
		 struct error *error);
int et6224r_receive(struct io *io, unsigned pulse, uint8_t command, uint8_t *data, size_t size,
		    struct error *error);
