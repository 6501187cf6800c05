/* SPDX-License-Identifier: MIT */
/*
 * TM1650 and its twins: 4 x 8 LEDs at one level and 28 keys. A transfer is a command and one byte,
 * on two GPIO lines or on an I2C bus, where the commands pass for eight addresses.
 */
#include "drivers/kits/segment.h"
#include "drivers/kits/two-wire.h"

enum {
	COMMAND_CONTROL = 0x48,
	COMMAND_READ_KEY = 0x4f, /* the datasheet also lists 49h, which an FD650B ignores */
	COMMAND_DIGIT = 0x68,
};

#define CONTROL(bits) (COMMAND_CONTROL << 8 | (bits))
#define CONTROL_ON 0x01
#define CONTROL_STANDBY 0x04
#define DIGITS 4
#define SEGMENTS 8
#define KEY_INPUTS 7
#define KEY_HELD 0x40

static const char variants[][CHIP_NAME_SIZE] = { "tm1650", "fd650", "aip650" };
static const uint8_t duties[] = { 1, 2, 3, 4, 5, 6, 7, 8 };
static const uint8_t addresses[] = { 0x24, 0x25, 0x26, 0x27, 0x34, 0x35, 0x36, 0x37 };

struct tm1650_settings {
	struct segment_settings segment;
	struct two_wire wires;
	const char *bus, *address;
};

#define FIELD(name) offsetof(struct tm1650_settings, name)

static const struct setting settings_table[] = {
	{ "bus", SETTING_TEXT, FIELD(bus) },
	{ "address", SETTING_TEXT, FIELD(address) },
	TWO_WIRE_SETTINGS(FIELD(wires), false, "100kHz", 400e3),
	SEGMENT_KEY_SETTINGS("20ms", 5 * MSEC),
	{ 0 },
};

static int check_wiring(const struct chip_spec *spec, struct error *error)
{
	static const char *const keys[] = { "clk-gpio", "dio-gpio", "clock-frequency" };
	const struct tm1650_settings *settings = spec->settings;

	if (settings->address)
		return error_set_key(error, "address",
				     "address: the %s always takes 0x24 to 0x27 and 0x34 to 0x37; "
				     "leave this key out",
				     spec->name);
	for (size_t i = 0; i < ARRAY_SIZE(keys); i++) {
		if (settings->bus && args_get(spec->args, keys[i]))
			return error_set_key(error, keys[i],
					     "%s is for a chip on GPIO lines, but 'bus' puts this "
					     "chip on I2C; leave one of the two out",
					     keys[i]);
		if (!settings->bus && i < TWO_WIRE_PINS && !settings->wires.pins[i].line)
			return error_set(
				error, -EINVAL,
				"'%s' is missing: the %s needs either bus, or clk-gpio and "
				"dio-gpio",
				keys[i], spec->name);
	}
	return 0;
}

static int configure(struct chip_spec *spec, struct error *error)
{
	struct tm1650_settings *settings = spec->settings;
	int r = check_wiring(spec, error);

	if (r < 0)
		return r;
	if (settings->bus) {
		spec->wiring.bus = settings->bus;
		spec->wiring.address = addresses[0];
		spec_claim_addresses(spec, addresses + 1, ARRAY_SIZE(addresses) - 1, false,
				     "a tm1650 or its twin takes 0x24 to 0x27 and 0x34 to 0x37");
	} else {
		two_wire_configure(spec, &settings->wires, true);
	}
	spec_grid_outputs(spec, 1, DIGITS, SEGMENTS);
	return segment_configure(spec, NULL, error);
}

/* `word` is a command and its byte. */
static int send(struct chip *chip, uint16_t word, struct error *error)
{
	const struct tm1650_settings *settings = chip->spec->settings;
	const uint8_t bytes[] = { word >> 8, word & 0xff };

	if (settings->bus)
		return io_i2c_send(chip->io, bytes[0] >> 1, bytes[1], error);
	return segment_carry_on(chip, two_wire_transfer(chip->io, &settings->wires, bytes,
							sizeof(bytes), NULL, error));
}

static int write_digits(struct chip *chip, uint8_t digit, const uint8_t *values, size_t size,
			struct error *error)
{
	int r = 0;

	for (size_t i = 0; r == 0 && i < size; i++)
		r = send(chip, (COMMAND_DIGIT + 2 * (digit + i)) << 8 | values[i], error);
	return r;
}

static int read_keys(struct chip *chip, uint64_t *ret, struct error *error)
{
	const struct tm1650_settings *settings = chip->spec->settings;
	uint8_t code, command = COMMAND_READ_KEY;
	unsigned input;
	int r = settings->bus
			? io_i2c_receive(chip->io, command >> 1, &code, error)
			: two_wire_transfer(chip->io, &settings->wires, &command, 1, &code, error);

	if (r < 0)
		return r;
	if (code == 0x00 || code == 0xff)
		return error_set(
			error, -ENOMSG,
			"the keys read as %02Xh, which the %s never sends; check the pull-ups "
			"and the level shifting",
			code, chip->spec->name);
	/* An eighth input stands for KI1 and KI2 together. */
	input = code >> 3 & 7;
	if (code & KEY_HELD)
		*ret = (input < KEY_INPUTS ? 1U << input : 3U) << KEY_INPUTS * (code % DIGITS);
	return 0;
}

/* The levels are numbered 1 to 7 and then 0. */
static uint16_t level_command(unsigned level)
{
	return CONTROL((level + 1) % ARRAY_SIZE(duties) << 4 | CONTROL_ON);
}

static const struct segment_table table = {
	SEGMENT_LEVELS(duties),
	.level_command = level_command,
	.stop = { CONTROL(CONTROL_STANDBY) },
	.blank = CONTROL(0),
	.blank_wakes = true,
	.send = send,
	.keys = { "KI.DIG", KEY_INPUTS, DIGITS, 1, .needs_display = true, .read = read_keys },
};

const struct driver tm1650_driver = {
	DRIVER_VARIANTS(variants),	SEGMENT_DRIVER(table),
	.settings = settings_table,	.settings_size = sizeof(struct tm1650_settings),
	.configure = configure,		.state_size = sizeof(struct segment_state),
	.write = write_digits,		.reset = segment_shut_down,
	.poll_keys = segment_poll_keys,
};
