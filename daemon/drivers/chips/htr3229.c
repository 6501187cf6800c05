/* SPDX-License-Identifier: MIT */
/*
 * HTR3229 and its twin: a scanned matrix with no latch. Every byte shows as soon as it is written,
 * so this file is about the order of the writes.
 */
#include "drivers/chips/htr3229.h"

#include <string.h>

#include "drivers/core/registers.h"

#define RESET_VALUE 0xae       /* the twin takes no other */
#define MAX_SHORT_REFRESHES 14 /* in a row; with one every 2 s, all is checked within 30 s */
#define ANY_ROWS_FREQUENCY 1   /* 32 kHz */

static const struct htr3229_variant variants[] = {
	{ "htr3229", 0x20, true },
	{ "is31fl3729", 0x10, false },
};

/* All that can be written and read back; the PWM registers last. */
static const struct block {
	uint8_t reg, size;
} blocks[] = {
	{ REG_SCALE, REG_GCC - REG_SCALE + 1 },
	{ REG_PULL, N_OPTIONS },
	{ REG_PWM, N_PWM },
};

static void init(struct chip *chip)
{
	const struct htr3229_settings *settings = chip->spec->settings;
	struct htr3229_state *state = chip->state;

	memset(state->picture.scales, settings->max_scale, MAX_COLUMNS);
	state->picture.gcc = settings->max_gcc;
}

/* Writes only those registers that fall. */
static int lower(struct chip *chip, uint8_t reg, const uint8_t *values, size_t size,
		 struct error *error)
{
	uint8_t least[N_PWM];

	for (size_t i = 0; i < size; i++)
		least[i] = MIN(values[i], chip->shadow[reg + i]);
	return shadow_update(chip, reg, least, size, error);
}

static int lower_currents(struct chip *chip, const struct htr3229_picture *picture,
			  struct error *error)
{
	int r = lower(chip, REG_SCALE, picture->scales, MAX_COLUMNS, error);

	return r < 0 ? r : lower(chip, REG_GCC, &picture->gcc, 1, error);
}

/* Whether the power limit holds after each byte, if the PWM values are written in one sweep. */
static bool sweep_fits(const struct chip *chip, const uint8_t *pwm)
{
	const uint8_t *held = chip->shadow + REG_PWM, *scales = chip->shadow + REG_SCALE;
	int32_t sum = 0, change = 0, worst = 0;

	for (unsigned i = 0; i < N_PWM; i++) {
		sum += held[i] * scales[i % MAX_COLUMNS];
		change += (pwm[i] - held[i]) * scales[i % MAX_COLUMNS];
		worst = MAX(worst, change);
	}
	return (double)(sum + worst) * chip->shadow[REG_GCC] <=
	       chip->spec->power.limit * FULL_LIGHT;
}

/*
 * GCC moves far, and the scales go the other way to make up for it. The whole panel is dim from the
 * one to the other, so no PWM goes between them: values that fall go before, the others after.
 */
static int move_gcc(struct chip *chip, const struct htr3229_picture *picture, struct error *error)
{
	int r = lower(chip, REG_PWM, picture->pwm, N_PWM, error);

	if (r == 0)
		r = lower_currents(chip, picture, error);
	if (r == 0)
		r = shadow_update(chip, REG_GCC, &picture->gcc, 1, error);
	if (r == 0)
		r = shadow_update(chip, REG_SCALE, picture->scales, MAX_COLUMNS, error);
	return r < 0 ? r : shadow_update(chip, REG_PWM, picture->pwm, N_PWM, error);
}

/*
 * Scales that fall go first and those that rise go last. In between, an LED has its old or its
 * new PWM value at no more than the current that belongs to either.
 */
int htr3229_move(struct chip *chip, const struct htr3229_picture *picture, struct error *error)
{
	int r;

	if (picture->gcc != chip->shadow[REG_GCC])
		return move_gcc(chip, picture, error);
	r = lower(chip, REG_SCALE, picture->scales, MAX_COLUMNS, error);
	if (r == 0 && chip->spec->power.limit > 0 && !sweep_fits(chip, picture->pwm))
		r = lower(chip, REG_PWM, picture->pwm, N_PWM, error);
	if (r == 0)
		r = shadow_update(chip, REG_PWM, picture->pwm, N_PWM, error);
	return r < 0 ? r : shadow_update(chip, REG_SCALE, picture->scales, MAX_COLUMNS, error);
}

static struct htr3229_picture held_picture(const struct chip *chip)
{
	struct htr3229_picture picture = { .gcc = chip->shadow[REG_GCC] };

	memcpy(picture.pwm, chip->shadow + REG_PWM, N_PWM);
	memcpy(picture.scales, chip->shadow + REG_SCALE, MAX_COLUMNS);
	return picture;
}

/* Whether one sweep would take from a column over a tenth of the light that both pictures have. */
static bool sweep_dips(const struct htr3229_picture *from, const struct htr3229_picture *to)
{
	if (memcmp(from->pwm, to->pwm, N_PWM) == 0)
		return false;
	for (unsigned column = 0; column < MAX_COLUMNS; column++) {
		unsigned before = from->gcc * from->scales[column],
			 after = to->gcc * to->scales[column];
		unsigned common = 0, kept = 0;

		for (unsigned i = column; i < N_PWM; i += MAX_COLUMNS) {
			common += MIN(before * from->pwm[i], after * to->pwm[i]);
			kept += MIN(before, after) * MIN(from->pwm[i], to->pwm[i]);
		}
		if (common - kept > common / 10)
			return true;
	}
	return false;
}

static bool is_column_lit(const struct htr3229_picture *picture, unsigned column)
{
	for (unsigned i = column; i < N_PWM; i += MAX_COLUMNS)
		if (picture->pwm[i] > 0)
			return true;
	return false;
}

/* The least GCC, from this one up, at which the scales can make the picture's currents. */
static unsigned fit_gcc(const struct htr3229_picture *picture, unsigned gcc, unsigned max_scale)
{
	for (unsigned column = 0; column < MAX_COLUMNS; column++)
		while (is_column_lit(picture, column) &&
		       picture->gcc * picture->scales[column] > gcc * max_scale)
			gcc *= 2;
	return gcc;
}

static void change_gcc(struct htr3229_picture *picture, unsigned gcc, unsigned max_scale)
{
	for (unsigned column = 0; column < MAX_COLUMNS; column++)
		picture->scales[column] =
			MIN(picture->gcc * picture->scales[column] / gcc, max_scale);
	picture->gcc = gcc;
}

/* Lowers the PWM values of `from` until no LED is brighter there than in `to`. */
static void dim_to(struct htr3229_picture *from, const struct htr3229_picture *to)
{
	for (unsigned i = 0; i < N_PWM; i++) {
		unsigned current = from->gcc * from->scales[i % MAX_COLUMNS];
		unsigned light = to->gcc * to->scales[i % MAX_COLUMNS] * to->pwm[i];

		if (current * from->pwm[i] > light)
			from->pwm[i] = light / current;
	}
}

/*
 * This takes three or four times the bytes of one sweep, but each column is dim only while its own
 * are written. What gets darker does so first, which keeps the power limit.
 */
static int move_by_columns(struct chip *chip, struct htr3229_picture from,
			   struct htr3229_picture to, struct error *error)
{
	const struct htr3229_settings *settings = chip->spec->settings;
	unsigned max = settings->max_scale, gcc = fit_gcc(&to, fit_gcc(&from, 1, max), max);
	int r;

	change_gcc(&from, gcc, max);
	dim_to(&from, &to);
	change_gcc(&to, gcc, max);
	r = htr3229_move(chip, &from, error);
	for (unsigned column = 0; r == 0 && column < MAX_COLUMNS; column++) {
		from.scales[column] = to.scales[column];
		for (unsigned i = column; i < N_PWM; i += MAX_COLUMNS)
			from.pwm[i] = to.pwm[i];
		r = htr3229_move(chip, &from, error);
	}
	return r;
}

/* Where a fade begins or ends, the light may stay the same while its range changes. */
static int show(struct chip *chip, struct error *error)
{
	struct htr3229_state *state = chip->state;
	int r = 0;

	if (state->fading || state->was_fading) {
		struct htr3229_picture held = held_picture(chip);

		if (sweep_dips(&held, &state->picture))
			r = move_by_columns(chip, held, state->picture, error);
	}
	state->was_fading = state->fading;
	state->busy = true;
	return r < 0 ? r : htr3229_move(chip, &state->picture, error);
}

/* A chip that may be scanning `other_rows` gets a slow frequency only after the right ones. */
static int write_scan(struct chip *chip, bool other_rows, struct error *error)
{
	const struct htr3229_settings *settings = chip->spec->settings;
	uint8_t options[N_OPTIONS];
	int r;

	memcpy(options, settings->options, N_OPTIONS);
	if (other_rows && settings->slow)
		options[REG_FREQUENCY - REG_PULL] = ANY_ROWS_FREQUENCY;
	r = shadow_write(chip, REG_PULL, options, N_OPTIONS, error);
	if (r == 0)
		r = shadow_write_byte(chip, REG_CONFIG, settings->config, error);
	return r < 0 ? r : shadow_update(chip, REG_PULL, settings->options, N_OPTIONS, error);
}

/* The run bit goes last, so a chip that was stopped shows nothing before the picture is whole. */
static int write_all(struct chip *chip, bool other_rows, struct error *error)
{
	const struct htr3229_picture *picture = &((struct htr3229_state *)chip->state)->picture;
	int r = shadow_write(chip, REG_PWM, picture->pwm, N_PWM, error);

	if (r == 0)
		r = shadow_write(chip, REG_SCALE, picture->scales, MAX_COLUMNS, error);
	if (r == 0)
		r = shadow_write_byte(chip, REG_GCC, picture->gcc, error);
	return r < 0 ? r : write_scan(chip, other_rows, error);
}

/* Goes over from whatever a running chip shows. The scan changes while the least is lit. */
static int take_over(struct chip *chip, struct error *error)
{
	const struct htr3229_settings *settings = chip->spec->settings;
	const struct htr3229_picture *picture = &((struct htr3229_state *)chip->state)->picture;
	int r = 0;

	for (const struct block *b = blocks; r == 0 && b < blocks + ARRAY_SIZE(blocks); b++)
		r = io_i2c_read(chip->io, b->reg, chip->shadow + b->reg, b->size, error);
	if (r == 0)
		r = lower_currents(chip, picture, error);
	if (r == 0)
		r = lower(chip, REG_PWM, picture->pwm, N_PWM, error);
	if (r == 0 && chip->shadow[REG_CONFIG] != settings->config)
		r = write_scan(chip, true, error);
	return r < 0 ? r : htr3229_move(chip, picture, error);
}

/* For a chip that cannot be read: a GCC that keeps both limits whatever else it holds. */
static int take_over_blind(struct chip *chip, struct error *error)
{
	const struct chip_spec *spec = chip->spec;
	const struct htr3229_state *state = chip->state;
	double level = spec->power.full_level;

	if (spec->power.limit > 0)
		level = MIN(level, spec->power.limit / spec->n_outputs);
	return shadow_write_byte(chip, REG_GCC, MIN(state->picture.gcc, (uint8_t)(level * GCC_MAX)),
				 error);
}

/* The supply may have sagged while SDB was low, so every register is written before it rises. */
static int setup(struct chip *chip, struct error *error)
{
	uint8_t config;
	int r = io_i2c_read(chip->io, REG_CONFIG, &config, 1, error);
	bool blind = r == -EOPNOTSUPP;

	if (blind)
		r = take_over_blind(chip, error);
	else if (r == 0 && (config & CONFIG_RUN))
		r = take_over(chip, error);
	if (r == 0)
		r = write_all(chip, blind, error);
	return r < 0 ? r : io_enable(chip->io, true, error);
}

/* While frames need the bus, the PWM registers are seldom checked; a reset shows in the others. */
int htr3229_refresh(struct chip *chip, struct error *error)
{
	struct htr3229_state *state = chip->state;
	bool whole = !state->busy || state->n_short_refreshes == MAX_SHORT_REFRESHES;
	const struct block *end = blocks + ARRAY_SIZE(blocks) - !whole;
	uint8_t values[N_PWM];

	state->busy = false;
	state->n_short_refreshes = whole ? 0 : state->n_short_refreshes + 1;
	for (const struct block *b = blocks; b < end; b++) {
		int r = io_i2c_read(chip->io, b->reg, values, b->size, error);

		if (r < 0)
			return r == -EOPNOTSUPP ? write_all(chip, false, error) : r;
		if (memcmp(values, chip->shadow + b->reg, b->size) != 0)
			return setup(chip, error);
	}
	return 0;
}

static int shut_down(struct chip *chip, struct error *error)
{
	const struct htr3229_settings *settings = chip->spec->settings;

	return i2c_shut_down(chip, REG_CONFIG, settings->config & ~CONFIG_RUN, error);
}

static int reset(struct chip *chip, struct error *error)
{
	return i2c_reset(chip, REG_RESET, RESET_VALUE, error);
}

const struct driver htr3229_driver = {
	DRIVER_VARIANTS(variants),
	I2C_REGISTERS(N_REGISTERS),
	.settings = htr3229_settings_table,
	.settings_size = sizeof(struct htr3229_settings),
	.first_address = 0x34,
	.last_address = 0x37,
	.has_current_keys = true,
	.configure = htr3229_configure,
	.state_size = sizeof(struct htr3229_state),
	.init = init,
	.quantise = htr3229_quantise,
	.setup = setup,
	.show = show,
	.refresh = htr3229_refresh,
	.shutdown = shut_down,
	.reset = reset,
	.diagnose = htr3229_diagnose,
};
