/* SPDX-License-Identifier: MIT */
/* IS31FL3731: eight pages of frames and one of functions. Every byte is live once written. */
#include <string.h>

#include "sim/model.h"

enum {
	REG_ON = 0x00,
	REG_BLINK = 0x12,
	REG_PWM = 0x24,
	FRAME_SIZE = 0xb4,
	REG_PAGE = 0xfd,
};

enum {
	REG_FRAME = 0x01,
	REG_UNUSED = 0x04,
	REG_STATE = 0x07,
	REG_RUN = 0x0a,
	N_FUNCTIONS = 0x0d,
};

#define FRAMES 8
#define PAGE_FUNCTIONS 0x0b
#define FRAME_JUNK 0xa5

static const char variants[][MODEL_NAME_SIZE] = { "is31fl3731" };

struct is31fl3731_model {
	uint8_t frames[FRAMES][FRAME_SIZE], functions[N_FUNCTIONS], page;
};

static void power_up(struct sim_chip *chip)
{
	struct is31fl3731_model *state = chip->state;

	memset(state->frames, FRAME_JUNK, sizeof(state->frames));
}

/* The register in the selected page, or NULL after a breach. */
static uint8_t *find_register(struct sim_chip *chip, unsigned reg)
{
	struct is31fl3731_model *state = chip->state;

	if (state->page < FRAMES && reg < FRAME_SIZE)
		return &state->frames[state->page][reg];
	if (state->page == PAGE_FUNCTIONS && reg < N_FUNCTIONS && reg != REG_UNUSED)
		return &state->functions[reg];
	sim_chip_breach(chip, "page %02Xh has no register %02Xh", state->page, reg);
	return NULL;
}

static void write_register(struct sim_chip *chip, unsigned reg, uint8_t value, bool first)
{
	struct is31fl3731_model *state = chip->state;
	uint8_t *target = reg == REG_PAGE ? &state->page : find_register(chip, reg);

	if (target == &state->functions[REG_STATE])
		sim_chip_breach(chip, "a write to the read-only register 07h");
	else if (target)
		*target = value;
}

static uint8_t read_register(struct sim_chip *chip, unsigned reg)
{
	const struct is31fl3731_model *state = chip->state;
	const uint8_t *source = find_register(chip, reg);

	if (state->page < FRAMES && (state->functions[REG_RUN] & 1))
		sim_chip_breach(chip, "a frame is read while the chip runs");
	return source ? *source : 0;
}

static bool is_shut_down(const struct sim_chip *chip)
{
	const struct is31fl3731_model *state = chip->state;

	return !chip->enabled || !(state->functions[REG_RUN] & 1);
}

/* The model shows a still frame, whatever film, blink or breath the functions ask for. */
static struct drive drive(const struct sim_chip *chip, struct output_id output)
{
	const struct is31fl3731_model *state = chip->state;
	const uint8_t *frame = state->frames[state->functions[REG_FRAME] % FRAMES];
	unsigned x = output.row - 1U, y = output.column - 1U, n = 16 * x + y;

	if (x >= 9 || y >= 16 || is_shut_down(chip) || !(frame[REG_ON + n / 8] & BIT(n % 8)))
		return (struct drive){ 0 };
	return (struct drive){ 1, frame[REG_PWM + n] / 255.0 };
}

static int peek(const struct sim_chip *chip, unsigned index)
{
	const struct is31fl3731_model *state = chip->state;

	if (index - SIM_EXTRA < N_FUNCTIONS)
		return state->functions[index - SIM_EXTRA];
	return index < FRAME_SIZE ? state->frames[0][index] : -ENOENT;
}

const struct model is31fl3731_model = {
	MODEL_VARIANTS(variants),
	.size = sizeof(struct is31fl3731_model),
	.drive = drive,
	.power_up = power_up,
	.is_shut_down = is_shut_down,
	.peek = peek,
	.needs_enable = true,
	.write = write_register,
	.read = read_register,
};
