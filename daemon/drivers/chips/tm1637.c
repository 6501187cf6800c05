/* SPDX-License-Identifier: MIT */
/* TM1637: 6 x 8 LEDs at one level and 16 keys, on two wires with the low bit first. */
#include <string.h>

#include "drivers/kits/segment.h"
#include "drivers/kits/two-wire.h"

enum {
	COMMAND_WRITE = 0x40,
	COMMAND_READ_KEY = 0x42,
	COMMAND_OFF = 0x80,
	COMMAND_ON = 0x88,
	COMMAND_ADDRESS = 0xc0,
};

#define GRIDS 6
#define SEGMENTS 8
#define KEY_INPUTS 2
#define KEY_SOURCES 8

static const char variants[][CHIP_NAME_SIZE] = { "tm1637" };
static const uint8_t duties[] = { 1, 2, 4, 10, 11, 12, 13, 14 };
/* By input: the code of its key on KS1. The codes count down from there. */
static const uint8_t first_codes[KEY_INPUTS] = { 0xf7, 0xef };

struct tm1637_settings {
	struct segment_settings segment;
	struct two_wire bus;
};

static const struct setting settings_table[] = {
	/* The default is slow enough for the 10 nF that many modules have on both lines. */
	TWO_WIRE_SETTINGS(offsetof(struct tm1637_settings, bus), true, "3kHz", 250e3),
	SEGMENT_KEY_SETTINGS("20ms", 5 * MSEC),
	{ 0 },
};

static int configure(struct chip_spec *spec, struct error *error)
{
	struct tm1637_settings *settings = spec->settings;

	two_wire_configure(spec, &settings->bus, false);
	spec_grid_outputs(spec, 1, GRIDS, SEGMENTS);
	return segment_configure(spec, NULL, error);
}

static int transfer(struct chip *chip, const uint8_t *bytes, size_t size, uint8_t *ret_answer,
		    struct error *error)
{
	const struct tm1637_settings *settings = chip->spec->settings;

	return two_wire_transfer(chip->io, &settings->bus, bytes, size, ret_answer, error);
}

static int send(struct chip *chip, uint16_t command, struct error *error)
{
	return segment_carry_on(chip, transfer(chip, &(uint8_t){ command }, 1, NULL, error));
}

static int write_grids(struct chip *chip, uint8_t grid, const uint8_t *values, size_t size,
		       struct error *error)
{
	uint8_t bytes[1 + GRIDS] = { COMMAND_ADDRESS | grid };

	memcpy(bytes + 1, values, size);
	return segment_carry_on(chip, transfer(chip, bytes, 1 + size, NULL, error));
}

/* COMMAND_WRITE follows at once, since a second reading with no command before it may be empty. */
static int read_keys(struct chip *chip, uint64_t *ret, struct error *error)
{
	uint8_t code;
	int r = transfer(chip, &(uint8_t){ COMMAND_READ_KEY }, 1, &code, error);

	if (r < 0 && r != -ENOMSG)
		return r;
	for (unsigned input = 0; input < KEY_INPUTS; input++) {
		unsigned source = (unsigned)first_codes[input] - code;

		if (source < KEY_SOURCES)
			*ret |= 1U << (KEY_INPUTS * source + input);
	}
	return transfer(chip, &(uint8_t){ COMMAND_WRITE }, 1, NULL, error);
}

static uint16_t level_command(unsigned level)
{
	return COMMAND_ON | level;
}

static const struct segment_table table = {
	SEGMENT_LEVELS(duties),
	.level_command = level_command,
	.wake = { COMMAND_WRITE },
	.stop = { COMMAND_OFF },
	.blank = COMMAND_OFF,
	.send = send,
	.keys = { "K.KS", KEY_INPUTS, KEY_SOURCES, 1, .read = read_keys },
};

const struct driver tm1637_driver = {
	DRIVER_VARIANTS(variants),  SEGMENT_DRIVER(table),
	.settings = settings_table, .settings_size = sizeof(struct tm1637_settings),
	.configure = configure,	    .state_size = sizeof(struct segment_state),
	.write_overhead = 1,	    .write = write_grids,
	.reset = segment_shut_down, .poll_keys = segment_poll_keys,
};
