/* SPDX-License-Identifier: MIT */
/* ET6224R and its twins: LEDs that are on or off, one brightness for all, and twenty keys. */
#include <math.h>
#include <string.h>

#include "base/name.h"
#include "drivers/core/registers.h"
#include "drivers/kits/bitbang.h"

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
/* By brightness. */
static const uint8_t pulse_widths[] = { 1, 2, 4, 10, 11, 12, 13, 14 };
enum {
	BRIGHTEST = ARRAY_SIZE(pulse_widths) - 1
};

struct et6224r_settings {
	struct pin pins[N_PINS];
	unsigned grids;
	double frequency;
	const char *keys;
	usec_t key_interval;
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
	{ "keys", SETTING_TEXT, FIELD(keys), "" },
	{ "key-interval", SETTING_DURATION, FIELD(key_interval), "20ms", .min = 5 * MSEC,
	  .max = SEC },
	{ 0 },
};

struct et6224r_state {
	uint8_t ram[RAM_SIZE];
	uint8_t brightness;
	bool writing; /* COMMAND_WRITE is the data setting in force */
	uint32_t last_keys;
};

static unsigned nearest_brightness(uint32_t level)
{
	uint64_t twice = UINT64_C(2) * pulse_widths[BRIGHTEST] * level;
	unsigned n = 0;

	while (n < BRIGHTEST &&
	       twice > (uint64_t)LEVEL_MAX * (pulse_widths[n] + pulse_widths[n + 1]))
		n++;
	return n;
}

static bool may_light(const struct output *output)
{
	return output->level > 0 && !output->faint;
}

static uint32_t output_step(const struct chip_spec *spec, unsigned index,
			    const struct output *output)
{
	return may_light(output) ? (1 + nearest_brightness(output->level)) << 1 | output->on : 0;
}

/* The bit of the key at "K.KS". */
static int find_key(const char *position)
{
	for (int bit = 0; bit < KEY_INPUTS * KEY_SOURCES; bit++) {
		struct output_id id = { bit % KEY_INPUTS + 1, bit / KEY_INPUTS + 1 };

		if (strcmp(output_name(id).text, position) == 0)
			return bit;
	}
	return -ENOENT;
}

static int add_key(struct chip_spec *spec, char *word, struct error *error)
{
	const char *position = strsep(&word, ":"), *name = word;
	int r, bit = find_key(position);

	if (!name)
		return error_set(error, -EINVAL, "'%.32s' is not K.KS:name, such as 1.1:power",
				 position);
	if (bit < 0)
		return error_set(error, -EINVAL, "there is no key '%.32s': use 1.1 to 2.10",
				 position);
	if (spec->keys.names[bit])
		return error_set(error, -EINVAL, "key %s is given twice", position);
	r = name_check(name, error);
	if (r < 0)
		return r;
	for (size_t i = 0; i < ARRAY_SIZE(spec->keys.names); i++)
		if (spec->keys.names[i] && name_equal(spec->keys.names[i], name))
			return error_set(error, -EINVAL, "two keys are called '%s'", name);
	spec->keys.names[bit] = name;
	return 0;
}

static int configure_keys(struct chip_spec *spec, struct error *error)
{
	const struct et6224r_settings *settings = spec->settings;
	unsigned count;
	char **words = spec_split(spec, settings->keys, &count);

	for (unsigned i = 0; i < count; i++) {
		int r = add_key(spec, words[i], error);

		if (r < 0)
			return error_in_word(error, error_wrap_key(error, r, "keys"), words[i]);
		spec->keys.interval = settings->key_interval;
	}
	return 0;
}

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
	spec->output_step = output_step;
	spec->shares_level = true;
	return configure_keys(spec, error);
}

static void init(struct chip *chip)
{
	struct et6224r_state *state = chip->state;

	state->brightness = BRIGHTEST;
}

/*
 * Which outputs are lit does not depend on any dimming: those below half value give way to those
 * above it. The brightest of them sets the brightness, and a dark frame leaves that alone.
 */
static void quantise(struct chip *chip, const struct output *frame, float dimming)
{
	const struct chip_spec *spec = chip->spec;
	struct et6224r_state *state = chip->state;
	uint32_t tops[2] = { 0 }; /* by `on` */
	bool any_on;
	float level;

	for (unsigned i = 0; i < spec->n_outputs; i++)
		if (may_light(&frame[i]))
			tops[frame[i].on] = MAX(tops[frame[i].on], frame[i].level);
	any_on = tops[true] > 0;
	if (tops[any_on] > 0)
		state->brightness = nearest_brightness(tops[any_on]);
	level = (float)pulse_widths[state->brightness] / (float)pulse_widths[BRIGHTEST];

	memset(state->ram, 0, RAM_SIZE);
	for (unsigned i = 0; i < spec->n_outputs; i++) {
		unsigned grid = spec->outputs[i].row - 1U, bit = spec->outputs[i].column - 1U;
		bool lit = may_light(&frame[i]) && frame[i].on == any_on;

		state->ram[2 * grid + bit / 8] |= lit << bit % 8;
		chip->levels[i] = lit ? level : 0;
	}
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

static int send(struct chip *chip, uint8_t command, const uint8_t *data, size_t size,
		struct error *error)
{
	const struct et6224r_settings *settings = chip->spec->settings;
	struct bitbang wire = { chip->io, settings->pulse, error };

	begin(&wire, command);
	for (size_t i = 0; i < size; i++)
		send_byte(&wire, data[i]);
	return end(&wire, size);
}

static int write_ram(struct chip *chip, uint8_t address, const uint8_t *values, size_t size,
		     struct error *error)
{
	struct et6224r_state *state = chip->state;
	int r = state->writing ? 0 : send(chip, COMMAND_WRITE, NULL, 0, error);

	if (r < 0)
		return r;
	state->writing = true;
	return send(chip, COMMAND_ADDRESS | address, values, size, error);
}

/* COMMAND_OFF, or COMMAND_ON with a brightness. The greater of two is the brighter. */
static int send_control(struct chip *chip, uint8_t control, struct error *error)
{
	int r = send(chip, control, NULL, 0, error);

	chip->shared_control = r < 0 ? 0 : control;
	return r;
}

/* The RAM changes at the lower of the two brightnesses, so that no LED flashes. */
static int show(struct chip *chip, struct error *error)
{
	const struct et6224r_state *state = chip->state;
	uint8_t control = COMMAND_ON | state->brightness;
	int r = 0;

	if (control < chip->shared_control)
		r = send_control(chip, control, error);
	if (r == 0)
		r = shadow_update(chip, 0, state->ram, RAM_SIZE, error);
	if (r == 0 && control > chip->shared_control)
		r = send_control(chip, control, error);
	return r;
}

/* The mode that is already in force does not stop the display. */
static int fill_ram(struct chip *chip, struct error *error)
{
	const struct et6224r_settings *settings = chip->spec->settings;
	struct et6224r_state *state = chip->state;
	int r = send(chip, COMMAND_MODE | (settings->grids - MIN_GRIDS), NULL, 0, error);

	state->writing = false;
	return r < 0 ? r : shadow_write(chip, 0, state->ram, RAM_SIZE, error);
}

/*
 * A chip that may be lit at a higher brightness goes off while its RAM is written. The new
 * brightness cannot go first: that command also turns on a chip that has only just got power.
 */
static int setup(struct chip *chip, struct error *error)
{
	const struct et6224r_state *state = chip->state;
	uint8_t control = COMMAND_ON | state->brightness;
	unsigned held = chip->shared_control ? chip->shared_control : COMMAND_ON | BRIGHTEST;
	int r = held > control ? send_control(chip, COMMAND_OFF, error) : 0;

	if (r == 0)
		r = fill_ram(chip, error);
	return r < 0 ? r : send_control(chip, control, error);
}

static int shut_down(struct chip *chip, struct error *error)
{
	return send_control(chip, COMMAND_OFF, error);
}

static int reset(struct chip *chip, struct error *error)
{
	struct et6224r_state *state = chip->state;
	int r = shut_down(chip, error);

	memset(state->ram, 0, RAM_SIZE);
	return r < 0 ? r : fill_ram(chip, error);
}

static int read_keys(struct chip *chip, uint32_t *ret, struct error *error)
{
	const struct et6224r_settings *settings = chip->spec->settings;
	struct et6224r_state *state = chip->state;
	struct bitbang wire = { chip->io, settings->pulse, error };
	uint8_t all = 0xff;
	int r;

	state->writing = false;
	begin(&wire, COMMAND_READ_KEYS);
	bitbang_step(&wire, DIO, DIO, TURNAROUND_TIME);
	*ret = 0;
	for (unsigned i = 0; i < KEY_BYTES; i++) {
		uint8_t byte = receive_byte(&wire);

		/* Bits 0, 1, 3 and 4 are keys; the others are undefined. */
		*ret |= (uint32_t)((byte & 0x03) | (byte >> 1 & 0x0c)) << 4 * i;
		all &= byte;
	}
	r = end(&wire, KEY_BYTES);
	if (r == 0 && all == 0xff)
		return error_set(error, -ENOMSG,
				 "no answer on dio-gpio when reading the keys; check the chip's "
				 "power and wiring, and that DIO is level-shifted both ways");
	return r;
}

/* A key changes once two polls in a row agree. */
static int poll_keys(struct chip *chip, uint32_t *down, struct error *error)
{
	struct et6224r_state *state = chip->state;
	uint32_t keys, moving;
	int r = read_keys(chip, &keys, error);

	if (r < 0) {
		state->last_keys = 0;
		return r;
	}
	for (unsigned bit = 0; bit < SPEC_MAX_KEYS; bit++)
		if (!chip->spec->keys.names[bit])
			keys &= ~(1U << bit);
	moving = keys ^ state->last_keys;
	state->last_keys = keys;
	*down = (*down & moving) | (keys & ~moving);
	return 0;
}

const struct driver et6224r_driver = {
	DRIVER_VARIANTS(variants),
	.settings = settings_table,
	.settings_size = sizeof(struct et6224r_settings),
	.configure = configure,
	.state_size = sizeof(struct et6224r_state),
	.init = init,
	.n_registers = RAM_SIZE,
	.write_overhead = 1,
	.write = write_ram,
	.quantise = quantise,
	.setup = setup,
	.show = show,
	.refresh_is_setup = true,
	.shutdown = shut_down,
	.reset = reset,
	.poll_keys = poll_keys,
};
