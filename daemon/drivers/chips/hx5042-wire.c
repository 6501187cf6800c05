/* SPDX-License-Identifier: MIT */
/*
 * A chain of HX5042 as one shift register. A command is the number of clocks under an LE pulse,
 * and every chip carries the command out on the word that the chip holds when LE falls.
 */
#include "drivers/chips/hx5042.h"
#include "drivers/kits/bitbang.h"

#define SDI (1U << PIN_SDI)
#define DCLK (1U << PIN_DCLK)
#define LE (1U << PIN_LE)

/* The clocks under LE. */
enum command {
	COMMAND_NONE = 0,
	COMMAND_DATA_LATCH = 1,
	COMMAND_GLOBAL_LATCH = 3,
	COMMAND_READ_CONFIG = 5,
	COMMAND_WRITE_CONFIG = 11,
	COMMAND_ENABLE_WRITE = 15,
};

#define WORD_BITS 16
#define MEASURED_BITS (MAX_MEASURED * WORD_BITS)

/* In nanoseconds. The first covers every minimum of the inputs; SDO's is only typical. */
#define PULSE_TIME 17
#define SDO_TIME 100

struct hx5042_wire {
	struct bitbang pins;
	unsigned clocks;
};

/* Two calls a bit: data and LE change as the clock falls, and the clock rises alone. */
static void shift(struct hx5042_wire *wire, unsigned word, unsigned n_bits, enum command command)
{
	wire->clocks += n_bits;
	while (n_bits-- > 0) {
		bitbang_step(&wire->pins, SDI | DCLK | LE,
			     (word >> n_bits & 1 ? SDI : 0) | (n_bits < command ? LE : 0), 0);
		bitbang_step(&wire->pins, DCLK, DCLK, 0);
	}
}

static void rest(struct hx5042_wire *wire)
{
	bitbang_step(&wire->pins, DCLK | LE, 0, 0);
}

/* A command without data. LE may still be high from the one before. */
static void strobe(struct hx5042_wire *wire, enum command command)
{
	rest(wire);
	shift(wire, 0, command, command);
	rest(wire);
}

static bool sample(struct hx5042_wire *wire)
{
	io_delay(wire->pins.io, SDO_TIME);
	return bitbang_read(&wire->pins, PIN_SDO);
}

static int end(struct hx5042_wire *wire)
{
	rest(wire);
	return bitbang_end(&wire->pins, howmany(wire->clocks, 8));
}

/* One channel's word for each chip. */
static void send_channel(struct hx5042_wire *wire, unsigned chain, const uint16_t *greys,
			 enum command command)
{
	for (size_t n = chain; n-- > 0;)
		shift(wire, greys[n * CHANNELS], WORD_BITS, n == 0 ? command : COMMAND_NONE);
}

int hx5042_send_frame(struct io *io, unsigned chain, const uint16_t *greys, enum hx5042_latch latch,
		      struct error *error)
{
	struct hx5042_wire wire = { { io, PULSE_TIME, error } };

	for (unsigned channel = CHANNELS - 1; channel > 0; channel--)
		send_channel(&wire, chain, greys + channel, COMMAND_DATA_LATCH);
	send_channel(&wire, chain, greys,
		     latch == LATCH_WITH_DATA ? COMMAND_GLOBAL_LATCH : COMMAND_DATA_LATCH);
	if (latch == LATCH_SEPARATE)
		strobe(&wire, COMMAND_GLOBAL_LATCH);
	else if (latch == LATCH_EITHER_WAY)
		send_channel(&wire, chain, greys + CHANNELS - 1, COMMAND_GLOBAL_LATCH);
	return end(&wire);
}

int hx5042_write_config(struct io *io, unsigned chain, uint16_t config, struct error *error)
{
	struct hx5042_wire wire = { { io, PULSE_TIME, error } };

	strobe(&wire, COMMAND_ENABLE_WRITE);
	for (unsigned n = chain; n-- > 0;)
		shift(&wire, config, WORD_BITS, n == 0 ? COMMAND_WRITE_CONFIG : COMMAND_NONE);
	return end(&wire);
}

int hx5042_read_configs(struct io *io, unsigned chain, uint16_t *ret, struct error *error)
{
	struct hx5042_wire wire = { { io, PULSE_TIME, error } };

	strobe(&wire, COMMAND_READ_CONFIG);
	for (unsigned n = chain; n-- > 0;) {
		ret[n] = 0;
		for (unsigned bit = 0; bit < WORD_BITS; bit++) {
			ret[n] = ret[n] << 1 | sample(&wire);
			shift(&wire, 0, 1, COMMAND_NONE);
		}
	}
	return end(&wire);
}

/* Fills the register with zeros, and counts the clocks until a one has come through. */
int hx5042_measure(struct io *io, struct error *error)
{
	struct hx5042_wire wire = { { io, PULSE_TIME, error } };
	int r, length = 0;

	for (unsigned i = 0; i < MEASURED_BITS; i++)
		shift(&wire, 0, 1, COMMAND_NONE);
	while (length <= MEASURED_BITS && !sample(&wire))
		shift(&wire, length++ == 0, 1, COMMAND_NONE);
	r = end(&wire);
	if (r < 0)
		return r;
	return length <= MEASURED_BITS ? length : 0;
}
