/* SPDX-License-Identifier: MIT */
/*
 * HX5042: a chain of 16-bit shift registers, commanded by the number of clocks under an LE pulse.
 * Latched data shows at once, although the silicon may take a whole PWM cycle; the model insists
 * only that GCLK runs for that long.
 */
#include <string.h>

#include "sim/model.h"

enum {
	SDI,
	DCLK,
	LE,
	SDO
};

/* Each is half the number of clocks under LE. */
enum command {
	COMMAND_DATA_LATCH = 0,
	COMMAND_GLOBAL_LATCH = 1,
	COMMAND_READ_CONFIG = 2,
	COMMAND_WRITE_CONFIG = 5,
	COMMAND_RESET_COUNTER = 6,
	COMMAND_ENABLE_WRITE = 7,
};

#define CHANNELS 16
#define CONFIG_DEFAULT 0x02b0
#define CONFIG_SEPARATE_LATCH 0x8000
#define CONFIG_COUNTER_RESET 0x0800
#define CONFIG_HIGH_GAIN 0x0200
#define CONFIG_GAIN_STEP 0x01f0
#define CONFIG_RESERVED 0x700f
#define CONFIG_READ_JUNK 0x2004 /* nothing is promised of the reserved bits */
#define GREY_JUNK 0x5a5a
#define GCLK_MAX 33e6
#define GCLK_CYCLE 65536

/* In nanoseconds. */
#define PERIOD_TIME 34
#define PULSE_TIME 15
#define SETUP_TIME 1
#define SDI_HOLD_TIME 3
#define LE_PULSE_TIME 5
#define LE_HOLD_TIME 7
#define LE_RECOVERY_TIME 5
#define SDO_TIME 25
#define CONFIG_SDO_TIME 28

/* A feature that is not verified for a twin counts as missing. */
static const struct hx5042_model_variant {
	char name[MODEL_NAME_SIZE];
	bool has_gain;
} variants[] = {
	{ "hx5042", true },
	{ "mbi5042", false },
};

struct chain_chip {
	uint16_t shift, config;
	uint16_t buffer[CHANNELS], grey[CHANNELS];
};

struct hx5042_model {
	unsigned n_clocks; /* under this LE pulse */
	unsigned n_latches;
	bool writable;
	uint64_t rose_at, read_at;
	bool pending; /* the grey values have changed, and GCLK has run since `pending_since` */
	uint64_t pending_since;
	bool unshown;		   /* a picture waits for GCLK to start, as the first one may */
	struct chain_chip links[]; /* the nearest first */
};

static unsigned count_links(const struct sim_chip *chip)
{
	return chip->n_outputs / CHANNELS;
}

static void power_up(struct sim_chip *chip)
{
	struct hx5042_model *state = chip->state;

	for (unsigned n = 0; n < count_links(chip); n++) {
		state->links[n].config = CONFIG_DEFAULT;
		for (unsigned i = 0; i < CHANNELS; i++)
			state->links[n].buffer[i] = state->links[n].grey[i] = GREY_JUNK;
	}
}

static bool has_gclk(const struct sim_chip *chip)
{
	return !chip->wiring->pwm || chip->clock > 0;
}

static bool holds_light(const struct sim_chip *chip)
{
	const struct hx5042_model *state = chip->state;

	for (unsigned i = 0; i < count_links(chip) * CHANNELS; i++)
		if (state->links[i / CHANNELS].grey[i % CHANNELS])
			return true;
	return false;
}

static void latch_data(struct sim_chip *chip)
{
	struct hx5042_model *state = chip->state;
	unsigned channel = CHANNELS - 1 - state->n_latches++ % CHANNELS;

	for (unsigned n = 0; n < count_links(chip); n++)
		state->links[n].buffer[channel] = state->links[n].shift;
}

/* Returns whether anything changed. */
static bool load_comparators(struct sim_chip *chip)
{
	struct hx5042_model *state = chip->state;
	bool changed = false;

	for (struct chain_chip *link = state->links; link < state->links + count_links(chip);
	     link++) {
		changed |= memcmp(link->grey, link->buffer, sizeof(link->grey)) != 0;
		memcpy(link->grey, link->buffer, sizeof(link->grey));
	}
	return changed;
}

static void latch_frame(struct sim_chip *chip)
{
	struct hx5042_model *state = chip->state;
	bool separate = state->links[0].config & CONFIG_SEPARATE_LATCH;
	unsigned expected = separate ? CHANNELS : CHANNELS - 1;
	bool whole = state->n_latches == expected;

	if (!whole && !chip->forgot && !chip->cut_off)
		sim_chip_breach(chip, "a frame of %u data latches instead of %u", state->n_latches,
				expected);
	if (!separate)
		latch_data(chip);
	state->n_latches = 0;
	state->unshown &= !chip->cut_off;
	chip->cut_off = false;
	if (!load_comparators(chip))
		return;
	if (state->unshown)
		sim_chip_breach(chip, "a picture came and went while GCLK stood still");
	state->unshown = whole && !has_gclk(chip) && holds_light(chip);
	state->pending = true;
	state->pending_since = chip->now;
}

static void write_config(struct sim_chip *chip)
{
	const struct hx5042_model_variant *variant = chip->variant;
	struct hx5042_model *state = chip->state;

	if (!state->writable) {
		if (!chip->forgot)
			sim_chip_breach(chip,
					"a configuration write that was not enabled just before");
		return;
	}
	chip->forgot = false;
	for (unsigned n = 0; n < count_links(chip); n++) {
		unsigned config = state->links[n].config = state->links[n].shift;

		if (config & CONFIG_RESERVED)
			sim_chip_breach(chip, "configuration %04Xh sets reserved bits", config);
		else if (!variant->has_gain &&
			 ((config ^ CONFIG_DEFAULT) & (CONFIG_HIGH_GAIN | CONFIG_GAIN_STEP)))
			sim_chip_breach(chip, "configuration %04Xh sets an unverified gain",
					config);
		else if ((config ^ state->links[0].config) & CONFIG_SEPARATE_LATCH)
			sim_chip_breach(chip,
					"the chips of one chain differ in their loading mode");
	}
}

static void run_command(struct sim_chip *chip)
{
	struct hx5042_model *state = chip->state;
	unsigned command = state->n_clocks / 2;

	switch (command) {
	case COMMAND_DATA_LATCH:
		latch_data(chip);
		break;
	case COMMAND_GLOBAL_LATCH:
		latch_frame(chip);
		break;
	case COMMAND_READ_CONFIG:
		for (unsigned n = 0; n < count_links(chip); n++)
			state->links[n].shift = state->links[n].config | CONFIG_READ_JUNK;
		state->read_at = chip->now;
		break;
	case COMMAND_WRITE_CONFIG:
		write_config(chip);
		break;
	case COMMAND_RESET_COUNTER:
		if (!(state->links[0].config & CONFIG_COUNTER_RESET) && !chip->forgot)
			sim_chip_breach(
				chip, "a PWM counter reset that the configuration does not allow");
		break;
	case COMMAND_ENABLE_WRITE:
		break;
	default:
		if (!chip->forgot)
			sim_chip_breach(chip, "an LE pulse of %u clocks is no command",
					state->n_clocks);
	}
	state->writable = command == COMMAND_ENABLE_WRITE;
	state->n_clocks = 0;
}

static void shift(struct sim_chip *chip, uint64_t changed)
{
	struct hx5042_model *state = chip->state;
	unsigned carry = chip->pins >> SDI & 1;
	bool le = chip->pins & BIT(LE);

	if (changed != BIT(DCLK))
		sim_chip_breach(chip, "SDI or LE changes in the call that raises DCLK");
	sim_chip_require_time(chip, state->rose_at, PERIOD_TIME, "the period of DCLK");
	sim_chip_require_time(chip, chip->changed_at[SDI], SETUP_TIME, "the setup time of SDI");
	sim_chip_require_time(chip, chip->changed_at[LE], le ? SETUP_TIME : LE_RECOVERY_TIME,
			      "the time from LE to DCLK");
	sim_chip_require_time(chip, state->read_at, CONFIG_SDO_TIME,
			      "the wait for the configuration");
	state->rose_at = chip->now;
	state->n_clocks += le;
	for (unsigned n = 0; n < count_links(chip); n++) {
		carry |= (unsigned)state->links[n].shift << 1;
		state->links[n].shift = carry;
		carry >>= 16;
	}
}

static void edges(struct sim_chip *chip, uint64_t changed)
{
	const struct hx5042_model *state = chip->state;

	if (changed & BIT(SDI))
		sim_chip_require_time(chip, state->rose_at, SDI_HOLD_TIME, "the hold time of SDI");
	if (changed & ~chip->pins & BIT(LE)) {
		sim_chip_require_time(chip, chip->changed_at[LE], LE_PULSE_TIME, "an LE pulse");
		sim_chip_require_time(chip, state->rose_at, LE_HOLD_TIME,
				      "the time from DCLK to LE");
		run_command(chip);
	}
	if (changed & BIT(DCLK))
		sim_chip_require_time(chip, chip->changed_at[DCLK], PULSE_TIME, "a DCLK pulse");
	if (changed & chip->pins & BIT(DCLK))
		shift(chip, changed);
}

static bool sample(struct sim_chip *chip, unsigned pin)
{
	const struct hx5042_model *state = chip->state;

	if (pin != SDO || count_links(chip) == 0)
		return chip->pins & BIT(pin);
	sim_chip_require_time(chip, state->rose_at, SDO_TIME, "the wait for SDO");
	sim_chip_require_time(chip, state->read_at, CONFIG_SDO_TIME,
			      "the wait for the configuration");
	return state->links[count_links(chip) - 1].shift >> 15;
}

static void set_clock(struct sim_chip *chip, double hertz)
{
	struct hx5042_model *state = chip->state;

	if (hertz > GCLK_MAX)
		sim_chip_breach(chip, "GCLK is above 33 MHz");
	if (chip->clock == 0)
		state->pending_since = chip->now;
	state->unshown = false;
	if (hertz > 0 || chip->forgot)
		return;
	if (holds_light(chip))
		sim_chip_breach(chip,
				"GCLK stops while outputs are lit, which may leave them fully on");
	else if (state->pending)
		sim_chip_require_time(chip, state->pending_since, GCLK_CYCLE * 1e9 / chip->clock,
				      "GCLK's run after the last frame");
	state->pending = false;
}

static bool is_shut_down(const struct sim_chip *chip)
{
	return chip->clock == 0 && !holds_light(chip);
}

static struct drive drive(const struct sim_chip *chip, struct output_id output)
{
	const struct hx5042_model *state = chip->state;
	const struct chain_chip *link;
	unsigned step;

	if (output.row > 0 || output.column / CHANNELS >= count_links(chip) || !has_gclk(chip))
		return (struct drive){ 0 };
	link = &state->links[output.column / CHANNELS];
	step = (link->config & CONFIG_GAIN_STEP) >> 4;
	return (struct drive){ (3 * step + 32) / (link->config & CONFIG_HIGH_GAIN ? 65.0 : 260.0),
			       link->grey[output.column % CHANNELS] / 65535.0 };
}

static int peek(const struct sim_chip *chip, unsigned index)
{
	const struct hx5042_model *state = chip->state;

	if (index / CHANNELS < count_links(chip))
		return state->links[index / CHANNELS].grey[index % CHANNELS];
	if (index - SIM_EXTRA < count_links(chip))
		return state->links[index - SIM_EXTRA].config;
	return -ENOENT;
}

const struct model hx5042_model = {
	MODEL_VARIANTS(variants),
	.size = sizeof(struct hx5042_model) + sizeof(struct chain_chip),
	.size_per_output = sizeof(struct chain_chip) / CHANNELS + 1,
	.drive = drive,
	.power_up = power_up,
	.is_shut_down = is_shut_down,
	.peek = peek,
	.pins = { [SDI] = "sdi-gpio", [DCLK] = "dclk-gpio", [LE] = "le-gpio", [SDO] = "sdo-gpio" },
	.edges = edges,
	.sample = sample,
	.set_clock = set_clock,
};
