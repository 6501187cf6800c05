/* SPDX-License-Identifier: MIT */
/* HTR3212: a write-only chip whose PWM and control bytes are staged until an update. */
#include <string.h>

#include "sim/model.h"

enum {
	REG_RUN = 0x00,
	REG_UPDATE = 0x25,
	REG_BLANK = 0x4a,
	REG_FREQUENCY = 0x4b,
	REG_RESET = 0x4f,
	N_REGISTERS,
};

#define CONTROL_OFFSET 0x25 /* from an output's PWM register */
#define CONTROL_ON 0x01
#define CONTROL_DIVIDER 0x06

/* A feature that is not verified for a twin counts as missing. */
static const struct htr3212_model_variant {
	char name[MODEL_NAME_SIZE];
	uint8_t n_outputs, first_pwm;
	bool has_divider, has_blank, has_frequency;
} variants[] = {
	{ "htr3212", 12, 0x0d, true, true, true },
	{ "htr3218", 18, 0x0a, false, false, true },
	{ "htr3236", 36, 0x01, false, false, true },
	{ "is31fl3236a", 36, 0x01, true, true, true },
	{ "is31fl3236", 36, 0x01, true, true, false },
	{ "is31fl3235", 28, 0x05, true, true, false },
};

struct htr3212_model {
	uint8_t active[N_REGISTERS], staged[N_REGISTERS];
};

/* The bits that a register has, or -ENOENT. Commands take any value, but 00h is asked for. */
static int register_bits(const struct htr3212_model_variant *variant, unsigned reg)
{
	if (reg - variant->first_pwm < variant->n_outputs)
		return 0xff;
	if (reg - CONTROL_OFFSET - variant->first_pwm < variant->n_outputs)
		return CONTROL_ON | (variant->has_divider ? CONTROL_DIVIDER : 0);
	if (reg == REG_RUN || (reg == REG_BLANK && variant->has_blank) ||
	    (reg == REG_FREQUENCY && variant->has_frequency))
		return 0x01;
	return reg == REG_UPDATE || reg == REG_RESET ? 0 : -ENOENT;
}

static void write_register(struct sim_chip *chip, unsigned reg, uint8_t value, bool first)
{
	struct htr3212_model *state = chip->state;
	int bits = register_bits(chip->variant, reg);

	if (bits < 0) {
		sim_chip_breach(chip, "a write to the undefined address %02Xh", reg);
		return;
	}
	sim_chip_require_bits(chip, reg, value, bits);
	state->staged[reg] = value & bits;
	if (reg == REG_RESET)
		*state = (struct htr3212_model){ 0 };
	else if (reg == REG_UPDATE)
		memcpy(state->active, state->staged, sizeof(state->active));
	else if (reg == REG_RUN || reg >= REG_BLANK)
		state->active[reg] = state->staged[reg];
}

static bool is_shut_down(const struct sim_chip *chip)
{
	const struct htr3212_model *state = chip->state;

	return !chip->enabled || !state->active[REG_RUN];
}

static struct drive drive(const struct sim_chip *chip, struct output_id output)
{
	const struct htr3212_model_variant *variant = chip->variant;
	const struct htr3212_model *state = chip->state;
	unsigned index = output.column - 1U, pwm = variant->first_pwm + index, control, divider;

	if (output.row > 0 || index >= variant->n_outputs || is_shut_down(chip) ||
	    state->active[REG_BLANK])
		return (struct drive){ 0 };
	control = state->active[pwm + CONTROL_OFFSET];
	divider = (control >> 1) + 1;
	return (struct drive){ control & CONTROL_ON ? 1.0 / divider : 0,
			       state->active[pwm] / 255.0 };
}

const struct model htr3212_model = {
	MODEL_VARIANTS(variants),     .size = sizeof(struct htr3212_model), .drive = drive,
	.is_shut_down = is_shut_down, .n_registers = N_REGISTERS,	    .n_extra = N_REGISTERS,
	.write = write_register,
};
