/* SPDX-License-Identifier: MIT */
#include "drivers/kits/two-wire.h"

#include <math.h>

#include "drivers/kits/bitbang.h"

#define CLK (1U << TWO_WIRE_CLK)
#define DIO (1U << TWO_WIRE_DIO)

/* From the fall of CLK to a change of DIO. A module's capacitors slow that edge too. */
#define HOLDS_IN_HALF_PERIOD 16
#define LEAST_HOLD_TIME 150U /* in nanoseconds */
/* A chip that was cut off holds DIO for at most an acknowledge, a byte and an acknowledge. */
#define CLOCKS_TO_FREE_DIO 10

struct transfer {
	struct bitbang pins;
	unsigned half_period;
	bool msb_first;
};

void two_wire_configure(struct chip_spec *spec, struct two_wire *bus, bool msb_first)
{
	struct pin *clk = &bus->pins[TWO_WIRE_CLK], *dio = &bus->pins[TWO_WIRE_DIO];

	*clk = (struct pin){ "clk-gpio", clk->line, PIN_OUTPUT, .initial = true };
	*dio = (struct pin){ "dio-gpio", dio->line, PIN_OPEN_DRAIN, .initial = true };
	bus->msb_first = msb_first;
	spec->wiring.pins = bus->pins;
	spec->wiring.n_pins = TWO_WIRE_PINS;
}

/* A released DIO gets half a period to rise before CLK does. */
static void clock_bit(struct transfer *wire, bool high)
{
	bitbang_step(&wire->pins, CLK, 0, 0);
	bitbang_step(&wire->pins, DIO, high ? DIO : 0, wire->half_period);
	bitbang_step(&wire->pins, CLK, CLK, wire->half_period);
}

static bool read_bit(struct transfer *wire)
{
	clock_bit(wire, true);
	return bitbang_read(&wire->pins, TWO_WIRE_DIO);
}

static unsigned nth_bit(const struct transfer *wire, unsigned n)
{
	return wire->msb_first ? 0x80U >> n : 1U << n;
}

/* Returns whether the chip acknowledged the byte. */
static bool send_byte(struct transfer *wire, uint8_t byte)
{
	for (unsigned n = 0; n < 8; n++)
		clock_bit(wire, byte & nth_bit(wire, n));
	return !read_bit(wire);
}

static uint8_t receive_byte(struct transfer *wire)
{
	uint8_t byte = 0;

	for (unsigned n = 0; n < 8; n++)
		if (read_bit(wire))
			byte |= nth_bit(wire, n);
	clock_bit(wire, true);
	return byte;
}

/* After a transfer that was cut off, the chip may be pulling DIO low, and would miss a START. */
static bool free_bus(struct transfer *wire)
{
	bitbang_step(&wire->pins, CLK, CLK, 0);
	bitbang_step(&wire->pins, DIO, DIO, 0);
	if (bitbang_read(&wire->pins, TWO_WIRE_DIO))
		return true;
	bitbang_step(&wire->pins, DIO, DIO, wire->half_period);
	for (unsigned n = 0; n < CLOCKS_TO_FREE_DIO && !bitbang_read(&wire->pins, TWO_WIRE_DIO);
	     n++)
		clock_bit(wire, true);
	return bitbang_read(&wire->pins, TWO_WIRE_DIO);
}

int two_wire_transfer(struct io *io, const struct two_wire *bus, const uint8_t *bytes, size_t size,
		      uint8_t *ret_answer, struct error *error)
{
	unsigned half = (unsigned)ceil(0.5e9 / bus->frequency);
	struct transfer wire = { { io, MAX(half / HOLDS_IN_HALF_PERIOD, LEAST_HOLD_TIME), error },
				 half,
				 bus->msb_first };
	bool was_free = free_bus(&wire), answered = true;
	int r;

	bitbang_step(&wire.pins, DIO, 0, half);
	for (size_t i = 0; i < size; i++)
		answered &= send_byte(&wire, bytes[i]);
	if (ret_answer)
		*ret_answer = receive_byte(&wire);
	clock_bit(&wire, false);
	bitbang_step(&wire.pins, DIO, DIO, half);

	r = bitbang_end(&wire.pins, size + (ret_answer != NULL));
	if (r == 0 && !was_free)
		return error_set(error, -EIO,
				 "dio-gpio stays low; check its pull-up, and the chip's power");
	if (r == 0 && !answered)
		return error_set(
			error, -ENOMSG,
			"no answer on dio-gpio; check the chip's power and wiring, and that "
			"DIO is level-shifted both ways, or lower clock-frequency");
	return r;
}
