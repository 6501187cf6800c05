/* SPDX-License-Identifier: MIT */
/*
 * MAX7219: a chain of chips on SPI, each with 8 x 8 LEDs. Every chip latches the word that it holds
 * when a transfer ends, so each transfer has exactly one word for each chip, the farthest first.
 * Noise can change any register, and the display test overrides shutdown. So a refresh rewrites all
 * registers, and a dark chain is refreshed too.
 */
#include <math.h>
#include <string.h>

#include "drivers/kits/segment.h"

enum {
	REG_DIGIT = 0x01,
	REG_DECODE = 0x09,
	REG_LEVEL = 0x0a,
	REG_LAST_DIGIT = 0x0b,
	REG_RUN = 0x0c,
	REG_TEST = 0x0f,
};

#define WORD(reg, value) ((reg) << 8 | (value))
#define DIGITS 8
#define MAX_CHAIN 16
#define MIN_RESISTOR 9530

static const char variants[][CHIP_NAME_SIZE] = { "max7219" };
static const uint8_t duties[] = { 1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29, 31 };

/* The datasheet's peak currents, for an LED of 2 V. */
static const struct point {
	double ohms, milliamps;
} currents[] = { { 11800, 40 }, { 17100, 30 }, { 28000, 20 }, { 63700, 10 } };

struct max7219_settings {
	struct segment_settings segment;
	const char *spi;
	unsigned chain;
	double frequency;
};

#define FIELD(name) offsetof(struct max7219_settings, name)

static const struct setting settings_table[] = {
	{ "spi", SETTING_TEXT, FIELD(spi), .help = "the SPI device, such as /dev/spidev0.0",
	  .required = true },
	{ "chain", SETTING_WHOLE, FIELD(chain), "1", .min = 1, .max = MAX_CHAIN },
	{ "clock-frequency", SETTING_FREQUENCY, FIELD(frequency), "1MHz", .min = 1e3, .max = 1e7 },
	{ 0 },
};

/* The datasheet's points lie nearly on a straight line where both scales are logarithmic. */
static double peak_milliamps(double ohms)
{
	const struct point *low = currents, *high = low + 1;

	while (ohms > high->ohms && high + 1 < currents + ARRAY_SIZE(currents))
		low = high++;
	return low->milliamps * pow(ohms / low->ohms, log(high->milliamps / low->milliamps) /
							      log(high->ohms / low->ohms));
}

static int configure(struct chip_spec *spec, struct error *error)
{
	const struct max7219_settings *settings = spec->settings;
	double ohms = spec->power.resistor;
	const struct current_control control = {
		.millivolts = ohms > 0 ? ohms * peak_milliamps(ohms) : 0,
		.duty = 31 / 32.0 / DIGITS,
		.min_resistor = MIN_RESISTOR,
	};

	spec->wiring.spi.node = settings->spi;
	spec->wiring.spi.hertz = (uint32_t)settings->frequency;
	spec->wiring.spi.whole_size = 2 * settings->chain;
	spec->wiring.chain.length = settings->chain;
	spec_grid_outputs(spec, 0, DIGITS, 8 * settings->chain);
	return segment_configure(spec, &control, error);
}

/* One register of every chip. `values` begins with the nearest chip. */
static int write_chain(struct chip *chip, uint8_t reg, const uint8_t *values, struct error *error)
{
	const struct max7219_settings *settings = chip->spec->settings;
	struct segment_state *state = chip->state;
	uint8_t words[2 * MAX_CHAIN], *at = words;
	int r;

	for (unsigned n = settings->chain; n-- > 0;) {
		*at++ = reg;
		*at++ = values[n];
	}
	r = io_spi_write(chip->io, words, at - words, error);
	/* After half a transfer, the chips latch words that were never sent. */
	if (r < 0) {
		chip->shared_control = SEGMENT_UNKNOWN;
		state->synced = false;
	}
	return r;
}

static int send(struct chip *chip, uint16_t word, struct error *error)
{
	uint8_t values[MAX_CHAIN];

	memset(values, word & 0xff, sizeof(values));
	return write_chain(chip, word >> 8, values, error);
}

static int write_ram(struct chip *chip, const uint8_t *ram, bool all, struct error *error)
{
	const struct max7219_settings *settings = chip->spec->settings;
	size_t chain = settings->chain;
	/* A scan of fewer digits would overload the LEDs that are about to light. */
	int r = all ? send(chip, WORD(REG_LAST_DIGIT, DIGITS - 1), error) : 0;

	for (size_t digit = 0; r == 0 && digit < DIGITS; digit++)
		if (all || memcmp(chip->shadow + digit * chain, ram + digit * chain, chain) != 0)
			r = write_chain(chip, REG_DIGIT + digit, ram + digit * chain, error);
	memcpy(chip->shadow, ram, DIGITS * chain);
	return r;
}

static uint16_t level_command(unsigned level)
{
	return WORD(REG_LEVEL, level);
}

static const struct segment_table table = {
	SEGMENT_LEVELS(duties),
	.level_command = level_command,
	.wake = { WORD(REG_TEST, 0), WORD(REG_DECODE, 0) },
	.start = { WORD(REG_RUN, 1) },
	.stop = { WORD(REG_TEST, 0), WORD(REG_RUN, 0) },
	.send = send,
	.write_ram = write_ram,
};

const struct driver max7219_driver = {
	DRIVER_VARIANTS(variants),
	SEGMENT_DRIVER(table),
	.settings = settings_table,
	.settings_size = sizeof(struct max7219_settings),
	.no_standby = true,
	.configure = configure,
	.state_size = sizeof(struct segment_state),
	.reset = segment_shut_down,
};
