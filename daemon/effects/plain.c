/* SPDX-License-Identifier: MIT */
/* Effects that give every pixel the same colour. */
#include <math.h>

#include "effects/builtin.h"

struct solid {
	struct color color;
};

static const struct setting solid_options[] = {
	COLOR_OPTION(struct solid, "the colour"),
	{ 0 },
};

static int solid_prepare(const struct effect *effect, void *parameters, const struct canvas *canvas,
			 struct plan *plan, struct error *error)
{
	const struct solid *solid = parameters;

	plan->peak = solid->color;
	return 0;
}

static usec_t solid_render(const void *parameters, const struct canvas *canvas,
			   const struct moment *moment, struct color *pixels)
{
	const struct solid *solid = parameters;

	fill(canvas, solid->color, pixels);
	return NEVER;
}

const struct effect solid_effect = {
	.name = "solid",
	.help = "one steady colour",
	.options = solid_options,
	.size = sizeof(struct solid),
	.prepare = solid_prepare,
	.render = solid_render,
};

struct blink {
	struct color color, color2;
	usec_t period;
	double duty;

	usec_t lit; /* how much of the period */
	bool still;
};

static const struct setting blink_options[] = {
	COLOR_OPTION(struct blink, "the colour while on"),
	PERIOD_OPTION(struct blink, "1s", "once on and once off"),
	{ "duty", SETTING_FRACTION, offsetof(struct blink, duty), "50%",
	  "the part of the period spent on" },
	{ "color2", SETTING_COLOR, offsetof(struct blink, color2), "off", "the colour while off" },
	{ 0 },
};

static int blink_prepare(const struct effect *effect, void *parameters, const struct canvas *canvas,
			 struct plan *plan, struct error *error)
{
	struct blink *blink = parameters;
	struct color first, last;

	blink->lit = (usec_t)llround(blink->duty * (double)blink->period);
	first = blink->lit > 0 ? blink->color : blink->color2;
	last = blink->lit < blink->period ? blink->color2 : blink->color;
	blink->still = color_equal(first, last);

	plan->motion = blink->still ? MOTION_STILL : MOTION_TOGETHER;
	plan->peak = color_max(first, last);
	plan->period = blink->period;
	return 0;
}

static usec_t blink_render(const void *parameters, const struct canvas *canvas,
			   const struct moment *moment, struct color *pixels)
{
	const struct blink *blink = parameters;
	usec_t time = moment->elapsed % blink->period;
	bool on = time < blink->lit;

	fill(canvas, on ? blink->color : blink->color2, pixels);
	return blink->still ? NEVER : moment->elapsed - time + (on ? blink->lit : blink->period);
}

const struct effect blink_effect = {
	.name = "blink",
	.help = "on and off, or two colours in turn",
	.options = blink_options,
	.size = sizeof(struct blink),
	.prepare = blink_prepare,
	.render = blink_render,
};

struct breathe {
	struct color color;
	usec_t period, hold, rest;
	double min, max;

	struct color low, high;
};

static const struct setting breathe_options[] = {
	COLOR_OPTION(struct breathe, "the colour"),
	PERIOD_OPTION(struct breathe, "4s", "from dark to bright and back"),
	{ "min", SETTING_FRACTION, offsetof(struct breathe, min), "0%", "the darkest level" },
	{ "max", SETTING_FRACTION, offsetof(struct breathe, max), "100%", "the brightest level" },
	{ "hold", SETTING_DURATION, offsetof(struct breathe, hold), "0",
	  "a pause at the brightest, added to the period" },
	{ "rest", SETTING_DURATION, offsetof(struct breathe, rest), "0",
	  "a pause at the darkest, added to the period" },
	{ 0 },
};

static int breathe_prepare(const struct effect *effect, void *parameters,
			   const struct canvas *canvas, struct plan *plan, struct error *error)
{
	struct breathe *breathe = parameters;

	if (breathe->min > breathe->max)
		return error_set_key(error, "min", "min: %g%% is above max, %g%%",
				     100 * breathe->min, 100 * breathe->max);
	breathe->low = color_scale(breathe->color, component_from_fraction(breathe->min));
	breathe->high = color_scale(breathe->color, component_from_fraction(breathe->max));

	plan->motion = color_equal(breathe->low, breathe->high) ? MOTION_STILL : MOTION_TOGETHER;
	plan->peak = breathe->high;
	plan->period = breathe->period + breathe->hold + breathe->rest;
	return 0;
}

static usec_t breathe_render(const void *parameters, const struct canvas *canvas,
			     const struct moment *moment, struct color *pixels)
{
	const struct breathe *breathe = parameters;
	usec_t risen = breathe->period / 2, held = risen + breathe->hold;
	usec_t fallen = breathe->period + breathe->hold, cycle = fallen + breathe->rest;
	usec_t time = moment->elapsed % cycle, next = CONTINUOUS;
	uint16_t level = 0;

	if (time < risen) {
		level = portion(time, risen);
	} else if (time < held) {
		level = COLOR_MAX;
		next = moment->elapsed - time + held;
	} else if (time < fallen) {
		level = portion(fallen - time, fallen - held);
	} else {
		next = moment->elapsed - time + cycle;
	}
	fill(canvas, color_mix(breathe->low, breathe->high, smooth(level)), pixels);
	return color_equal(breathe->low, breathe->high) ? NEVER : next;
}

const struct effect breathe_effect = {
	.name = "breathe",
	.help = "fade gently up and down",
	.options = breathe_options,
	.size = sizeof(struct breathe),
	.prepare = breathe_prepare,
	.render = breathe_render,
};
