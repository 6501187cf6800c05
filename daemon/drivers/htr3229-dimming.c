/* SPDX-License-Identifier: MIT */
/*
 * Shares a frame out among GCC, the scales and PWM. The currents of whatever is lit follow from the
 * frame alone, never from an earlier one. They move in few, wide ranges, since a change of range
 * rewrites a whole column and dims it meanwhile. docs/dimming.md has the reasoning.
 */
#include "drivers/htr3229.h"

/* GCC falls by this factor at a time, once the scales can stay at or below the next value. */
#define GCC_RATIO 8U
#define GCC_SWITCH_SCALE 128

/* The scales that a column may have below the highest one. */
static const uint8_t still_ladder[] = { 128, 64, 32, 16, 8, 4, 2, 1, 0 };
/* In a bright picture, ordinary colours need no change of range. */
static const uint8_t bright_ladder[] = { 32, 16, 8, 4, 2, 1, 0 };
/* A fade passes every rung, and closer ones make the dip at each shallower. */
static const uint8_t fading_ladder[] = {
	192, 128, 96, 64, 48, 32, 24, 16, 12, 8, 6, 4, 3, 2, 1, 0
};

/* What the outputs that share a current control ask of it. */
struct demand {
	uint32_t level, peak;
	uint32_t held; /* not 0 if one that is not fading is lit, or may be */
};

static uint32_t demand_top(const struct demand *demand)
{
	return demand->held ? MAX(demand->peak, demand->level) : demand->level;
}

static void demand_add(struct demand *demand, uint32_t level, uint32_t peak, uint32_t held)
{
	demand->level = MAX(demand->level, level);
	demand->peak = MAX(demand->peak, peak);
	demand->held |= held;
}

static struct demand column_demand(const struct htr3229_settings *settings,
				   const struct output *output)
{
	struct demand demand = { 0 };

	for (unsigned row = 0; row < settings->rows; row++, output += settings->columns)
		demand_add(&demand, output->level, output->peak,
			   output->fading ? 0 : output->level | output->peak);
	return demand;
}

/* `light` is in units of GCC x scale x PWM. */
static unsigned choose_gcc(unsigned gcc, float light)
{
	while (gcc > 1) {
		unsigned lower = MAX(gcc / GCC_RATIO, 1U);

		if (light > (float)(lower * GCC_SWITCH_SCALE * PWM_MAX))
			break;
		gcc = lower;
	}
	return gcc;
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

/* `rate` yields GCC x scale x PWM. What is dark keeps its current. */
static void choose_currents(struct chip *chip, const struct output *frame, float rate)
{
	const struct htr3229_settings *settings = chip->spec->settings;
	struct htr3229_picture *picture = &((struct htr3229_state *)chip->state)->picture;
	float half = (float)(settings->max_gcc * settings->max_scale * PWM_MAX) / 2;
	struct demand columns[MAX_COLUMNS], all = { 0 };
	const uint8_t *held_ladder;
	float light;

	for (unsigned i = 0; i < settings->columns; i++) {
		columns[i] = column_demand(settings, frame + i);
		demand_add(&all, columns[i].level, columns[i].peak, columns[i].held);
	}
	if (demand_top(&all) == 0)
		return;

	light = (float)demand_top(&all) * rate;
	held_ladder = light > half ? bright_ladder : still_ladder;
	picture->gcc = choose_gcc(settings->max_gcc, light);
	rate /= (float)picture->gcc;
	for (unsigned i = 0; i < settings->columns; i++)
		if (demand_top(&columns[i]) > 0)
			picture->scales[i] = choose_scale(
				settings->max_scale, columns[i].held ? held_ladder : fading_ladder,
				demand_top(&columns[i]), rate);
}

void htr3229_quantise(struct chip *chip, const struct output *frame, float dimming)
{
	const struct htr3229_settings *settings = chip->spec->settings;
	struct htr3229_picture *picture = &((struct htr3229_state *)chip->state)->picture;
	float rate =
		step_rate(dimming * (float)(settings->max_gcc * settings->max_scale * PWM_MAX));
	unsigned rows = settings->rows, columns = settings->columns;
	float *levels = chip->levels;

	if (chip->spec->deep_dimming)
		choose_currents(chip, frame, rate);

	for (unsigned column = 0; column < columns; column++) {
		float current = (float)(picture->gcc * picture->scales[column]);
		float column_rate = rate / current, step = current * (1.F / FULL_LIGHT);

		for (unsigned row = 0, i = column; row < rows; row++, i += columns) {
			unsigned pwm = level_to_steps(frame[i].level, column_rate, PWM_MAX);

			picture->pwm[row * MAX_COLUMNS + column] = pwm;
			levels[i] = (float)pwm * step;
		}
	}
}
