/* SPDX-License-Identifier: MIT */
/* ET6224R: commands and display RAM over STB, CLK and DIO, low bit first, and a key matrix. */
#include <string.h>

#include "sim/model.h"

enum {
	STB,
	CLK,
	DIO
};

enum command {
	COMMAND_MODE,
	COMMAND_DATA,
	COMMAND_CONTROL,
	COMMAND_ADDRESS,
};

#define DATA_READ 0x02
#define DATA_FIXED 0x04
#define CONTROL_ON 0x08
#define CONTROL_LEVEL 0x07

#define RAM_SIZE 14
#define RAM_JUNK 0xa5
#define KEY_BITS 40
#define KEY_JUNK 0xa4 /* in the undefined bits of each byte */

/* In nanoseconds. */
#define PULSE_TIME 400
#define SETUP_TIME 100
#define HOLD_TIME 100
#define STROBE_TIME 1000
#define OUTPUT_TIME 300

static const struct et6224r_model_variant {
	char name[MODEL_NAME_SIZE];
	unsigned turnaround_time;
} variants[] = {
	{ "et6224r", 1000 },
	{ "tm1628", 2000 },
	{ "tm1668", 1000 },
	{ "fd628", 1000 },
};

static const struct {
	uint8_t grids;
	uint16_t segments;
} modes[] = { { 4, 0x3bff }, { 5, 0x1bff }, { 6, 0x0bff }, { 7, 0x03ff } };

/* The bits of each command, beside the two that choose it, that may be 1. */
static const uint8_t command_bits[] = { 0x03, DATA_READ | DATA_FIXED, 0x0f, 0x0f };
static const uint8_t pulse_widths[] = { 1, 2, 4, 10, 11, 12, 13, 14 };

enum phase {
	PHASE_IDLE, /* STB is high, or fell before the chip had power */
	PHASE_COMMAND,
	PHASE_DATA,
	PHASE_KEYS,
	PHASE_DONE,
};

struct et6224r_model {
	uint8_t ram[RAM_SIZE];
	uint8_t mode, control, data_setting, address;
	uint16_t written; /* one bit for each byte of RAM */

	enum phase phase;
	uint8_t byte;
	unsigned n_bits; /* of `byte`, or of the keys sent so far */
	unsigned n_bytes;
	uint64_t rose_at;
	uint32_t keys;
	bool pulling; /* DIO low */
};

static void power_up(struct sim_chip *chip)
{
	struct et6224r_model *state = chip->state;

	memset(state->ram, RAM_JUNK, sizeof(state->ram));
	state->mode = ARRAY_SIZE(modes) - 1;
	state->control = COMMAND_CONTROL << 6;
}

static unsigned shown_bits(const struct et6224r_model *state, unsigned address)
{
	if (address / 2 >= modes[state->mode].grids)
		return 0;
	return modes[state->mode].segments >> 8 * (address % 2) & 0xff;
}

static void set_control(struct sim_chip *chip, uint8_t control)
{
	struct et6224r_model *state = chip->state;
	unsigned shown = BIT(2 * modes[state->mode].grids) - 1;

	if ((control & CONTROL_ON) && (shown & ~state->written) && !chip->forgot)
		sim_chip_breach(chip, "the display goes on before its RAM is filled");
	state->control = control;
}

static void take_command(struct sim_chip *chip, uint8_t byte)
{
	struct et6224r_model *state = chip->state;
	enum command command = byte >> 6;
	uint8_t value = byte & command_bits[command];

	if (value != (byte & 0x3f))
		sim_chip_breach(chip, "command %02Xh sets test, undefined or unused bits", byte);
	state->phase = PHASE_DONE;
	switch (command) {
	case COMMAND_MODE:
		if (value != state->mode)
			state->control &= ~CONTROL_ON;
		state->mode = value;
		chip->forgot = chip->cut_off = false;
		break;
	case COMMAND_DATA:
		state->data_setting = value;
		state->keys = 0;
		for (unsigned ks = 1; ks < SIM_KEY_SOURCES; ks++)
			state->keys |= (chip->keys[ks] >> 1 & 3U) << 2 * (ks - 1);
		if (value & DATA_READ)
			state->phase = PHASE_KEYS;
		break;
	case COMMAND_CONTROL:
		set_control(chip, byte);
		break;
	case COMMAND_ADDRESS:
		state->address = value;
		state->phase = PHASE_DATA;
		break;
	}
}

static void take_data(struct sim_chip *chip, uint8_t byte)
{
	struct et6224r_model *state = chip->state;

	if (state->data_setting & DATA_READ) {
		sim_chip_breach(chip, "display data after 42h, with no 40h or 44h in between");
		return;
	}
	if (state->address >= RAM_SIZE) {
		sim_chip_breach(chip, "display data beyond address 0Dh");
		return;
	}
	if ((byte & ~shown_bits(state, state->address)) && !chip->forgot)
		sim_chip_breach(chip, "%02Xh at address %02Xh sets bits that mode %u does not show",
				byte, state->address, state->mode);
	state->ram[state->address] = byte;
	state->written |= BIT(state->address);
	if (!(state->data_setting & DATA_FIXED))
		state->address++;
	else if (++state->n_bytes > 1)
		sim_chip_breach(chip, "more than one data byte in a frame with a fixed address");
}

static void take_bit(struct sim_chip *chip)
{
	struct et6224r_model *state = chip->state;

	state->byte = state->byte >> 1 | (chip->pins & BIT(DIO) ? 0x80 : 0);
	if (++state->n_bits < 8)
		return;
	state->n_bits = 0;
	if (state->phase == PHASE_COMMAND)
		take_command(chip, state->byte);
	else if (state->phase == PHASE_DATA)
		take_data(chip, state->byte);
	else
		sim_chip_breach(chip, "%02Xh follows a command that takes no data", state->byte);
}

static void send_key_bit(struct sim_chip *chip)
{
	const struct et6224r_model_variant *variant = chip->variant;
	struct et6224r_model *state = chip->state;
	unsigned keys, byte;

	if (state->n_bits == 0)
		sim_chip_require_time(chip, state->rose_at, variant->turnaround_time,
				      "the wait before reading keys");
	if (state->n_bits == KEY_BITS) {
		sim_chip_breach(chip, "more than five bytes of keys are read");
		return;
	}
	keys = state->keys >> 4 * (state->n_bits / 8);
	byte = KEY_JUNK | (keys & 0x03) | (keys & 0x0c) << 1;
	state->pulling = !(byte & BIT(state->n_bits++ % 8));
	if (state->pulling && sim_chip_is_pushed_high(chip, DIO))
		sim_chip_breach(chip, "the host drives DIO high while the chip pulls it low");
}

static void clock_edge(struct sim_chip *chip, uint64_t changed)
{
	struct et6224r_model *state = chip->state;

	sim_chip_require_time(chip, chip->changed_at[CLK], PULSE_TIME, "a CLK pulse");
	if (!(chip->pins & BIT(CLK))) {
		if (state->phase == PHASE_KEYS)
			send_key_bit(chip);
		return;
	}
	state->rose_at = chip->now;
	if (state->phase == PHASE_KEYS) {
		if (!(chip->pins & BIT(DIO)))
			sim_chip_breach(chip, "the host holds DIO low while the chip sends keys");
		return;
	}
	if (changed != BIT(CLK))
		sim_chip_breach(chip, "DIO or STB changes in the call that raises CLK");
	else
		sim_chip_require_time(chip, chip->changed_at[DIO], SETUP_TIME,
				      "the setup time of DIO");
	take_bit(chip);
}

static void edges(struct sim_chip *chip, uint64_t changed)
{
	struct et6224r_model *state = chip->state;

	if (changed & ~chip->pins & BIT(STB)) {
		sim_chip_require_time(chip, chip->changed_at[STB], STROBE_TIME,
				      "STB's time between frames");
		state->phase = PHASE_COMMAND;
		state->n_bits = state->n_bytes = 0;
	}
	if (state->phase == PHASE_IDLE)
		return;
	if (changed & BIT(DIO))
		sim_chip_require_time(chip, state->rose_at, HOLD_TIME, "the hold time of DIO");
	if (changed & BIT(CLK))
		clock_edge(chip, changed);
	if (chip->pins & BIT(STB)) {
		sim_chip_require_time(chip, state->rose_at, STROBE_TIME,
				      "the time from CLK to STB");
		state->phase = PHASE_IDLE;
		state->pulling = false;
	}
}

static bool sample(struct sim_chip *chip, unsigned pin)
{
	const struct et6224r_model *state = chip->state;

	if (pin == DIO && state->phase == PHASE_KEYS && !(chip->pins & BIT(CLK)))
		sim_chip_require_time(chip, chip->changed_at[CLK], OUTPUT_TIME,
				      "the wait for a key bit");
	return (chip->pins & BIT(pin)) && !(pin == DIO && state->pulling);
}

static bool is_shut_down(const struct sim_chip *chip)
{
	const struct et6224r_model *state = chip->state;

	return !(state->control & CONTROL_ON);
}

static struct drive drive(const struct sim_chip *chip, struct output_id output)
{
	const struct et6224r_model *state = chip->state;
	unsigned grid = output.row - 1U, bit = output.column - 1U, address = 2 * grid + bit / 8;

	if (grid >= RAM_SIZE / 2 || bit >= 16 || is_shut_down(chip) ||
	    !(state->ram[address] & shown_bits(state, address) & BIT(bit % 8)))
		return (struct drive){ 0 };
	return (struct drive){ 1, pulse_widths[state->control & CONTROL_LEVEL] / 14.0 };
}

const struct model et6224r_model = {
	MODEL_VARIANTS(variants),
	.size = sizeof(struct et6224r_model),
	.drive = drive,
	.power_up = power_up,
	.is_shut_down = is_shut_down,
	.n_registers = RAM_SIZE,
	.n_extra = 2,
	.pins = { [STB] = "stb-gpio", [CLK] = "clk-gpio", [DIO] = "dio-gpio" },
	.idle_pins = BIT(STB) | BIT(CLK) | BIT(DIO),
	.edges = edges,
	.sample = sample,
};
