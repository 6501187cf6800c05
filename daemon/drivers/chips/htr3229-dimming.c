/* SPDX-License-Identifier: MIT */
/*
 * Shares a frame out among GCC, the scales and PWM. The currents of whatever is lit follow from the
 * frame alone, never from an earlier one. docs/internals/dimming.md has the reasoning.
 *
 * A column has one of a few wide ranges, since a change of range rewrites it and dims it meanwhile.
 * A column that fades keeps the PWM values of its peak instead, and its current does the fade.
 */
#include <math.h>

#include "drivers/chips/htr3229.h"

/* GCC falls by this factor at a time, once the scales can stay at or below the next value. */
#define GCC_RATIO 8U
#define GCC_SWITCH_SCALE 128

/* The scales that a column may have below the highest one. */
static const uint8_t still_ladder[] = { 128, 64, 32, 16, 8, 4, 2, 1, 0 };
/* In a bright picture, ordinary colours need no change of range. */
static const uint8_t bright_ladder[] = { 32, 16, 8, 4, 2, 1, 0 };

/* A lower scale would move in steps that are too coarse, so from here on PWM does a fade. */
#define LEAST_FADING_SCALE 16U
/* The same at the bottom of a bright fade, where such steps are finer than those of a colour. */
#define LEAST_BRIGHT_SCALE 5U
/* The weaker colours of a fade get this share of the top current, to stay above that scale. */
#define TINT_SHARE 4U
/* How far a PWM value may drift from that of its peak and still count as the same. */
#define PWM_DRIFT 0.25F

/* What the outputs that share a current control ask of it. */
struct demand {
	uint32_t level, peak, lead;
	uint32_t held; /* not 0 if one that is not fading is lit, or may be */
};

/* What the brightest output decides for all columns. */
struct chip_range {
	unsigned gcc;
	const uint8_t *ladder;
	float end; /* the light at which the next range begins; 0 for the last */
};

/* Each current is GCC x scale, and each rate yields GCC x scale x PWM. */
struct current_plan {
	struct demand columns[MAX_COLUMNS], all;
	float rate, peak_rate;
	bool bright;
	unsigned peak_currents[MAX_COLUMNS], max_pwm[MAX_COLUMNS];
};

static void demand_add(struct demand *demand, struct demand more)
{
	demand->level = MAX(demand->level, more.level);
	demand->peak = MAX(demand->peak, MAX(more.peak, more.level));
	demand->lead = MAX(demand->lead, more.lead);
	demand->held |= more.held;
}

static struct demand column_demand(const struct htr3229_settings *settings,
				   const struct output *output)
{
	struct demand demand = { 0 };

	for (unsigned row = 0; row < settings->rows; row++, output += settings->columns)
		demand_add(&demand,
			   (struct demand){ output->level, output->peak, output->lead,
					    output->fading ? 0 : output->level | output->peak });
	return demand;
}

static bool is_fading(const struct demand *demand)
{
	return !demand->held && demand->level > 0;
}

/* `light` is the brightest peak, as GCC x scale x PWM. */
static struct chip_range choose_chip_range(const struct htr3229_settings *settings, float light)
{
	float half = (float)(settings->max_gcc * settings->max_scale * PWM_MAX) / 2;
	struct chip_range range = { settings->max_gcc, still_ladder, half };

	if (light > half)
		return (struct chip_range){ range.gcc, bright_ladder };
	while (range.gcc > 1) {
		unsigned lower = MAX(range.gcc / GCC_RATIO, 1U);
		float end = (float)(lower * GCC_SWITCH_SCALE * PWM_MAX);

		if (light > end)
			break;
		range = (struct chip_range){ lower, still_ladder, end };
	}
	return range;
}

/*
 * The lowest rung that reaches `top`, where `rate` yields scale x PWM. A rung serves a little past
 * its end, until the next one rounds to no less: so brighter is never darker.
 */
static unsigned choose_scale(unsigned scale, const uint8_t *rung, uint32_t top, float rate)
{
	for (; *rung; rung++) {
		unsigned reach = *rung * PWM_MAX;

		if (*rung >= scale)
			continue;
		if ((float)top * rate > (float)reach &&
		    level_to_steps(top, rate / (float)scale, PWM_MAX) * scale >= reach)
			break;
		scale = *rung;
	}
	return scale;
}

/* Whether a column only adds colour to the brightest pixels of a fade. */
static bool is_tint(const struct demand *column, const struct demand *all)
{
	return is_fading(all) && column->lead >= all->level / 2;
}

/*
 * The light that a column's peak will have where the chip's next range begins. That one has coarser
 * steps, so the column must not pass this before, or rising brightness would make it darker there.
 */
static unsigned light_in_next_range(const struct htr3229_settings *settings,
				    const struct chip_range *range, uint32_t peak, uint32_t top)
{
	struct chip_range next = choose_chip_range(settings, range->end + 1);
	float rate = (range->end + 1) / (float)top / (float)next.gcc;
	unsigned scale = choose_scale(settings->max_scale, next.ladder, peak, rate);

	return next.gcc * scale * level_to_steps(peak, rate / (float)scale, PWM_MAX);
}

/* The ranges for the peaks, as if they were a still picture. What is dark keeps its scale. */
static void choose_ranges(const struct htr3229_settings *settings, struct current_plan *plan,
			  struct htr3229_picture *picture)
{
	struct chip_range range =
		choose_chip_range(settings, (float)plan->all.peak * plan->peak_rate);
	float rate = plan->peak_rate / (float)range.gcc;
	unsigned top = choose_scale(settings->max_scale, range.ladder, plan->all.peak, rate);

	picture->gcc = range.gcc;
	plan->bright = range.end == 0;
	for (unsigned i = 0; i < settings->columns; i++) {
		const struct demand *column = &plan->columns[i];
		unsigned scale;

		if (!column->held && column->level == 0)
			continue;
		scale = choose_scale(settings->max_scale, range.ladder, column->peak, rate);
		if (is_tint(column, &plan->all))
			scale = MAX(scale, howmany(top, TINT_SHARE));
		picture->scales[i] = scale;
		plan->peak_currents[i] = range.gcc * scale;
		if (column->held && !plan->bright)
			plan->max_pwm[i] = light_in_next_range(settings, &range, column->peak,
							       plan->all.peak) /
					   plan->peak_currents[i];
	}
}

/* What a fading column needs to show its level with the PWM values of its peak. */
static float fading_current(const struct current_plan *plan, unsigned column)
{
	const struct demand *demand = &plan->columns[column];

	return (float)plan->peak_currents[column] * ((float)demand->level / (float)demand->peak) *
	       (plan->rate / plan->peak_rate);
}

/*
 * The least, which leaves the finest steps to the scales. It is a power of two, and scales are
 * rounded up to it, so that a rising fade never steps back where it doubles.
 */
static unsigned choose_fading_gcc(const struct htr3229_settings *settings,
				  const struct current_plan *plan)
{
	unsigned gcc = 1;

	for (unsigned i = 0; i < settings->columns; i++)
		while (is_fading(&plan->columns[i]) &&
		       (unsigned)lroundf(fading_current(plan, i)) > gcc * settings->max_scale)
			gcc *= 2;
	return gcc;
}

static void set_pwm(const struct htr3229_settings *settings, const struct output *output,
		    uint8_t *pwm, float rate, unsigned max)
{
	for (unsigned row = 0; row < settings->rows;
	     row++, output += settings->columns, pwm += MAX_COLUMNS)
		*pwm = output_to_steps(output, rate, max);
}

/* Rounding in the levels must not make a PWM value go back and forth while the current fades. */
static void steady_pwm(const struct htr3229_settings *settings, const struct output *output,
		       uint8_t *pwm, float rate, float peak_rate)
{
	for (unsigned row = 0; row < settings->rows;
	     row++, output += settings->columns, pwm += MAX_COLUMNS)
		if (*pwm > 0 &&
		    fabsf((float)output->level * rate - (float)output->peak * peak_rate) <
			    PWM_DRIFT &&
		    (float)output->peak * peak_rate >= FEW_STEPS)
			*pwm = level_to_steps(output->peak, peak_rate, PWM_MAX);
}

/*
 * On the way down, first the scale falls, then PWM, and last the rest of the scale. Nothing ever
 * moves against the fade, so nothing dips. Unless the light is down to millionths by then, PWM and
 * the scale take their last steps in turn, which makes them finer.
 */
static void fade_column(const struct htr3229_settings *settings, const struct current_plan *plan,
			const struct output *frame, unsigned column,
			struct htr3229_picture *picture)
{
	unsigned gcc = picture->gcc, peak_current = plan->peak_currents[column], scale;
	bool deep = plan->bright && gcc == 1;
	unsigned least =
		MIN(howmany(peak_current, gcc), deep ? LEAST_BRIGHT_SCALE : LEAST_FADING_SCALE);
	float current = plan->rate > 0 ? fading_current(plan, column) : 0,
	      rate = plan->rate / (float)gcc;
	uint8_t *pwm = picture->pwm + column;

	/* A tint with only a few steps of PWM would gain nothing from them. */
	if ((float)plan->columns[column].peak * plan->peak_rate < (float)(least * peak_current))
		least = 1;
	if (current >= (float)(least * gcc)) {
		scale = plan->all.held ? (unsigned)lroundf(current / (float)gcc)
				       : howmany((unsigned)lroundf(current), gcc);
		set_pwm(settings, frame + column, pwm, plan->rate / current, PWM_MAX);
		steady_pwm(settings, frame + column, pwm, plan->rate / current,
			   plan->peak_rate / (float)peak_current);
	} else {
		float steps = (float)plan->columns[column].level * rate;
		unsigned last_pwm;

		scale = (unsigned)(deep ? roundf(steps) : sqrtf(steps));
		scale = CLAMP(scale, 1, least);
		last_pwm = deep ? 1 : scale + 1;
		set_pwm(settings, frame + column, pwm, rate / (float)scale,
			scale < least ? last_pwm : PWM_MAX);
	}
	picture->scales[column] = scale;
}

static void plan_currents(const struct htr3229_settings *settings, const struct output *frame,
			  struct current_plan *plan, struct htr3229_picture *picture)
{
	for (unsigned i = 0; i < settings->columns; i++) {
		plan->columns[i] = column_demand(settings, frame + i);
		demand_add(&plan->all, plan->columns[i]);
	}
	/* Where all fades, a power limit is one more part of the fade. */
	if (plan->all.held)
		plan->peak_rate = plan->rate;
	if (plan->all.held || plan->all.level > 0)
		choose_ranges(settings, plan, picture);
	if (is_fading(&plan->all))
		picture->gcc = choose_fading_gcc(settings, plan);
}

void htr3229_quantise(struct chip *chip, const struct output *frame, float dimming)
{
	const struct htr3229_settings *settings = chip->spec->settings;
	struct htr3229_state *state = chip->state;
	struct htr3229_picture *picture = &state->picture;
	float full_rate = step_rate((float)(settings->max_gcc * settings->max_scale * PWM_MAX));
	struct current_plan plan = { .rate = dimming * full_rate, .peak_rate = full_rate };
	unsigned rows = settings->rows, columns = settings->columns;
	float *levels = chip->levels;

	if (chip->spec->deep_dimming)
		plan_currents(settings, frame, &plan, picture);
	state->fading = false;
	for (unsigned column = 0; column < columns; column++) {
		float step;

		state->fading |= is_fading(&plan.columns[column]);
		if (is_fading(&plan.columns[column]))
			fade_column(settings, &plan, frame, column, picture);
		else
			set_pwm(settings, frame + column, picture->pwm + column,
				plan.rate / (float)(picture->gcc * picture->scales[column]),
				plan.max_pwm[column] > 0 ? MIN(plan.max_pwm[column], PWM_MAX)
							 : PWM_MAX);
		step = (float)(picture->gcc * picture->scales[column]) * (1.F / FULL_LIGHT);
		for (unsigned row = 0; row < rows; row++)
			levels[row * columns + column] =
				(float)picture->pwm[row * MAX_COLUMNS + column] * step;
	}
}
