/* SPDX-License-Identifier: MIT */
#include "drivers/core/chip.h"

#include <string.h>

#include "base/memory.h"
#include "drivers/core/driver.h"

/* The search for the most light within the power limit is as fine as the finest PWM. */
#define SEARCH_STEPS 16

struct chip *chip_new(const struct chip_spec *spec, struct io *io)
{
	const struct driver *driver = spec->driver;
	struct chip *chip = NEW(struct chip, 1);

	*chip = (struct chip){
		.spec = spec,
		.io = io,
		.state = xcalloc(1, driver->state_size +
					    spec->n_outputs * driver->state_size_per_output),
		.shadow = NEW(uint8_t, driver->n_registers),
		.levels = NEW(float, spec->n_outputs),
	};
	if (driver->init)
		driver->init(chip);
	return chip;
}

void chip_free(struct chip *chip)
{
	if (!chip)
		return;
	free(chip->state);
	free(chip->shadow);
	free(chip->levels);
	free(chip);
}

void chip_inherit(struct chip *chip, const struct chip *earlier)
{
	if (chip->spec->n_outputs != earlier->spec->n_outputs)
		return;
	chip->shared_control = earlier->shared_control;
	chip->inherited = true;
}

/* Quantises, and tells whether the outcome is within the power limit. */
static bool fits(struct chip *chip, const struct output *frame, float dimming)
{
	double sum = 0;

	chip->spec->driver->quantise(chip, frame, dimming);
	for (unsigned i = 0; i < chip->spec->n_outputs; i++)
		sum += chip->levels[i];
	return sum <= chip->spec->power.limit;
}

/*
 * Rounding, and the one step that every lit output keeps, can put a frame over the limit that was
 * dimmed just to it. A factor of 0 always fits, or the limit would have been refused.
 */
static void quantise_within_limit(struct chip *chip, const struct output *frame)
{
	const struct chip_spec *spec = chip->spec;
	float low = 0, high = 1;
	uint64_t sum = 0;
	double asked;

	for (unsigned i = 0; i < spec->n_outputs; i++)
		sum += frame[i].level;
	asked = (double)sum * spec->power.full_level / LEVEL_MAX;
	if (asked > spec->power.limit)
		high = (float)(spec->power.limit / asked);
	if (fits(chip, frame, high))
		return;

	for (unsigned step = 0; step < SEARCH_STEPS; step++) {
		float middle = (low + high) / 2;

		if (fits(chip, frame, middle))
			low = middle;
		else
			high = middle;
	}
	spec->driver->quantise(chip, frame, low);
}

static void quantise(struct chip *chip, const struct output *frame)
{
	if (chip->spec->power.limit > 0)
		quantise_within_limit(chip, frame);
	else
		chip->spec->driver->quantise(chip, frame, 1);
}

int chip_open(struct chip *chip, const struct output *frame, struct error *error)
{
	quantise(chip, frame);
	return io_open(chip->io, error);
}

int chip_setup(struct chip *chip, const struct output *frame, struct error *error)
{
	int r = io_check(chip->io, error);

	quantise(chip, frame);
	return r < 0 ? r : chip->spec->driver->setup(chip, error);
}

int chip_show(struct chip *chip, const struct output *frame, struct error *error)
{
	quantise(chip, frame);
	return chip->spec->driver->show(chip, error);
}

int chip_refresh(struct chip *chip, struct error *error)
{
	const struct driver *driver = chip->spec->driver;
	int r = io_check(chip->io, error);

	return r < 0 ? r
		     : (driver->refresh_is_setup ? driver->setup : driver->refresh)(chip, error);
}

int chip_show_and_refresh(struct chip *chip, const struct output *frame, struct error *error)
{
	const struct driver *driver = chip->spec->driver;
	int r;

	/* A chip that has lost power may show a frame wrongly, so the setup carries the frame. */
	if (driver->refresh_is_setup)
		return chip_setup(chip, frame, error);
	r = io_check(chip->io, error);
	if (r == 0)
		r = chip_show(chip, frame, error);
	return r < 0 ? r : driver->refresh(chip, error);
}

int chip_shutdown(struct chip *chip, struct error *error)
{
	int r = io_check(chip->io, error);

	memset(chip->levels, 0, chip->spec->n_outputs * sizeof(*chip->levels));
	if (r == 0)
		r = chip->spec->driver->shutdown(chip, error);
	if (!chip->spec->keys.interval)
		io_rest(chip->io);
	return r;
}

void chip_set_parked(struct chip *chip, bool parked)
{
	chip->parked = parked;
}

int chip_reset(struct chip *chip, struct error *error)
{
	int r = io_check(chip->io, error);

	memset(chip->levels, 0, chip->spec->n_outputs * sizeof(*chip->levels));
	return r < 0 ? r : chip->spec->driver->reset(chip, error);
}

int chip_diagnose(struct chip *chip, const bool *used, uint8_t *faults, struct error *error)
{
	if (!chip->spec->diagnosis.available)
		return error_set(error, -EOPNOTSUPP, "the %s has no open and short test",
				 chip->spec->name);
	return chip->spec->driver->diagnose(chip, used, faults, error);
}

int chip_poll_keys(struct chip *chip, uint64_t *down, struct error *error)
{
	if (!chip->spec->keys.interval)
		return error_set(error, -EOPNOTSUPP, "the device has no keys");
	return chip->spec->driver->poll_keys(chip, down, error);
}

const float *chip_levels(const struct chip *chip)
{
	return chip->levels;
}

bool chip_gives_back(const struct chip *chip, const struct output *output)
{
	const struct driver *driver = chip->spec->driver;

	return driver->gives_back && driver->gives_back(chip->spec, output);
}
