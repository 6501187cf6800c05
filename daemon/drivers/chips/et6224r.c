/* SPDX-License-Identifier: MIT */
/* ET6224R and its twins: LEDs that are on or off, one brightness for all, and twenty keys. */
#include <math.h>
#include <string.h>

#include "drivers/kits/bitbang.h"
#include "drivers/kits/segment.h"

/* In the order of wiring->pins. STB is first, so the chip is deaf while the others are claimed. */
enum {
	PIN_STB,
	PIN_CLK,
	PIN_DIO,
	N_PINS,
};

#define STB (1U << PIN_STB)
#define CLK (1U << PIN_CLK)
#define DIO (1U << PIN_DIO)

/* In nanoseconds. */
#define STROBE_TIME 1000U
#define TURNAROUND_TIME 2000U /* the TM1628's; the ET6224R needs half */
#define OUTPUT_TIME 1000U     /* the chip's 300, and the pull-up's rise */

enum {
	COMMAND_MODE = 0x00,
	COMMAND_WRITE = 0x40,
	COMMAND_READ_KEYS = 0x42,
	COMMAND_OFF = 0x80,
	COMMAND_ON = 0x88,
	COMMAND_ADDRESS = 0xc0,
};

#define MIN_GRIDS 4
#define MAX_GRIDS 7
#define RAM_SIZE 14
#define KEY_INPUTS 2
#define KEY_SOURCES 10
#define KEY_BYTES 5

static const char variants[][CHIP_NAME_SIZE] = { "et6224r", "tm1628", "tm1668", "fd628" };

/* By mode; bit n is SG(n + 1). */
static const uint16_t segments[] = { 0x3bff, 0x1bff, 0x0bff, 0x03ff };
static const uint8_t duties[] = { 1, 2, 4, 10, 11, 12, 13, 14 };

struct et6224r_settings {
	struct segment_settings segment;
	struct pin pins[N_PINS];
	unsigned grids;
	double frequency;
	unsigned pulse;
};

#define FIELD(name) offsetof(struct et6224r_settings, name)

static const struct setting settings_table[] = {
	PIN_SETTING("stb-gpio", FIELD(pins[PIN_STB]), true),
	PIN_SETTING("clk-gpio", FIELD(pins[PIN_CLK]), true),
	PIN_SETTING("dio-gpio", FIELD(pins[PIN_DIO]), true),
	{ "grids", SETTING_WHOLE, FIELD(grids), "7", .min = MIN_GRIDS, .max = MAX_GRIDS },
	{ "clock-frequency", SETTING_FREQUENCY, FIELD(frequency), "500kHz", .min = 1e3,
	  .max = 1.25e6 },
	SEGMENT_KEY_SETTINGS("20ms", 5 * MSEC),
	{ 0 },
};

struct et6224r_state {
	struct segment_state segment;
	bool writing; /* COMMAND_WRITE is the data setting in force */
};

static int configure(struct chip_spec *spec, struct error *error)
{
	struct et6224r_settings *settings = spec->settings;

	for (unsigned i = 0; i < N_PINS; i++) {
		settings->pins[i].key = settings_table[i].name;
		settings->pins[i].initial = true;
	}
	settings->pins[PIN_DIO].mode = PIN_OPEN_DRAIN;
	spec->wiring.pins = settings->pins;
	spec->wiring.n_pins = N_PINS;
	settings->pulse = (unsigned)ceil(0.5e9 / settings->frequency);

	spec_cross_outputs(spec, settings->grids, segments[settings->grids - MIN_GRIDS]);
	if (settings->grids < MAX_GRIDS)
		strncat(spec->output_range, " (there is no SG11)",
			sizeof(spec->output_range) - strlen(spec->output_range) - 1);
	return segment_configure(spec, NULL, error);
}

/* Frames lie under STB, low bit first, and the chip samples as CLK rises. */
static void send_byte(struct bitbang *wire, uint8_t byte)
{
	for (unsigned bit = 0; bit < 8; bit++) {
		bitbang_step(wire, CLK | DIO, byte >> bit & 1 ? DIO : 0, 0);
		bitbang_step(wire, CLK, CLK, 0);
	}
}

static uint8_t receive_byte(struct bitbang *wire)
{
	uint8_t byte = 0;

	for (unsigned bit = 0; bit < 8; bit++) {
		bitbang_step(wire, CLK, 0, OUTPUT_TIME);
		byte |= bitbang_read(wire, PIN_DIO) << bit;
		bitbang_step(wire, CLK, CLK, 0);
	}
	return byte;
}

/* The first two steps change a pin only after a frame that was cut off. */
static void begin(struct bitbang *wire, uint8_t command)
{
	bitbang_step(wire, STB, STB, STROBE_TIME);
	bitbang_step(wire, CLK, CLK, 0);
	bitbang_step(wire, STB, 0, 0);
	send_byte(wire, command);
}

/* DIO is let go between frames, so that no current flows through its pull-up. */
static int end(struct bitbang *wire, size_t size)
{
	bitbang_step(wire, DIO, DIO, STROBE_TIME);
	bitbang_step(wire, STB, STB, 0);
	return bitbang_end(wire, 1 + size);
}

static int send_frame(struct chip *chip, uint8_t command, const uint8_t *data, size_t size,
		      struct error *error)
{
	const struct et6224r_settings *settings = chip->spec->settings;
	struct bitbang wire = { chip->io, settings->pulse, error };

	begin(&wire, command);
	for (size_t i = 0; i < size; i++)
		send_byte(&wire, data[i]);
	return end(&wire, size);
}

static int send(struct chip *chip, uint16_t command, struct error *error)
{
	return send_frame(chip, command, NULL, 0, error);
}

static int write_run(struct chip *chip, uint8_t address, const uint8_t *values, size_t size,
		     struct error *error)
{
	struct et6224r_state *state = chip->state;
	int r = state->writing ? 0 : send(chip, COMMAND_WRITE, error);

	if (r < 0)
		return r;
	state->writing = true;
	return send_frame(chip, COMMAND_ADDRESS | address, values, size, error);
}

/* The mode goes before the whole RAM. The mode that is in force does not stop the display. */
static int write_ram(struct chip *chip, const uint8_t *ram, bool all, struct error *error)
{
	const struct et6224r_settings *settings = chip->spec->settings;
	struct et6224r_state *state = chip->state;
	int r;

	if (!all)
		return shadow_update(chip, 0, ram, RAM_SIZE, error);
	r = send(chip, COMMAND_MODE | (settings->grids - MIN_GRIDS), error);
	state->writing = false;
	return r < 0 ? r : shadow_write(chip, 0, ram, RAM_SIZE, error);
}

static int reset(struct chip *chip, struct error *error)
{
	static const uint8_t dark[RAM_SIZE];
	int r = segment_shut_down(chip, error);

	return r < 0 ? r : write_ram(chip, dark, true, error);
}

static int read_keys(struct chip *chip, uint64_t *ret, struct error *error)
{
	const struct et6224r_settings *settings = chip->spec->settings;
	struct et6224r_state *state = chip->state;
	struct bitbang wire = { chip->io, settings->pulse, error };
	uint8_t all = 0xff;
	int r;

	state->writing = false;
	begin(&wire, COMMAND_READ_KEYS);
	bitbang_step(&wire, DIO, DIO, TURNAROUND_TIME);
	for (unsigned i = 0; i < KEY_BYTES; i++) {
		uint8_t byte = receive_byte(&wire);

		/* Bits 0, 1, 3 and 4 are keys; the others are undefined. */
		*ret |= (uint64_t)((byte & 0x03) | (byte >> 1 & 0x0c)) << 4 * i;
		all &= byte;
	}
	r = end(&wire, KEY_BYTES);
	if (r == 0 && all == 0xff)
		return error_set(error, -ENOMSG,
				 "no answer on dio-gpio when reading the keys; check the chip's "
				 "power and wiring, and that DIO is level-shifted both ways");
	return r;
}

static uint16_t level_command(unsigned level)
{
	return COMMAND_ON | level;
}

static const struct segment_table table = {
	SEGMENT_LEVELS(duties),	 .level_command = level_command,
	.stop = { COMMAND_OFF }, .blank = COMMAND_OFF,
	.blank_is_brief = true,	 .send = send,
	.write_ram = write_ram,	 .keys = { "K.KS", KEY_INPUTS, KEY_SOURCES, 1, .read = read_keys },
};

const struct driver et6224r_driver = {
	DRIVER_VARIANTS(variants),
	SEGMENT_DRIVER(table),
	.settings = settings_table,
	.settings_size = sizeof(struct et6224r_settings),
	.configure = configure,
	.state_size = sizeof(struct et6224r_state),
	.write_overhead = 1,
	.write = write_run,
	.reset = reset,
	.poll_keys = segment_poll_keys,
};
