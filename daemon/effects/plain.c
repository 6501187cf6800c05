/* SPDX-License-Identifier: MIT */
/* Effects that give every pixel the same colour. */
#include <math.h>

#include "effects/internal.h"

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

struct dim {
	double level;

	struct color filter;
};

static const struct setting dim_options[] = {
	{ "level", SETTING_FRACTION, offsetof(struct dim, level), "10%",
	  "how much of the light beneath is left" },
	{ 0 },
};

/* The root is near to how the eye sees light, so a fade to the level looks even. */
static int dim_prepare(const struct effect *effect, void *parameters, const struct canvas *canvas,
		       struct plan *plan, struct error *error)
{
	struct dim *dim = parameters;

	dim->filter.clear = MAX(component_from_fraction(sqrt(dim->level)), dim->level > 0);
	plan->peak = dim->filter;
	plan->dims = true;
	return 0;
}

static usec_t dim_render(const void *parameters, const struct canvas *canvas,
			 const struct moment *moment, struct color *pixels)
{
	const struct dim *dim = parameters;

	fill(canvas, dim->filter, pixels);
	return NEVER;
}

const struct effect dim_effect = {
	.name = "dim",
	.help = "less light from all layers beneath",
	.options = dim_options,
	.size = sizeof(struct dim),
	.prepare = dim_prepare,
	.render = dim_render,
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
	COLOR2_OPTION(struct blink, "the colour while off"),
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

struct heartbeat {
	struct color color;
	usec_t period;
	double min;
	bool reverse;

	struct color low;
};

static const struct setting heartbeat_options[] = {
	COLOR_OPTION(struct heartbeat, "the colour"),
	PERIOD_OPTION(struct heartbeat, "1.2s", "two beats and a pause"),
	REVERSE_OPTION(struct heartbeat, "the soft beat comes first"),
	{ "min", SETTING_FRACTION, offsetof(struct heartbeat, min), "0%",
	  "the level in the pause" },
	{ 0 },
};

/* The turning points, in percent of the period and of the colour. The pause follows the last. */
static const struct {
	uint8_t time, level;
} beats[] = { { 0, 0 }, { 8, 100 }, { 23, 20 }, { 31, 75 }, { 64, 0 } };

static usec_t beat_time(const struct heartbeat *heartbeat, size_t point)
{
	return heartbeat->period * beats[point].time / 100;
}

static uint16_t beat_level(const struct heartbeat *heartbeat, usec_t time)
{
	size_t to = 1;
	usec_t start;

	while (time > beat_time(heartbeat, to))
		to++;
	start = beat_time(heartbeat, to - 1);
	return component_mix(portion(beats[to - 1].level, 100), portion(beats[to].level, 100),
			     smooth(portion(time - start, beat_time(heartbeat, to) - start)));
}

static int heartbeat_prepare(const struct effect *effect, void *parameters,
			     const struct canvas *canvas, struct plan *plan, struct error *error)
{
	struct heartbeat *heartbeat = parameters;

	heartbeat->low = color_scale(heartbeat->color, component_from_fraction(heartbeat->min));
	plan->motion =
		color_equal(heartbeat->low, heartbeat->color) ? MOTION_STILL : MOTION_TOGETHER;
	plan->peak = heartbeat->color;
	plan->period = heartbeat->period;
	return 0;
}

static usec_t heartbeat_render(const void *parameters, const struct canvas *canvas,
			       const struct moment *moment, struct color *pixels)
{
	const struct heartbeat *heartbeat = parameters;
	usec_t time = moment->elapsed % heartbeat->period, next = CONTINUOUS;
	usec_t pause = beat_time(heartbeat, ARRAY_SIZE(beats) - 1);
	uint16_t level = 0;

	if (time < pause)
		level = beat_level(heartbeat, heartbeat->reverse ? pause - time : time);
	else
		next = moment->elapsed - time + heartbeat->period;
	fill(canvas, color_mix(heartbeat->low, heartbeat->color, level), pixels);
	return color_equal(heartbeat->low, heartbeat->color) ? NEVER : next;
}

const struct effect heartbeat_effect = {
	.name = "heartbeat",
	.help = "a strong beat, a soft one and a pause",
	.options = heartbeat_options,
	.size = sizeof(struct heartbeat),
	.prepare = heartbeat_prepare,
	.render = heartbeat_render,
};
