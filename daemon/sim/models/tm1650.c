/* SPDX-License-Identifier: MIT */
/* TM1650: a command and one byte, over two wires with the high bit first or as I2C, and keys. */
#include <string.h>

#include "sim/models/two-wire.h"

#define DIGITS 4
#define ALL_DIGITS 0x0f
#define RAM_JUNK 0xa5
#define CONTROL_ON 0x01
#define CONTROL_STANDBY 0x04
#define CONTROL_LEVEL 0x70
#define KEY_HELD 0x40

static const char variants[][MODEL_NAME_SIZE] = { "tm1650", "fd650", "aip650" };

struct tm1650_model {
	uint8_t ram[DIGITS], control;
	uint8_t command, key;
	uint8_t written; /* a bit for each digit, since the display went off */
	struct two_wire_port port;
};

static void power_up(struct sim_chip *chip)
{
	struct tm1650_model *state = chip->state;

	memset(state->ram, RAM_JUNK, sizeof(state->ram));
	state->key = 0x2e;
}

static bool is_on(const struct tm1650_model *state)
{
	return (state->control & (CONTROL_ON | CONTROL_STANDBY)) == CONTROL_ON;
}

/* The code of a key stays after its release. Keys are scanned only while the display is on. */
static uint8_t read_key(struct sim_chip *chip)
{
	struct tm1650_model *state = chip->state;

	state->key &= ~KEY_HELD;
	for (unsigned digit = 0; is_on(state) && digit < DIGITS; digit++) {
		unsigned inputs = chip->keys[digit + 1] >> 1 & 0x7f;

		if (inputs)
			state->key = KEY_HELD | (inputs == 3 ? 7 : __builtin_ctz(inputs)) << 3 | 4 |
				     digit;
	}
	return state->key;
}

static void write_byte(struct sim_chip *chip, uint8_t command, uint8_t value)
{
	struct tm1650_model *state = chip->state;
	unsigned digit = (command - 0x68U) / 2;

	if (command == 0x48) {
		sim_chip_require_bits(chip, command, value,
				      CONTROL_LEVEL | CONTROL_STANDBY | CONTROL_ON);
		state->control = value;
		if (!is_on(state))
			state->written = 0;
		else if (state->written != ALL_DIGITS && !chip->forgot)
			sim_chip_breach(chip, "the display goes on before all digits are written");
		chip->forgot &= state->written != ALL_DIGITS;
	} else if (digit >= DIGITS || command % 2) {
		sim_chip_breach(chip, "command %02Xh is undefined", command);
	} else if (state->control & CONTROL_STANDBY) {
		sim_chip_breach(chip, "a digit is written in standby");
	} else {
		state->ram[digit] = value;
		state->written |= BIT(digit);
	}
}

static int take(struct sim_chip *chip, unsigned n, uint8_t byte)
{
	struct tm1650_model *state = chip->state;

	if (n == 0)
		state->command = byte;
	else if (n == 1)
		write_byte(chip, state->command, byte);
	else
		sim_chip_breach(chip, "command %02Xh has more than one data byte", state->command);
	return n == 0 && byte == 0x4f ? read_key(chip) : TWO_WIRE_NO_ANSWER;
}

static int lone_byte(struct sim_chip *chip, unsigned address, bool reading, uint8_t *byte)
{
	if ((address & ~0x13U) != 0x24)
		return -ENXIO;
	if (!reading)
		write_byte(chip, address << 1, *byte);
	else if (address == 0x27)
		*byte = read_key(chip);
	else
		sim_chip_breach(chip, "keys are read with 4Fh, not with %02Xh", address << 1 | 1);
	return 0;
}

static void edges(struct sim_chip *chip, uint64_t changed)
{
	static const struct two_wire_protocol protocol = {
		.msb_first = true,
		.pulse_time = 100,
		.answer_pulse_time = 100,
		.take = take,
	};
	struct tm1650_model *state = chip->state;

	two_wire_edges(chip, &protocol, &state->port, changed);
}

static bool sample(struct sim_chip *chip, unsigned pin)
{
	const struct tm1650_model *state = chip->state;

	return two_wire_sample(chip, &state->port, pin);
}

static bool is_shut_down(const struct sim_chip *chip)
{
	const struct tm1650_model *state = chip->state;

	return state->control & CONTROL_STANDBY;
}

static struct drive drive(const struct sim_chip *chip, struct output_id output)
{
	const struct tm1650_model *state = chip->state;
	unsigned digit = output.row - 1U, bit = output.column - 1U;
	unsigned level = (state->control & CONTROL_LEVEL) >> 4;

	if (digit >= DIGITS || bit >= 8 || !is_on(state) || !(state->ram[digit] & BIT(bit)))
		return (struct drive){ 0 };
	return (struct drive){ 1, level == 0 ? 1 : level / 8.0 };
}

const struct model tm1650_model = {
	MODEL_VARIANTS(variants), TWO_WIRE_MODEL,	.size = sizeof(struct tm1650_model),
	.drive = drive,		  .power_up = power_up, .is_shut_down = is_shut_down,
	.n_registers = DIGITS,	  .n_extra = 1,		.lone_byte = lone_byte,
	.edges = edges,		  .sample = sample,
};
