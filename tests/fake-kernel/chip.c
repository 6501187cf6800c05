/* SPDX-License-Identifier: MIT */
/* The chips on the board, as the test sees them. Answers are JSON. */
#include <err.h>
#include <string.h>

#include "io/backend.h"
#include "kernel.h"

#define ROWS 9
#define COLUMNS 16

struct fake_chip **chips;
size_t n_chips;

static const char *const pin_keys[] = {
	"stb-gpio", "clk-gpio", "dio-gpio", "sdi-gpio", "dclk-gpio", "le-gpio", "sdo-gpio",
};

void chip_catch_up(struct fake_chip *chip, const struct packet *packet)
{
	uint64_t now = nanoseconds_now();

	io_sim.delay(chip->sim, packet->thread == chip->thread ? packet->clock - chip->thread_clock
							       : now - chip->real_clock);
	chip->thread = packet->thread;
	chip->thread_clock = packet->clock;
	chip->real_clock = now;
}

static char *copy_text(const struct command *command, const char *key)
{
	return command_text(command, key) ? xstrdup(command_text(command, key)) : NULL;
}

static struct fake_chip *add_chip(const struct command *command)
{
	struct fake_chip *chip = *APPEND(chips, n_chips) = NEW(struct fake_chip, 1);
	int address = 0;

	command_number(command, "address", &address);
	command_number(command, "outputs", &chip->n_outputs);
	command_number(command, "grid-width", &chip->grid_width);
	chip->name = xstrdup(command->words[1]);
	chip->real_clock = nanoseconds_now();
	chip->wiring = (struct wiring){ copy_text(command, "bus"), address,
					copy_text(command, "enable-gpio"), chip->pins,
					.pwm = copy_text(command, "gclk-pwm") };
	for (size_t i = 0; i < ARRAY_SIZE(pin_keys); i++)
		if (command_text(command, pin_keys[i]) &&
		    chip->wiring.n_pins < ARRAY_SIZE(chip->pins))
			chip->pins[chip->wiring.n_pins++] =
				(struct pin){ pin_keys[i], copy_text(command, pin_keys[i]),
					      PIN_INPUT };
	chip->sim = sim_new(command_text(command, "driver"), &chip->wiring, chip->n_outputs);
	if (!chip->sim)
		errx(1, "no model for %s", command_text(command, "driver"));
	return chip;
}

static void note_lowest(void *userdata)
{
	struct fake_chip *chip = userdata;

	for (struct watched *w = chip->watched; w < chip->watched + chip->n_watched; w++)
		w->lowest = MIN(w->lowest, sim_level(chip->sim, w->output));
}

/* All the outputs that the chip may have. */
static size_t list_outputs(const struct fake_chip *chip, struct output_id **ret)
{
	size_t count = 0;

	*ret = NEW(struct output_id, chip->n_outputs + 1 + ROWS * MAX(COLUMNS, chip->grid_width));
	for (int i = 0; i < GRID_ROWS * chip->grid_width; i++)
		(*ret)[count++] =
			(struct output_id){ i / chip->grid_width, i % chip->grid_width, true };
	for (int row = 0; !chip->grid_width && row <= ROWS; row++)
		for (int column = row > 0; column <= (row ? COLUMNS : chip->n_outputs); column++)
			(*ret)[count++] = (struct output_id){ row, column };
	return count;
}

static size_t list_lit(const struct fake_chip *chip, struct watched **ret)
{
	CLEANUP(freep) struct output_id *outputs = NULL;
	size_t n_outputs = list_outputs(chip, &outputs), count = 0;

	*ret = NEW(struct watched, n_outputs);
	FOREACH(output, outputs, n_outputs) {
		double level = sim_level(chip->sim, *output);

		if (level > 0)
			(*ret)[count++] = (struct watched){ *output, level };
	}
	return count;
}

static void print_outputs(const char *key, const struct watched *outputs, size_t count,
			  struct sim *for_peaks)
{
	printf(", \"%s\": {", key);
	for (size_t i = 0; i < count; i++)
		printf("%s\"%s\": %.9g", i ? ", " : "", output_name(outputs[i].output).text,
		       for_peaks ? sim_peak(for_peaks, outputs[i].output) : outputs[i].lowest);
	putchar('}');
}

static void print_registers(const char *key, struct sim *sim, unsigned first)
{
	printf(", \"%s\": [", key);
	for (unsigned i = first; sim_register(sim, i) >= 0; i++)
		printf("%s%d", i > first ? ", " : "", sim_register(sim, i));
	putchar(']');
}

static void print_chip(const struct fake_chip *chip)
{
	CLEANUP(freep) struct watched *lit = NULL;
	size_t n_lit = list_lit(chip, &lit);
	struct error breach;
	unsigned breaches = sim_breaches(chip->sim, &breach);

	printf("{\"breaches\": %u, \"breach\": \"%s\", \"shut_down\": %d, \"clock\": %.9g",
	       breaches, breach.message, sim_is_shut_down(chip->sim), sim_clock(chip->sim));
	print_outputs("levels", lit, n_lit, NULL);
	print_outputs("peaks", lit, n_lit, chip->sim);
	print_outputs("lowest", chip->watched, chip->n_watched, NULL);
	print_registers("registers", chip->sim, 0);
	print_registers("extra", chip->sim, SIM_EXTRA);
	putchar('}');
}

/* Behind ledd's back: a register and the values from there on, in hexadecimal. */
static void poke(struct fake_chip *chip, const char *text)
{
	char *rest;
	unsigned reg = strtoul(text, &rest, 16);

	while (*rest) {
		uint8_t value = strtoul(rest, &rest, 16);

		io_sim.i2c_write(chip->sim, reg++, &value, 1);
	}
}

/* `asked` is the most that each output may show, such as " 1=0.5 3.7=1 "; any other is dark. */
static void promise(struct fake_chip *chip, const struct command *command)
{
	const char *asked = command_text(command, "asked");

	if (!chip->promises) {
		size_t count = list_outputs(chip, &chip->outputs);

		chip->promises = promises_new(chip->sim, chip->outputs, count);
	}
	chip->promises->max_peak = strtod(command_text(command, "max-peak"), NULL);
	chip->promises->max_total = strtod(command_text(command, "max-total"), NULL);
	for (unsigned i = 0; asked && i < chip->promises->n_outputs; i++) {
		CLEANUP(freep) char *key = xasprintf(" %s=", output_name(chip->outputs[i]).text);
		const char *found = strstr(asked, key);

		chip->promises->asked[i] = found ? strtod(found + strlen(key), NULL) : 0;
	}
}

static void change_chip(struct fake_chip *chip, const struct command *command)
{
	int row = 0, column = 0, present = -1, fault = -1, pressed = -1, skip = 0, lose = -1;
	int deaf = -1, mute = -1;

	command_number(command, "row", &row);
	command_number(command, "column", &column);
	command_number(command, "present", &present);
	command_number(command, "fault", &fault);
	command_number(command, "pressed", &pressed);
	command_number(command, "skip", &skip);
	command_number(command, "lose", &lose);
	command_number(command, "deaf", &deaf);
	command_number(command, "mute", &mute);
	if (deaf >= 0)
		sim_set_deaf(chip->sim, deaf);
	if (mute >= 0)
		sim_set_mute(chip->sim, mute);
	if (command_text(command, "poke"))
		poke(chip, command_text(command, "poke"));
	if (present >= 0)
		sim_set_present(chip->sim, present);
	if (fault >= 0)
		sim_break_led(chip->sim, (struct output_id){ row, column }, fault);
	if (pressed >= 0)
		sim_press_key(chip->sim, row, column, pressed);
	if (lose >= 0)
		sim_lose_transfers(chip->sim, skip, lose);
	if (command_text(command, "brown-out"))
		sim_lose_power(chip->sim);
	if (command_text(command, "watch")) {
		free(chip->watched);
		chip->n_watched = list_lit(chip, &chip->watched);
		sim_watch(chip->sim, note_lowest, chip);
	}
}

void chip_command(const struct command *command)
{
	struct fake_chip *chip = NULL;

	for (size_t i = 0; i < n_chips; i++)
		if (strcmp(chips[i]->name, command->words[1]) == 0)
			chip = chips[i];
	if (!chip)
		chip = add_chip(command);
	if (chip->promises)
		promises_pause(chip->promises);
	change_chip(chip, command);
	if (command_text(command, "max-peak"))
		promise(chip, command);
	if (chip->promises)
		promises_resume(chip->promises);
	print_chip(chip);
}
