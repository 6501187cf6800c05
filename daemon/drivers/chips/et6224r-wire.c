/* SPDX-License-Identifier: MIT */
#include "drivers/chips/et6224r-wire.h"

#define STB (1U << PIN_STB)
#define CLK (1U << PIN_CLK)
#define DIO (1U << PIN_DIO)

/* In nanoseconds. */
#define STROBE_TIME 1000U
#define TURNAROUND_TIME 2000U /* the TM1628's; the ET6224R needs half */
#define OUTPUT_TIME 1000U     /* the chip's 300, and the pull-up's rise */

/* A frame under way. After a failure the remaining steps do nothing. */
struct et6224r_wire {
	struct io *io;
	unsigned pulse;
	struct error *error;
	int result;
};

/* Sets the pins, and holds them for a pulse or for `time`, whichever is longer. */
static void step(struct et6224r_wire *wire, unsigned mask, unsigned levels, unsigned time)
{
	if (wire->result < 0)
		return;
	wire->result = io_set_pins(wire->io, mask, levels, wire->error);
	io_delay(wire->io, MAX(wire->pulse, time));
}

static void send_byte(struct et6224r_wire *wire, uint8_t byte)
{
	for (unsigned bit = 0; bit < 8; bit++) {
		step(wire, CLK | DIO, byte >> bit & 1 ? DIO : 0, 0);
		step(wire, CLK, CLK, 0);
	}
}

static uint8_t receive_byte(struct et6224r_wire *wire)
{
	uint8_t byte = 0;

	for (unsigned bit = 0; bit < 8; bit++) {
		step(wire, CLK, 0, OUTPUT_TIME);
		if (wire->result >= 0)
			wire->result = io_get_pin(wire->io, PIN_DIO, wire->error);
		byte |= (wire->result > 0) << bit;
		step(wire, CLK, CLK, 0);
	}
	return byte;
}

/* The first two steps change a pin only after a frame that was cut off. */
static void begin(struct et6224r_wire *wire, uint8_t command)
{
	step(wire, STB, STB, STROBE_TIME);
	step(wire, CLK, CLK, 0);
	step(wire, STB, 0, 0);
	send_byte(wire, command);
}

/* DIO is let go between frames, so that no current flows through its pull-up. */
static int end(struct et6224r_wire *wire, size_t size)
{
	step(wire, DIO, DIO, STROBE_TIME);
	step(wire, STB, STB, 0);
	if (wire->result == 0)
		io_count_transfer(wire->io, 1 + size);
	return wire->result;
}

int et6224r_send(struct io *io, unsigned pulse, uint8_t command, const uint8_t *data, size_t size,
		 struct error *error)
{
	struct et6224r_wire wire = { io, pulse, error };

	begin(&wire, command);
	for (size_t i = 0; i < size; i++)
		send_byte(&wire, data[i]);
	return end(&wire, size);
}

int et6224r_receive(struct io *io, unsigned pulse, uint8_t command, uint8_t *data, size_t size,
		    struct error *error)
{
	struct et6224r_wire wire = { io, pulse, error };

	begin(&wire, command);
	step(&wire, DIO, DIO, TURNAROUND_TIME);
	for (size_t i = 0; i < size; i++)
		data[i] = receive_byte(&wire);
	return end(&wire, size);
}
