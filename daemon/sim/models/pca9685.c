/* SPDX-License-Identifier: MIT */
/*
 * PCA9685: sixteen outputs that take their counts when a transfer ends. A level is the share of the
 * time for which an output is active; which level of the pin that is, MODE2 tells.
 */
#include "sim/model.h"

enum {
	REG_MODE1 = 0x00,
	REG_MODE2 = 0x01,
	REG_LED = 0x06,
	N_REGISTERS = 0x46,
	REG_ALL_LEDS = 0xfa,
	REG_PRESCALE = 0xfe,
};

#define MODE1_RESTART 0x80
#define MODE1_EXTERNAL_CLOCK 0x40
#define MODE1_INCREMENT 0x20
#define MODE1_SLEEP 0x10
#define MODE2_CHANGE_ON_ACKNOWLEDGE 0x08
#define FULL 0x1000
#define COUNTS 4096
#define LEDS 16
#define WAKE_TIME 500000 /* in nanoseconds */

static const char variants[][MODEL_NAME_SIZE] = { "pca9685" };

struct pca9685_model {
	uint8_t registers[N_REGISTERS], prescale;
	uint8_t pointer;
	uint16_t on[LEDS], off[LEDS]; /* as the last transfer left them */
	uint64_t woke_at;
};

static void take_counts(struct sim_chip *chip)
{
	struct pca9685_model *state = chip->state;
	const uint8_t *led = state->registers + REG_LED;

	for (unsigned n = 0; n < LEDS; n++, led += 4) {
		unsigned on = led[0] | led[1] << 8, off = led[2] | led[3] << 8;
		bool changed = on != state->on[n] || off != state->off[n];

		if (changed && on == off && !(on & FULL) && !chip->forgot && !chip->cut_off)
			sim_chip_breach(chip, "the two counts of LED%u are equal", n);
		state->on[n] = on;
		state->off[n] = off;
	}
}

static void power_up(struct sim_chip *chip)
{
	struct pca9685_model *state = chip->state;

	state->registers[REG_MODE1] = 0x11;
	state->registers[REG_MODE2] = 0x04;
	state->prescale = 0x1e;
	for (unsigned n = 0; n < LEDS; n++)
		state->registers[REG_LED + 4 * n + 3] = FULL >> 8;
	take_counts(chip);
}

static bool is_shut_down(const struct sim_chip *chip)
{
	const struct pca9685_model *state = chip->state;

	return state->registers[REG_MODE1] & MODE1_SLEEP;
}

static void write_mode1(struct sim_chip *chip, uint8_t value)
{
	struct pca9685_model *state = chip->state;
	uint8_t restart = value & MODE1_RESTART ? 0 : state->registers[REG_MODE1] & MODE1_RESTART;

	if (value & MODE1_EXTERNAL_CLOCK)
		sim_chip_breach(chip, "EXTCLK is set, and only a reset clears it");
	if (is_shut_down(chip) && !(value & MODE1_SLEEP))
		state->woke_at = chip->now;
	for (unsigned n = 0; !is_shut_down(chip) && (value & MODE1_SLEEP) && n < LEDS; n++)
		if (!(state->off[n] & FULL))
			restart = MODE1_RESTART;
	state->registers[REG_MODE1] = (value & ~MODE1_RESTART) | restart;
	chip->forgot = false;
}

static void write_count(struct sim_chip *chip, unsigned reg, uint8_t value)
{
	struct pca9685_model *state = chip->state;

	if (reg % 2 && !chip->forgot)
		sim_chip_require_bits(chip, reg, value, 0x1f);
	if (value != FULL >> 8)
		sim_chip_require_time(chip, state->woke_at, WAKE_TIME, "the wait after waking");
	state->registers[REG_MODE1] &= ~MODE1_RESTART;
	if (reg < N_REGISTERS)
		state->registers[reg] = value;
	for (unsigned n = 0; reg >= REG_ALL_LEDS && n < LEDS; n++)
		state->registers[REG_LED + 4 * n + reg - REG_ALL_LEDS] = value;
}

static void write_register(struct sim_chip *chip, unsigned reg, uint8_t value, bool first)
{
	struct pca9685_model *state = chip->state;

	if (first || (state->registers[REG_MODE1] & MODE1_INCREMENT))
		state->pointer = reg;
	else if (!chip->forgot)
		sim_chip_breach(chip, "a burst lands in one register, since AI is off");
	reg = state->pointer;

	if (reg == REG_MODE1) {
		write_mode1(chip, value);
	} else if (reg == REG_MODE2) {
		sim_chip_require_bits(chip, reg, value, 0x1f & ~MODE2_CHANGE_ON_ACKNOWLEDGE);
		state->registers[reg] = value;
	} else if (reg == REG_PRESCALE) {
		if (is_shut_down(chip))
			state->prescale = MAX(value, 3);
		else if (value != state->prescale)
			sim_chip_breach(chip, "a new prescale is lost, since the chip is awake");
	} else if ((reg >= REG_LED && reg < N_REGISTERS) || reg - REG_ALL_LEDS < 4) {
		write_count(chip, reg, value);
	} else {
		sim_chip_breach(chip, "a write to the unused or undefined address %02Xh", reg);
	}
}

static uint8_t read_register(struct sim_chip *chip, unsigned reg)
{
	const struct pca9685_model *state = chip->state;

	if (reg == REG_PRESCALE)
		return state->prescale;
	return reg < N_REGISTERS ? state->registers[reg] : 0;
}

static struct drive drive(const struct sim_chip *chip, struct output_id output)
{
	const struct pca9685_model *state = chip->state;
	unsigned n = output.column;

	if (output.row > 0 || n >= LEDS || (state->off[n] & FULL) ||
	    (state->registers[REG_MODE1] & (MODE1_SLEEP | MODE1_RESTART)))
		return (struct drive){ 0 };
	if (state->on[n] & FULL)
		return (struct drive){ 1, 1 };
	return (struct drive){ 1,
			       ((state->off[n] - state->on[n]) & (COUNTS - 1)) / (double)COUNTS };
}

const struct model pca9685_model = {
	MODEL_VARIANTS(variants),
	.size = sizeof(struct pca9685_model),
	.drive = drive,
	.power_up = power_up,
	.is_shut_down = is_shut_down,
	.n_registers = N_REGISTERS,
	.n_extra = 1,
	.write = write_register,
	.read = read_register,
	.end_write = take_counts,
};
