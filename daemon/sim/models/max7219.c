/* SPDX-License-Identifier: MIT */
/* MAX7219: a chain of 16-bit shift registers. Every chip latches its word as a transfer ends. */
#include <string.h>

#include "sim/model.h"

enum {
	REG_DIGIT = 0x01,
	REG_DECODE = 0x09,
	REG_INTENSITY = 0x0a,
	REG_SCAN_LIMIT = 0x0b,
	REG_RUN = 0x0c,
	REG_TEST = 0x0f,
	N_REGISTERS,
};

#define DIGITS 8
#define LEDS 64
#define DIGIT_JUNK 0xa5
#define MAX_HERTZ 10e6

static const char variants[][MODEL_NAME_SIZE] = { "max7219" };

/* The state is one of these for each chip, the nearest first. */
struct chain_link {
	uint8_t registers[N_REGISTERS];
	uint16_t shift;
	uint8_t written; /* a bit for each digit */
};

static unsigned count_links(const struct sim_chip *chip)
{
	return chip->n_outputs / LEDS;
}

static void power_up(struct sim_chip *chip)
{
	struct chain_link *links = chip->state;

	for (unsigned n = 0; n < count_links(chip); n++)
		memset(links[n].registers + REG_DIGIT, DIGIT_JUNK, DIGITS);
}

static void latch(struct sim_chip *chip, struct chain_link *link)
{
	unsigned reg = link->shift >> 8 & 0x0f, value = link->shift & 0xff;
	unsigned before = link->registers[reg];

	link->registers[reg] = value;
	if (reg - REG_DIGIT < DIGITS)
		link->written |= BIT(reg - REG_DIGIT);
	if (chip->cut_off) {
		chip->hides_junk |= link->registers[REG_SCAN_LIMIT] != DIGITS - 1;
		return;
	}
	chip->hides_junk &= reg != REG_RUN || !(value & 1);
	if (reg - REG_DIGIT < DIGITS && (link->registers[REG_RUN] & 1) && (value & ~before) &&
	    link->registers[REG_SCAN_LIMIT] != DIGITS - 1)
		sim_chip_breach(chip, "LEDs light while fewer digits are scanned");
	if ((reg == REG_DECODE || reg == REG_TEST) && value != 0)
		sim_chip_breach(chip, "%02Xh in register %02Xh decodes or tests", value, reg);
	else if (reg == REG_RUN && (value & 1) && link->written != UINT8_MAX)
		sim_chip_breach(chip, "the display goes on before all digits are written");
	else if (reg == REG_RUN && (value & 1) && link->registers[REG_SCAN_LIMIT] != DIGITS - 1)
		sim_chip_breach(chip, "a scan of fewer digits may overload a digit driver");
}

static size_t receive(struct sim_chip *chip, const uint8_t *data, size_t size, double hertz)
{
	struct chain_link *links = chip->state;

	if (hertz > MAX_HERTZ)
		sim_chip_breach(chip, "the clock is above 10 MHz");
	if (size != (size_t)2 * count_links(chip) && !chip->cut_off)
		sim_chip_breach(chip, "a transfer of %zu bytes is not one word for each chip",
				size);
	for (size_t i = 0; i < size; i++)
		for (unsigned n = 0, carry = data[i]; n < count_links(chip); n++) {
			carry |= (unsigned)links[n].shift << 8;
			links[n].shift = carry;
			carry >>= 16;
		}
	for (unsigned n = 0; n < count_links(chip); n++)
		latch(chip, &links[n]);
	return size;
}

static bool is_shut_down(const struct sim_chip *chip)
{
	const struct chain_link *links = chip->state;

	for (unsigned n = 0; n < count_links(chip); n++)
		if ((links[n].registers[REG_RUN] | links[n].registers[REG_TEST]) & 1)
			return false;
	return true;
}

/* The model does not decode digits, and a shorter scan leaves the other digits as bright. */
static struct drive drive(const struct sim_chip *chip, struct output_id output)
{
	const struct chain_link *links = chip->state;
	const uint8_t *registers;

	if (output.row >= DIGITS || output.column / 8U >= count_links(chip))
		return (struct drive){ 0 };
	registers = links[output.column / 8].registers;
	if (registers[REG_TEST] & 1)
		return (struct drive){ 1, 1 };
	if (!(registers[REG_RUN] & 1) || output.row > (registers[REG_SCAN_LIMIT] & 7) ||
	    !(registers[REG_DIGIT + output.row] & BIT(output.column % 8)))
		return (struct drive){ 0 };
	return (struct drive){ 1, (2 * (registers[REG_INTENSITY] & 0x0f) + 1) / 31.0 };
}

static int peek(const struct sim_chip *chip, unsigned index)
{
	const struct chain_link *links = chip->state;

	if (index / N_REGISTERS >= count_links(chip))
		return -ENOENT;
	return links[index / N_REGISTERS].registers[index % N_REGISTERS];
}

const struct model max7219_model = {
	MODEL_VARIANTS(variants),
	.size_per_output = howmany(sizeof(struct chain_link), LEDS),
	.drive = drive,
	.power_up = power_up,
	.is_shut_down = is_shut_down,
	.peek = peek,
	.receive = receive,
};
