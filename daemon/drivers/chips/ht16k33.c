/* SPDX-License-Identifier: MIT */
/* HT16K33: 8 x 16 LEDs at one level and 39 keys, on I2C. A command is one byte alone. */
#include "drivers/kits/segment.h"

enum {
	COMMAND_STANDBY = 0x20,
	COMMAND_OSCILLATOR_ON = 0x21,
	REG_KEYS = 0x40,
	COMMAND_DISPLAY_OFF = 0x80,
	COMMAND_DISPLAY_ON = 0x81,
	COMMAND_ROW15_IS_OUTPUT = 0xa0,
	COMMAND_LEVEL = 0xe0,
};

#define COMMONS 8
#define ROWS 16
#define KEY_INPUTS 13
#define KEY_SOURCES 3

static const char variants[][CHIP_NAME_SIZE] = { "ht16k33" };
static const uint8_t duties[] = { 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16 };

static const struct setting settings_table[] = {
	/* A reading clears the keys until the next scan, so a faster poll would miss a held key. */
	SEGMENT_KEY_SETTINGS("30ms", 30 * MSEC),
	{ 0 },
};

static int configure(struct chip_spec *spec, struct error *error)
{
	if (spec->wiring.enable)
		return error_set_key(error, "enable-gpio",
				     "enable-gpio: the %s has no enable pin; leave this key out",
				     spec->name);
	spec_grid_outputs(spec, 0, COMMONS, ROWS);
	return segment_configure(spec, NULL, error);
}

static uint16_t level_command(unsigned level)
{
	return COMMAND_LEVEL | level;
}

static int send(struct chip *chip, uint16_t command, struct error *error)
{
	return io_i2c_send(chip->io, chip->spec->wiring.address, command, error);
}

static int read_ram(struct chip *chip, uint8_t *ret, struct error *error)
{
	return io_i2c_read(chip->io, 0, ret, COMMONS * ROWS / 8, error);
}

static int read_keys(struct chip *chip, uint64_t *ret, struct error *error)
{
	uint8_t words[KEY_SOURCES][2];
	int r = io_i2c_read_whole(chip->io, REG_KEYS, (uint8_t *)words, sizeof(words), error);

	if (r == -EOPNOTSUPP)
		return error_set(
			error, -ENOMSG,
			"the adapter of I2C bus %s cannot read six bytes at once, which the "
			"keys need; use another bus, or leave 'keys' out",
			chip->spec->wiring.bus);
	for (unsigned source = 0; r == 0 && source < KEY_SOURCES; source++) {
		uint64_t word = words[source][0] | words[source][1] << 8;

		*ret |= word % (1U << KEY_INPUTS) << KEY_INPUTS * source;
	}
	return r;
}

static const struct segment_table table = {
	SEGMENT_LEVELS(duties),
	.level_command = level_command,
	/* In standby the chip takes nothing but the first of these. */
	.wake = { COMMAND_OSCILLATOR_ON, COMMAND_ROW15_IS_OUTPUT },
	.start = { COMMAND_DISPLAY_ON },
	.stop = { COMMAND_DISPLAY_OFF, COMMAND_STANDBY },
	.send = send,
	.read_ram = read_ram,
	.keys = { "K.KS", KEY_INPUTS, KEY_SOURCES, 0, .needs_display = true, .read = read_keys },
};

const struct driver ht16k33_driver = {
	DRIVER_VARIANTS(variants),
	SEGMENT_DRIVER(table),
	.settings = settings_table,
	.settings_size = sizeof(struct segment_settings),
	.first_address = 0x70,
	.last_address = 0x77,
	.configure = configure,
	.state_size = sizeof(struct segment_state),
	.write_overhead = I2C_WRITE_OVERHEAD,
	.write = i2c_write,
	.reset = segment_shut_down,
	.poll_keys = segment_poll_keys,
};
