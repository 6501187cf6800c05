/* SPDX-License-Identifier: MIT */
#include "promises.h"

#include <math.h>

#include "base/memory.h"
#include "sim/internal.h"

#define SLACK (1 + 1e-6)

static void check_output(struct promises *promises, unsigned i, double level, double peak)
{
	struct sim_chip *chip = &promises->sim->chip;
	bool rose = level > promises->levels[i] * SLACK;

	if (peak > MAX(promises->max_peak, promises->peaks[i]) * SLACK ||
	    (rose && level > promises->max_level * SLACK))
		sim_chip_breach(chip, "promise 1: output %s goes to %g, and its limit is %g",
				output_name(promises->outputs[i]).text, MAX(level, peak),
				promises->max_level);
	else if (rose && level > promises->asked[i] * SLACK && !promises->scrambled &&
		 !promises->picture_lost && !(promises->gain_unknown && promises->levels[i] > 0))
		sim_chip_breach(chip, "promise 3: output %s goes to %g, and %g was asked for",
				output_name(promises->outputs[i]).text, level, promises->asked[i]);
}

/* Returns whether the light has changed. */
static bool look(struct promises *promises, bool judging)
{
	bool changed = false;
	struct sim_chip *chip = &promises->sim->chip;
	double total = 0;

	for (unsigned i = 0; i < promises->n_outputs; i++) {
		struct drive drive = sim_drive(promises->sim, promises->outputs[i]);
		double level = drive.current * drive.duty, peak = level > 0 ? drive.current : 0;

		if (judging)
			check_output(promises, i, level, peak);
		changed |= level != promises->levels[i];
		promises->levels[i] = level;
		promises->peaks[i] = peak;
		total += level;
	}
	if (judging && !promises->picture_lost &&
	    total > MAX(promises->max_total, promises->total) * SLACK)
		sim_chip_breach(chip, "promise 1: the total goes to %g, and its limit is %g", total,
				promises->max_total);
	promises->total = total;
	/* A chip on pins cannot say that a fault has filled it with junk, or cut a frame short. */
	promises->scrambled = promises->sim->model->edges && (chip->forgot || chip->cut_off);
	promises->scrambled |= chip->hides_junk;
	return changed;
}

/* Half a frame is a fault's doing. Clocked pixels show its end only when more clocks come. */
static void judge(void *userdata)
{
	struct promises *promises = userdata;
	const struct sim_chip *chip = &promises->sim->chip;
	const struct spi_wiring *spi = &chip->wiring->spi;
	bool cut = spi->node && chip->cut_off;
	bool changed = look(promises, !cut && !promises->unfinished);

	promises->unfinished = cut ? !spi->whole_size : promises->unfinished && !changed;
}

struct promises *promises_new(struct sim *sim, const struct output_id *outputs, unsigned n_outputs)
{
	struct promises *promises = NEW(struct promises, 1);

	*promises = (struct promises){
		.max_peak = INFINITY,
		.max_level = INFINITY,
		.max_total = INFINITY,
		.asked = NEW(double, n_outputs),
		.sim = sim,
		.outputs = outputs,
		.n_outputs = n_outputs,
		.levels = NEW(double, n_outputs),
		.peaks = NEW(double, n_outputs),
	};
	for (unsigned i = 0; i < n_outputs; i++)
		promises->asked[i] = INFINITY;
	promises_resume(promises);
	return promises;
}

void promises_free(struct promises *promises)
{
	promises_pause(promises);
	free(promises->asked);
	free(promises->levels);
	free(promises->peaks);
	free(promises);
}

void promises_pause(struct promises *promises)
{
	sim_watch(promises->sim, NULL, NULL);
}

void promises_resume(struct promises *promises)
{
	look(promises, false);
	sim_watch(promises->sim, judge, promises);
}

void promises_require_limits(struct promises *promises)
{
	bool over = promises->total > promises->max_total * SLACK;

	for (unsigned i = 0; i < promises->n_outputs; i++)
		over |= promises->peaks[i] > promises->max_peak * SLACK ||
			promises->levels[i] > promises->max_level * SLACK;
	if (over)
		sim_chip_breach(&promises->sim->chip, "promise 1: a limit is still passed");
}

void promises_require_asked(struct promises *promises)
{
	for (unsigned i = 0; i < promises->n_outputs; i++)
		if (promises->levels[i] > promises->asked[i] * SLACK)
			sim_chip_breach(&promises->sim->chip,
					"promise 2: output %s stays at %g, and %g was asked for",
					output_name(promises->outputs[i]).text, promises->levels[i],
					promises->asked[i]);
}
