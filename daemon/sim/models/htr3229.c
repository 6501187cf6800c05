/* SPDX-License-Identifier: MIT */
/* HTR3229: a scanned matrix in which every byte is live once written, with an open/short test. */
#include <string.h>

#include "sim/model.h"

enum {
	REG_PWM = 0x01,
	REG_SCALE = 0x90,
	REG_CONFIG = 0xa0,
	REG_GCC = 0xa1,
	REG_PULL = 0xb0,
	REG_SPREAD = 0xb1,
	REG_FREQUENCY = 0xb2,
	REG_RESULT = 0xb3,
	N_REGISTERS = 0xc5,
	REG_RESET = 0xcf,
};

#define CONFIG_RUN 0x01
#define CONFIG_TEST 0x06
#define CONFIG_TEST_SHORT 0x04
#define SWS_UNSCANNED 8
#define GCC_MAX 64
#define ANY_VALUE (-1)

/* A feature that is not verified for a twin counts as missing. */
static const struct htr3229_model_variant {
	char name[MODEL_NAME_SIZE];
	uint8_t config_bits, spread_bits;
	int reset_value;
} variants[] = {
	{ "htr3229", 0xff, 0x2f, ANY_VALUE },
	{ "is31fl3729", 0xf1, 0x1f, 0xae },
};

static const struct {
	unsigned hertz, max_rows;
} frequencies[] = {
	{ 55000, 9 }, { 32000, 9 }, { 4000, 9 }, { 2000, 9 },
	{ 1000, 9 },  { 500, 4 },   { 250, 2 },	 { 80000, 9 },
};

struct htr3229_model {
	uint8_t registers[N_REGISTERS];
	uint64_t test_start, test_time;
};

static unsigned count_rows(const struct htr3229_model *state)
{
	unsigned sws = state->registers[REG_CONFIG] >> 4;

	return sws < SWS_UNSCANNED ? SIM_ROWS - sws : 0;
}

/* One pin is either the ninth row or the sixteenth column. */
static unsigned count_columns(const struct htr3229_model *state)
{
	return count_rows(state) == SIM_ROWS ? SIM_COLUMNS - 1 : SIM_COLUMNS;
}

static void power_up(struct sim_chip *chip)
{
	struct htr3229_model *state = chip->state;

	*state = (struct htr3229_model){
		.registers = { [REG_CONFIG] = 0x10, [REG_PULL] = 0x33, [REG_FREQUENCY] = 0x01 },
	};
}

static bool is_shut_down(const struct sim_chip *chip)
{
	const struct htr3229_model *state = chip->state;

	return !chip->enabled || !(state->registers[REG_CONFIG] & CONFIG_RUN);
}

static struct drive drive(const struct sim_chip *chip, struct output_id output)
{
	const struct htr3229_model *state = chip->state;
	const uint8_t *registers = state->registers;
	unsigned row = output.row - 1U, column = output.column - 1U;

	if (row >= count_rows(state) || column >= count_columns(state) || is_shut_down(chip))
		return (struct drive){ 0 };
	return (struct drive){
		MIN(registers[REG_GCC], GCC_MAX) * registers[REG_SCALE + column] /
			(GCC_MAX * 255.0),
		registers[REG_PWM + SIM_COLUMNS * row + column] / 255.0,
	};
}

static const char *unmet_test_condition(const struct sim_chip *chip)
{
	const struct htr3229_model *state = chip->state;

	if (is_shut_down(chip))
		return "a running chip";
	if (state->registers[REG_GCC] == 0)
		return "a global current above 0";
	if (state->registers[REG_PULL] != 0)
		return "B0h = 00h";
	for (unsigned column = 0; column < count_columns(state); column++)
		if (!(state->registers[REG_SCALE + column] & 1))
			return "an odd value in every scale register";
	return NULL;
}

static void start_test(struct sim_chip *chip, enum led_fault sought)
{
	struct htr3229_model *state = chip->state;
	const char *unmet = unmet_test_condition(chip);
	uint8_t *result = &state->registers[REG_RESULT];

	memset(result, 0, N_REGISTERS - REG_RESULT);
	if (unmet) {
		if (!chip->forgot)
			sim_chip_breach(chip, "the open/short test needs %s", unmet);
		return;
	}
	state->test_start = chip->now;
	state->test_time = UINT64_C(2000000000) * count_rows(state) /
			   frequencies[state->registers[REG_FREQUENCY]].hertz;
	for (unsigned row = 0; row < count_rows(state); row++)
		for (unsigned column = 0; column < count_columns(state); column++)
			if (state->registers[REG_PWM + SIM_COLUMNS * row + column] > 0 &&
			    (chip->faults[row][column] & sought))
				result[2 * row + column / 8] |= 1 << column % 8;
}

static void configure(struct sim_chip *chip, uint8_t old, uint8_t value)
{
	unsigned old_test = old & CONFIG_TEST, test = value & CONFIG_TEST;

	if (value >> 4 >= SWS_UNSCANNED)
		sim_chip_breach(chip, "SWS = %d is not a scanning mode", value >> 4);
	if (!test)
		chip->forgot = false;
	else if (!old_test)
		start_test(chip, test == CONFIG_TEST_SHORT ? LED_SHORT : LED_OPEN);
	else if (test != old_test)
		sim_chip_breach(chip, "an open/short test starts only from OSDE = 0");
}

static void check_frequency(struct sim_chip *chip)
{
	const struct htr3229_model *state = chip->state;
	unsigned code = state->registers[REG_FREQUENCY];

	if ((state->registers[REG_CONFIG] & CONFIG_RUN) &&
	    count_rows(state) > frequencies[code].max_rows)
		sim_chip_breach(chip, "%u Hz is too slow for %u rows", frequencies[code].hertz,
				count_rows(state));
}

/* The bits that can be written; none at an address that is undefined or read-only. */
static unsigned register_bits(const struct htr3229_model_variant *variant, unsigned reg)
{
	switch (reg) {
	case REG_CONFIG:
		return variant->config_bits;
	case REG_GCC:
		return 0x7f;
	case REG_PULL:
		return 0xf7;
	case REG_SPREAD:
		return variant->spread_bits;
	case REG_FREQUENCY:
		return 0x07;
	default:
		return reg >= REG_PWM && reg < REG_CONFIG ? 0xff : 0;
	}
}

static void reset(struct sim_chip *chip, uint8_t value)
{
	const struct htr3229_model_variant *variant = chip->variant;

	if (variant->reset_value == ANY_VALUE || value == variant->reset_value)
		power_up(chip);
	else
		sim_chip_breach(chip, "a reset takes %02Xh, not %02Xh", variant->reset_value,
				value);
}

static void write_register(struct sim_chip *chip, unsigned reg, uint8_t value, bool first)
{
	struct htr3229_model *state = chip->state;
	unsigned bits = register_bits(chip->variant, reg);
	uint8_t old;

	if (reg == REG_RESET) {
		reset(chip, value);
		return;
	}
	if (!bits) {
		sim_chip_breach(chip, "a write to the undefined or read-only address %02Xh", reg);
		return;
	}
	if (reg == REG_SCALE && !first)
		sim_chip_breach(chip, "a burst runs on from the PWM registers into the scales");
	sim_chip_require_bits(chip, reg, value, bits);
	old = state->registers[reg];
	state->registers[reg] = value & bits;
	/* Whatever changes under a running test voids it; the breach is to read its result. */
	if (state->registers[reg] != old && chip->now - state->test_start < state->test_time)
		state->test_time = UINT64_MAX;
	if (reg == REG_CONFIG)
		configure(chip, old, state->registers[reg]);
	if (reg == REG_CONFIG || reg == REG_FREQUENCY)
		check_frequency(chip);
}

static uint8_t read_register(struct sim_chip *chip, unsigned reg)
{
	const struct htr3229_model *state = chip->state;

	if (reg >= REG_RESULT && reg < N_REGISTERS) {
		if (state->test_time == UINT64_MAX)
			sim_chip_breach(chip, "a register changed while the open/short test ran");
		else
			sim_chip_require_time(chip, state->test_start, state->test_time,
					      "the wait for the open/short test");
	} else if (!register_bits(chip->variant, reg)) {
		sim_chip_breach(chip, "a read from the undefined address %02Xh", reg);
		return 0;
	}
	return state->registers[reg];
}

const struct model htr3229_model = {
	MODEL_VARIANTS(variants),
	.size = sizeof(struct htr3229_model),
	.drive = drive,
	.power_up = power_up,
	.is_shut_down = is_shut_down,
	.n_registers = N_REGISTERS,
	.write = write_register,
	.read = read_register,
};
