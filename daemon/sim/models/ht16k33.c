/* SPDX-License-Identifier: MIT */
/* HT16K33: sixteen bytes of display RAM, commands of one byte, and keys that a reading clears. */
#include <string.h>

#include "sim/model.h"

#define RAM_SIZE 16
#define RAM_JUNK 0xa5
#define REG_KEYS 0x40
#define KEY_BYTES 6
#define SCAN_TIME 20000000 /* in nanoseconds */

static const char variants[][MODEL_NAME_SIZE] = { "ht16k33" };

struct ht16k33_model {
	uint8_t ram[RAM_SIZE], oscillator, display, level;
	uint16_t written; /* a bit for each byte of RAM */
	uint64_t read_at;
	bool scanned; /* the reading that is under way finds the keys */
};

static void power_up(struct sim_chip *chip)
{
	struct ht16k33_model *state = chip->state;

	memset(state->ram, RAM_JUNK, sizeof(state->ram));
	state->level = 15;
}

static void write_ram(struct sim_chip *chip, unsigned reg, uint8_t value, bool first)
{
	struct ht16k33_model *state = chip->state;

	if (first && reg >= RAM_SIZE) {
		sim_chip_breach(chip, "command %02Xh is not alone in its transfer", reg);
	} else if (state->oscillator) {
		state->ram[reg % RAM_SIZE] = value;
		state->written |= BIT(reg % RAM_SIZE);
	} else if (!chip->forgot) {
		sim_chip_breach(chip, "the RAM is written in standby");
	}
}

static void take_command(struct sim_chip *chip, uint8_t command)
{
	struct ht16k33_model *state = chip->state;

	if (command == 0x21) {
		state->oscillator = true;
		chip->forgot = false;
	} else if (!state->oscillator) {
		if (command != 0x80 && command != 0x20 && !chip->forgot)
			sim_chip_breach(chip, "command %02Xh is lost in standby", command);
	} else if (command == 0x20) {
		state->oscillator = false;
	} else if (command == 0x80 || command == 0x81) {
		state->display = command & 1;
		if (state->display && state->written != UINT16_MAX)
			sim_chip_breach(chip, "the display goes on before its RAM is filled");
	} else if ((command & 0xf0) == 0xe0) {
		state->level = command & 0x0f;
	} else if (command != 0xa0 && command != REG_KEYS && command >= RAM_SIZE) {
		sim_chip_breach(chip, "command %02Xh blinks, takes ROW15 or is undefined", command);
	}
}

static int lone_byte(struct sim_chip *chip, unsigned address, bool reading, uint8_t *byte)
{
	if (address != chip->wiring->address)
		return -ENXIO;
	if (reading)
		sim_chip_breach(chip, "a read without an address in the chip");
	else
		take_command(chip, *byte);
	return 0;
}

static uint8_t read_register(struct sim_chip *chip, unsigned reg)
{
	struct ht16k33_model *state = chip->state;
	unsigned index = reg - REG_KEYS;

	if (reg < RAM_SIZE)
		return state->ram[reg];
	if (index >= KEY_BYTES) {
		sim_chip_breach(chip, "a read from the undefined address %02Xh", reg);
		return 0;
	}
	if (index == 0) {
		state->scanned = state->oscillator && chip->now - state->read_at >= SCAN_TIME;
		state->read_at = chip->now;
	}
	/* Bit 0 of a word is K1. */
	return state->scanned ? (chip->keys[index / 2] >> 1 & 0x1fff) >> 8 * (index % 2) : 0;
}

static bool is_shut_down(const struct sim_chip *chip)
{
	const struct ht16k33_model *state = chip->state;

	return !state->oscillator;
}

static struct drive drive(const struct sim_chip *chip, struct output_id output)
{
	const struct ht16k33_model *state = chip->state;

	if (output.row >= 8 || output.column >= 16 || !state->oscillator || !state->display ||
	    !(state->ram[2 * output.row + output.column / 8] & BIT(output.column % 8)))
		return (struct drive){ 0 };
	return (struct drive){ 1, (state->level + 1) / 16.0 };
}

const struct model ht16k33_model = {
	MODEL_VARIANTS(variants),
	.size = sizeof(struct ht16k33_model),
	.drive = drive,
	.power_up = power_up,
	.is_shut_down = is_shut_down,
	.n_registers = RAM_SIZE,
	.n_extra = 3,
	.write = write_ram,
	.read = read_register,
	.lone_byte = lone_byte,
};
