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
static const struct variant {
	char name[MODEL_NAME_SIZE];
	bool has_gain;
} variants[] = {
	{ "hx5042", true },
	{ "mbi5042", false },
};

struct link {
	uint16_t shift, config;
	uint16_t buffer[CHANNELS], grey[CHANNELS];
};

struct state {
	unsigned n_clocks; /* under this LE pulse */
	unsigned n_latches;
	bool writable;
	uint64_t rose_at, read_at;
	bool pending; /* the grey values have changed, and GCLK has run since `pending_since` */
	uint64_t pending_since;
	bool unshown;	     /* a picture waits for GCLK to start, as the first one may */
	struct link links[]; /* the nearest first */
};

static unsigned count_links(const struct die *die)
{
	return die->n_outputs / CHANNELS;
}

static void power_up(struct die *die)
{
	struct state *state = die->state;

	for (unsigned n = 0; n < count_links(die); n++) {
		state->links[n].config = CONFIG_DEFAULT;
		for (unsigned i = 0; i < CHANNELS; i++)
			state->links[n].buffer[i] = state->links[n].grey[i] = GREY_JUNK;
	}
}

static bool has_gclk(const struct die *die)
{
	return !die->wiring->pwm || die->clock > 0;
}

static bool holds_light(const struct die *die)
{
	const struct state *state = die->state;

	for (unsigned i = 0; i < count_links(die) * CHANNELS; i++)
		if (state->links[i / CHANNELS].grey[i % CHANNELS])
			return true;
	return false;
}

static void latch_data(struct die *die)
{
	struct state *state = die->state;
	unsigned channel = CHANNELS - 1 - state->n_latches++ % CHANNELS;

	for (unsigned n = 0; n < count_links(die); n++)
		state->links[n].buffer[channel] = state->links[n].shift;
}

/* Returns whether anything changed. */
static bool load_comparators(struct die *die)
{
	struct state *state = die->state;
	bool changed = false;

	for (struct link *link = state->links; link < state->links + count_links(die); link++) {
		changed |= memcmp(link->grey, link->buffer, sizeof(link->grey)) != 0;
		memcpy(link->grey, link->buffer, sizeof(link->grey));
	}
	return changed;
}

static void latch_frame(struct die *die)
{
	struct state *state = die->state;
	bool separate = state->links[0].config & CONFIG_SEPARATE_LATCH;
	unsigned expected = separate ? CHANNELS : CHANNELS - 1;
	bool whole = state->n_latches == expected;

	if (!whole && !die->forgot)
		die_breach(die, "a frame of %u data latches instead of %u", state->n_latches,
			   expected);
	if (!separate)
		latch_data(die);
	state->n_latches = 0;
	if (!load_comparators(die))
		return;
	if (state->unshown)
		die_breach(die, "a picture came and went while GCLK stood still");
	state->unshown = whole && !has_gclk(die) && holds_light(die);
	state->pending = true;
	state->pending_since = die->now;
}

static void write_config(struct die *die)
{
	const struct variant *variant = die->variant;
	struct state *state = die->state;

	if (!state->writable) {
		if (!die->forgot)
			die_breach(die, "a configuration write that was not enabled just before");
		return;
	}
	die->forgot = false;
	for (unsigned n = 0; n < count_links(die); n++) {
		unsigned config = state->links[n].config = state->links[n].shift;

		if (config & CONFIG_RESERVED)
			die_breach(die, "configuration %04Xh sets reserved bits", config);
		else if (!variant->has_gain &&
			 ((config ^ CONFIG_DEFAULT) & (CONFIG_HIGH_GAIN | CONFIG_GAIN_STEP)))
			die_breach(die, "configuration %04Xh sets an unverified gain", config);
		else if ((config ^ state->links[0].config) & CONFIG_SEPARATE_LATCH)
			die_breach(die, "the chips of one chain differ in their loading mode");
	}
}

static void run_command(struct die *die)
{
	struct state *state = die->state;
	unsigned command = state->n_clocks / 2;

	switch (command) {
	case COMMAND_DATA_LATCH:
		latch_data(die);
		break;
	case COMMAND_GLOBAL_LATCH:
		latch_frame(die);
		break;
	case COMMAND_READ_CONFIG:
		for (unsigned n = 0; n < count_links(die); n++)
			state->links[n].shift = state->links[n].config;
		state->read_at = die->now;
		break;
	case COMMAND_WRITE_CONFIG:
		write_config(die);
		break;
	case COMMAND_RESET_COUNTER:
		if (!(state->links[0].config & CONFIG_COUNTER_RESET) && !die->forgot)
			die_breach(die,
				   "a PWM counter reset that the configuration does not allow");
		break;
	case COMMAND_ENABLE_WRITE:
		break;
	default:
		if (!die->forgot)
			die_breach(die, "an LE pulse of %u clocks is no command", state->n_clocks);
	}
	state->writable = command == COMMAND_ENABLE_WRITE;
	state->n_clocks = 0;
}

static void shift(struct die *die, uint64_t changed)
{
	struct state *state = die->state;
	unsigned carry = die->pins >> SDI & 1;
	bool le = die->pins & BIT(LE);

	if (changed != BIT(DCLK))
		die_breach(die, "SDI or LE changes in the call that raises DCLK");
	die_require_time(die, state->rose_at, PERIOD_TIME, "the period of DCLK");
	die_require_time(die, die->changed_at[SDI], SETUP_TIME, "the setup time of SDI");
	die_require_time(die, die->changed_at[LE], le ? SETUP_TIME : LE_RECOVERY_TIME,
			 "the time from LE to DCLK");
	die_require_time(die, state->read_at, CONFIG_SDO_TIME, "the wait for the configuration");
	state->rose_at = die->now;
	state->n_clocks += le;
	for (unsigned n = 0; n < count_links(die); n++) {
		carry |= (unsigned)state->links[n].shift << 1;
		state->links[n].shift = carry;
		carry >>= 16;
	}
}

static void edges(struct die *die, uint64_t changed)
{
	const struct state *state = die->state;

	if (changed & BIT(SDI))
		die_require_time(die, state->rose_at, SDI_HOLD_TIME, "the hold time of SDI");
	if (changed & ~die->pins & BIT(LE)) {
		die_require_time(die, die->changed_at[LE], LE_PULSE_TIME, "an LE pulse");
		die_require_time(die, state->rose_at, LE_HOLD_TIME, "the time from DCLK to LE");
		run_command(die);
	}
	if (changed & BIT(DCLK))
		die_require_time(die, die->changed_at[DCLK], PULSE_TIME, "a DCLK pulse");
	if (changed & die->pins & BIT(DCLK))
		shift(die, changed);
}

static bool sample(struct die *die, unsigned pin)
{
	const struct state *state = die->state;

	if (pin != SDO || count_links(die) == 0)
		return die->pins & BIT(pin);
	die_require_time(die, state->rose_at, SDO_TIME, "the wait for SDO");
	die_require_time(die, state->read_at, CONFIG_SDO_TIME, "the wait for the configuration");
	return state->links[count_links(die) - 1].shift >> 15;
}

static void set_clock(struct die *die, double hertz)
{
	struct state *state = die->state;

	if (hertz > GCLK_MAX)
		die_breach(die, "GCLK is above 33 MHz");
	if (die->clock == 0)
		state->pending_since = die->now;
	state->unshown = false;
	if (hertz > 0 || die->forgot)
		return;
	if (holds_light(die))
		die_breach(die, "GCLK stops while outputs are lit, which may leave them fully on");
	else if (state->pending)
		die_require_time(die, state->pending_since, GCLK_CYCLE * 1e9 / die->clock,
				 "GCLK's run after the last frame");
	state->pending = false;
}

static bool is_shut_down(const struct die *die)
{
	return die->clock == 0 && !holds_light(die);
}

static struct drive drive(const struct die *die, struct output_id output)
{
	const struct state *state = die->state;
	const struct link *link;
	unsigned step;

	if (output.row > 0 || output.column / CHANNELS >= count_links(die) || !has_gclk(die))
		return (struct drive){ 0 };
	link = &state->links[output.column / CHANNELS];
	step = (link->config & CONFIG_GAIN_STEP) >> 4;
	return (struct drive){ (3 * step + 32) / (link->config & CONFIG_HIGH_GAIN ? 65.0 : 260.0),
			       link->grey[output.column % CHANNELS] / 65535.0 };
}

static int peek(const struct die *die, unsigned index)
{
	const struct state *state = die->state;

	if (index / CHANNELS < count_links(die))
		return state->links[index / CHANNELS].grey[index % CHANNELS];
	if (index - SIM_EXTRA < count_links(die))
		return state->links[index - SIM_EXTRA].config;
	return -ENOENT;
}

const struct model hx5042_model = {
	MODEL_VARIANTS(variants),
	.size = sizeof(struct state) + sizeof(struct link),
	.size_per_output = sizeof(struct link) / CHANNELS + 1,
	.drive = drive,
	.power_up = power_up,
	.is_shut_down = is_shut_down,
	.peek = peek,
	.pins = { [SDI] = "sdi-gpio", [DCLK] = "dclk-gpio", [LE] = "le-gpio", [SDO] = "sdo-gpio" },
	.edges = edges,
	.sample = sample,
	.set_clock = set_clock,
};
