/* SPDX-License-Identifier: MIT */
/* TM1637: commands and six bytes of display RAM over two wires, low bit first, and one key. */
#include <string.h>

#include "sim/models/two-wire.h"

#define GRIDS 6
#define ALL_GRIDS 0x3f
#define RAM_JUNK 0xa5
#define DATA_READ 0x02
#define DATA_FIXED 0x04
#define CONTROL_ON 0x08
#define NO_KEY 0xff

static const char variants[][MODEL_NAME_SIZE] = { "tm1637" };
static const uint8_t sixteenths[] = { 1, 2, 4, 10, 11, 12, 13, 14 };

struct tm1637_model {
	uint8_t ram[GRIDS], control;
	uint8_t data_setting, command;
	uint8_t written; /* a bit for each grid */
	struct two_wire_port port;
};

static void power_up(struct sim_chip *chip)
{
	struct tm1637_model *state = chip->state;

	memset(state->ram, RAM_JUNK, sizeof(state->ram));
	state->control = 0x80;
}

static int key_code(const struct sim_chip *chip)
{
	for (unsigned ks = 1; ks <= 8; ks++)
		for (unsigned k = 1; k <= 2; k++)
			if (chip->keys[ks] & BIT(k))
				return (k == 1 ? 0xf8 : 0xf0) - (int)ks;
	return NO_KEY;
}

static int take_command(struct sim_chip *chip, uint8_t byte)
{
	struct tm1637_model *state = chip->state;
	bool again = byte == state->command;

	state->command = byte;
	if (byte == 0x40 || byte == (0x40 | DATA_FIXED) || byte == (0x40 | DATA_READ)) {
		state->data_setting = byte;
		if (byte & DATA_READ)
			return again ? NO_KEY : key_code(chip);
	} else if ((byte & 0xf0) == 0x80) {
		if ((byte & CONTROL_ON) && state->written != ALL_GRIDS && !chip->forgot)
			sim_chip_breach(chip, "the display goes on before its RAM is filled");
		state->control = byte;
		chip->forgot &= !(byte & CONTROL_ON) || state->written != ALL_GRIDS;
	} else if (byte - 0xc0U >= GRIDS) {
		sim_chip_breach(chip, "command %02Xh is a test mode or undefined", byte);
	}
	return TWO_WIRE_NO_ANSWER;
}

static int take(struct sim_chip *chip, unsigned n, uint8_t byte)
{
	struct tm1637_model *state = chip->state;
	unsigned grid = state->command - 0xc0U + n - 1;

	if (n == 0)
		return take_command(chip, byte);
	if (state->command < 0xc0 || grid >= GRIDS ||
	    (n > 1 && (state->data_setting & DATA_FIXED))) {
		sim_chip_breach(chip, "command %02Xh takes no data byte %u", state->command, n);
	} else if (state->data_setting & DATA_READ) {
		sim_chip_breach(chip, "display data after 42h, with no 40h or 44h in between");
	} else {
		state->ram[grid] = byte;
		state->written |= BIT(grid);
	}
	return TWO_WIRE_NO_ANSWER;
}

static void edges(struct sim_chip *chip, uint64_t changed)
{
	static const struct two_wire_protocol protocol = {
		.acknowledges_answer = true,
		.pulse_time = 1000,
		.answer_pulse_time = 2000,
		.take = take,
	};
	struct tm1637_model *state = chip->state;

	two_wire_edges(chip, &protocol, &state->port, changed);
}

static bool sample(struct sim_chip *chip, unsigned pin)
{
	const struct tm1637_model *state = chip->state;

	return two_wire_sample(chip, &state->port, pin);
}

static bool is_shut_down(const struct sim_chip *chip)
{
	const struct tm1637_model *state = chip->state;

	return !(state->control & CONTROL_ON);
}

static struct drive drive(const struct sim_chip *chip, struct output_id output)
{
	const struct tm1637_model *state = chip->state;
	unsigned grid = output.row - 1U, bit = output.column - 1U;

	if (grid >= GRIDS || bit >= 8 || is_shut_down(chip) || !(state->ram[grid] & BIT(bit)))
		return (struct drive){ 0 };
	return (struct drive){ 1, sixteenths[state->control & 7] / 14.0 };
}

const struct model tm1637_model = {
	MODEL_VARIANTS(variants), TWO_WIRE_MODEL,	.size = sizeof(struct tm1637_model),
	.drive = drive,		  .power_up = power_up, .is_shut_down = is_shut_down,
	.n_registers = GRIDS,	  .n_extra = 1,		.edges = edges,
	.sample = sample,
};
