/* SPDX-License-Identifier: MIT */
#include "drivers/kits/segment.h"

#include <string.h>

static const struct segment_table *table_of(const struct chip_spec *spec)
{
	return spec->driver->kit;
}

static float light_at(const struct segment_table *table, unsigned level)
{
	return (float)table->duties[level] / (float)table->duties[table->n_levels - 1];
}

static unsigned nearest_level(const struct segment_table *table, uint32_t light)
{
	const uint8_t *duties = table->duties;
	unsigned top = table->n_levels - 1, n = 0;
	uint64_t twice = UINT64_C(2) * duties[top] * light;

	while (n < top && twice > (uint64_t)LEVEL_MAX * (duties[n] + duties[n + 1]))
		n++;
	return n;
}

static bool may_light(const struct output *output)
{
	return output->level > 0 && !output->faint;
}

static uint32_t output_step(const struct chip_spec *spec, unsigned index,
			    const struct output *output)
{
	if (!may_light(output))
		return 0;
	return (1 + nearest_level(table_of(spec), output->level)) << 1 | output->on;
}

int segment_configure(struct chip_spec *spec, const struct current_control *control,
		      struct error *error)
{
	const struct segment_table *table = table_of(spec);
	struct segment_settings *settings = spec->settings;
	unsigned span = spec->outputs[spec->n_outputs - 1].column - spec->outputs[0].column;
	int r;

	if (table->blank && args_get(spec->args, "power-limit"))
		return error_set_key(
			error, "power-limit",
			"power-limit: the %s cannot keep it, since after a brown-out any "
			"change of level lights random LEDs; lower the light's "
			"brightness instead",
			spec->name);
	settings->row_size = span / 8 + 1;
	settings->ram_size = spec->rows * settings->row_size;
	spec->output_step = output_step;
	spec->shares_level = true;
	r = current_set_fixed(spec, control, light_at(table, 0), error);
	return r < 0 ? r : segment_configure_keys(spec, error);
}

void segment_init(struct chip *chip)
{
	struct segment_state *state = chip->state;

	state->level = table_of(chip->spec)->n_levels - 1;
}

/*
 * Which outputs are lit does not depend on any dimming: outputs below half value give way to
 * outputs above it. The brightest lit output sets the level, and a dark frame leaves the level.
 */
void segment_quantise(struct chip *chip, const struct output *frame, float dimming)
{
	const struct chip_spec *spec = chip->spec;
	const struct segment_settings *settings = spec->settings;
	struct segment_state *state = chip->state;
	uint32_t tops[2] = { 0 }; /* by `on` */
	bool any_on;
	float light;

	for (unsigned i = 0; i < spec->n_outputs; i++)
		if (may_light(&frame[i]))
			tops[frame[i].on] = MAX(tops[frame[i].on], frame[i].level);
	any_on = tops[true] > 0;
	if (tops[any_on] > 0)
		state->level =
			nearest_level(table_of(spec), (uint32_t)(tops[any_on] * (double)dimming));
	light = light_at(table_of(spec), state->level);

	memset(state->ram, 0, settings->ram_size);
	for (unsigned i = 0; i < spec->n_outputs; i++) {
		unsigned row = spec->outputs[i].row - spec->outputs[0].row;
		unsigned bit = spec->outputs[i].column - spec->outputs[0].column;
		bool lit = may_light(&frame[i]) && frame[i].on == any_on;

		state->ram[row * settings->row_size + bit / 8] |= lit << bit % 8;
		chip->levels[i] = lit ? light : 0;
	}
}

int segment_carry_on(struct chip *chip, int r)
{
	struct segment_state *state = chip->state;

	state->unanswered |= r == -ENOMSG;
	return r == -ENOMSG ? 0 : r;
}

/* At the start of a setup or a stop. Returns whether the chip may have missed something. */
static bool begin(struct chip *chip)
{
	struct segment_state *state = chip->state;
	bool unanswered = state->unanswered;

	state->unanswered = false;
	return unanswered;
}

static int end(const struct chip *chip, int r)
{
	const struct segment_state *state = chip->state;

	return r == 0 && state->unanswered ? -ENOMSG : r;
}

static int send_list(struct chip *chip, const uint16_t *commands, struct error *error)
{
	int r = 0;

	for (unsigned i = 0; r == 0 && i < SEGMENT_COMMANDS && commands[i]; i++)
		r = table_of(chip->spec)->send(chip, commands[i], error);
	return r;
}

/* Records what a command has done to the display, and passes the command's result on. */
static int note_control(struct chip *chip, unsigned control, int r)
{
	chip->shared_control = r < 0 ? SEGMENT_UNKNOWN : control;
	return r;
}

static int set_level(struct chip *chip, unsigned level, struct error *error)
{
	const struct segment_table *table = table_of(chip->spec);

	return note_control(chip, SEGMENT_LIT + level,
			    table->send(chip, table->level_command(level), error));
}

static int blank(struct chip *chip, struct error *error)
{
	const struct segment_table *table = table_of(chip->spec);

	return note_control(chip, SEGMENT_OFF, table->send(chip, table->blank, error));
}

static int write_ram(struct chip *chip, const uint8_t *ram, bool all, struct error *error)
{
	const struct segment_table *table = table_of(chip->spec);
	const struct segment_settings *settings = chip->spec->settings;

	if (table->write_ram)
		return table->write_ram(chip, ram, all, error);
	return (all ? shadow_write : shadow_update)(chip, 0, ram, settings->ram_size, error);
}

/* Puts out the LEDs that the new picture lacks, and lights none. */
static int write_overlap(struct chip *chip, bool all, struct error *error)
{
	const struct segment_settings *settings = chip->spec->settings;
	const struct segment_state *state = chip->state;
	uint8_t overlap[SEGMENT_RAM_MAX] = { 0 };

	for (unsigned i = 0; i < settings->ram_size; i++)
		overlap[i] = chip->shadow[i] & state->ram[i];
	return write_ram(chip, overlap, all, error);
}

/* Where a mixture of the old and the new picture could pass the power limit, LEDs go out first. */
static int make_room(struct chip *chip, struct error *error)
{
	const struct segment_settings *settings = chip->spec->settings;
	const struct segment_state *state = chip->state;
	unsigned n_lit = 0;

	for (unsigned i = 0; i < settings->ram_size; i++)
		n_lit += __builtin_popcount(chip->shadow[i] | state->ram[i]);
	if ((float)n_lit * light_at(table_of(chip->spec), state->level) <= chip->spec->power.limit)
		return 0;
	return write_overlap(chip, false, error);
}

static int write_picture(struct chip *chip, bool all, struct error *error)
{
	struct segment_state *state = chip->state;
	int r = state->synced && chip->spec->power.limit > 0 ? make_room(chip, error) : 0;

	if (r == 0)
		r = write_ram(chip, state->ram, all, error);
	state->synced = r == 0;
	return r;
}

/* The RAM changes at the lower of the two levels, so that no LED flashes. */
int segment_show(struct chip *chip, struct error *error)
{
	const struct segment_state *state = chip->state;
	int r = 0;

	if (SEGMENT_LIT + state->level < chip->shared_control)
		r = set_level(chip, state->level, error);
	if (r == 0)
		r = write_picture(chip, false, error);
	if (r == 0 && SEGMENT_LIT + state->level > chip->shared_control)
		r = set_level(chip, state->level, error);
	return end(chip, r);
}

/* How a setup gets the RAM and the level into a chip that may be lit, with no flash. */
enum order {
	RAM_FIRST,     /* the chip is no brighter than it is to be */
	OFF_FIRST,     /* the command for a level could light the junk of a power-up */
	DIM_FIRST,     /* to the lower of the two levels, or to the lowest if one is unknown */
	OVERLAP_FIRST, /* then the level, then the other LEDs; no LED that stays lit flickers */
};

static enum order choose_order(struct chip *chip, bool doubtful)
{
	const struct segment_table *table = table_of(chip->spec);
	const struct segment_state *state = chip->state;
	unsigned held = chip->shared_control;
	bool may_fall = held == SEGMENT_UNKNOWN ? state->level < table->n_levels - 1
						: held > SEGMENT_LIT + (unsigned)state->level;
	struct error ignored;

	if (table->blank_wakes && (doubtful || held < SEGMENT_LIT))
		return OFF_FIRST;
	if (table->blank && !may_fall)
		return RAM_FIRST;
	if (table->blank)
		return state->synced && !table->blank_is_brief ? OVERLAP_FIRST : OFF_FIRST;
	if ((may_fall && held == SEGMENT_UNKNOWN) ||
	    (chip->spec->power.limit > 0 && !state->synced))
		return table->read_ram && table->read_ram(chip, chip->shadow, &ignored) == 0
			       ? OVERLAP_FIRST
			       : DIM_FIRST;
	/* Noise may have raised the level of a lit chip. */
	return held >= SEGMENT_LIT ? DIM_FIRST : RAM_FIRST;
}

static int dim(struct chip *chip, struct error *error)
{
	const struct segment_state *state = chip->state;

	if (chip->shared_control < SEGMENT_LIT || (chip->spec->power.limit > 0 && !state->synced))
		return set_level(chip, 0, error);
	return set_level(chip, MIN(chip->shared_control - SEGMENT_LIT, state->level), error);
}

static int load(struct chip *chip, enum order order, struct error *error)
{
	struct segment_state *state = chip->state;
	int r = 0;

	switch (order) {
	case RAM_FIRST:
		break;
	case OFF_FIRST:
		r = blank(chip, error);
		break;
	case DIM_FIRST:
		r = dim(chip, error);
		break;
	case OVERLAP_FIRST:
		r = write_overlap(chip, true, error);
		state->synced = r == 0;
		if (r == 0)
			r = set_level(chip, state->level, error);
		break;
	}
	if (r == 0)
		r = write_picture(chip, order != OVERLAP_FIRST, error);
	if (r == 0 && (order == RAM_FIRST || chip->shared_control != SEGMENT_LIT + state->level))
		r = set_level(chip, state->level, error);
	return r;
}

int segment_setup(struct chip *chip, struct error *error)
{
	const struct segment_table *table = table_of(chip->spec);
	bool doubtful = begin(chip);
	int r = send_list(chip, table->wake, error);

	if (r == 0)
		r = load(chip, choose_order(chip, doubtful), error);
	if (r == 0)
		r = send_list(chip, table->start, error);
	return end(chip, r);
}

static int stop(struct chip *chip, struct error *error)
{
	begin(chip);
	return end(chip, note_control(chip, SEGMENT_OFF,
				      send_list(chip, table_of(chip->spec)->stop, error)));
}

/* A chip that has to scan its keys stays on with an empty RAM, unless the RAM cannot be written. */
int segment_shut_down(struct chip *chip, struct error *error)
{
	struct segment_state *state = chip->state;
	struct error ignored;
	int r;

	if (chip->parked || !chip->spec->keys.interval || !table_of(chip->spec)->keys.needs_display)
		return stop(chip, error);
	memset(state->ram, 0, sizeof(state->ram));
	r = segment_setup(chip, error);
	if (r < 0 && r != -ENOMSG)
		stop(chip, &ignored);
	return r;
}
