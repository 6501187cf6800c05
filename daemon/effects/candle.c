/* SPDX-License-Identifier: MIT */
/*
 * The effect `candle`: a flame that mostly burns calmly, and flickers when a draught passes. The
 * flicker is smooth noise, which is a pure function of time but never repeats.
 */
#include "effects/internal.h"

struct candle {
	struct color color;
	usec_t period;
	double flicker;
	bool reverse;

	struct color ember; /* the colour with its weaker components weaker still */
	uint16_t depth;	    /* the flicker */
};

static const struct setting candle_options[] = {
	{ "color", SETTING_COLOR, offsetof(struct candle, color), "#ffa030",
	  "the flame at its brightest" },
	PERIOD_OPTION(struct candle, "2s", "roughly the time between draughts"),
	REVERSE_OPTION(struct candle, "the draught blows the other way; a matrix burns downwards"),
	{ "flicker", SETTING_FRACTION, offsetof(struct candle, flicker), "70%",
	  "how far the flame can sink" },
	{ 0 },
};

/* Glides to a new random level with every 0x10000 of `x`. */
static uint16_t noise(uint64_t x)
{
	uint32_t point = (uint32_t)(x >> 16);

	return component_mix(scramble(point), scramble(point + 1), smooth((uint16_t)x));
}

/* How well the flame burns. `time` counts 0x10000 to the period. */
static uint16_t vigour(const struct candle *candle, uint64_t time)
{
	uint16_t draught = smooth(noise(time * 3 / 2)), flutter = noise(time * 19);
	uint16_t unrest = component_mix(COLOR_MAX / 6, COLOR_MAX, times(draught, draught));
	uint16_t sag = component_mix(noise(time * 5), times(unrest, flutter), COLOR_MAX / 6 * 5);

	return COLOR_MAX - times(sag, candle->depth);
}

/* A flame reddens as it sinks. */
static struct color glow(const struct candle *candle, uint16_t heat)
{
	return color_scale(color_mix(candle->ember, candle->color, heat), heat);
}

/* The draught reaches each pixel a little after its neighbour. A ring has no ends to differ. */
static void draw_row(const struct candle *candle, const struct canvas *canvas, uint64_t time,
		     struct color *pixels)
{
	unsigned count = canvas->n_pixels;

	for (unsigned i = 0; i < count; i++) {
		unsigned away = candle->reverse ? i : count - 1 - i;

		if (canvas->shape == SHAPE_RING)
			away = MIN(away, count - away);
		pixels[i] = glow(candle, vigour(candle, time + away * 0x500));
	}
}

/* In the flame, lengths are in 1/UNIT of the light's height. */
#define UNIT 0x10000
#define HEART (UNIT / 4)

/* What is left of the heat at these distances from the flame's heart, whose edge is UNIT away. */
static uint16_t heat_at(int64_t aside, int64_t along)
{
	return (uint16_t)MAX(COLOR_MAX - (aside * aside + along * along) / UNIT, 0);
}

/* One flame that tapers to a swaying tip. On a slim matrix it is squeezed to fit. */
static void draw_flame(const struct candle *candle, const struct canvas *canvas, uint64_t time,
		       struct color *pixels)
{
	int32_t width = (int32_t)canvas->width, height = (int32_t)canvas->height;
	int32_t row = UNIT / height, column = MAX(row, UNIT * 3 / 4 / width);
	uint16_t strength = vigour(candle, time);

	for (int32_t y = 0; y < height; y++) {
		int32_t up = (candle->reverse ? y : height - 1 - y) * row + row / 2;
		int32_t wind = noise(time * 7 + UNIT - up) - UNIT / 2;
		int32_t centre =
			(width - 1) * column / 2 + wind / 2 * times(up, candle->depth) / UNIT;
		int32_t along = up < HEART ? (HEART - up) * 2
					   : (up - HEART) * (UNIT * 3 / 10) / (strength / 4 + 1);
		int64_t taper = 2 * UNIT + 2 * up;

		for (int32_t x = 0; x < width; x++) {
			uint16_t heat =
				heat_at((x * column - centre) * taper / UNIT, MIN(along, UNIT));

			*pixels++ = glow(candle, times(heat, strength));
		}
	}
}

static int candle_prepare(const struct effect *effect, void *parameters,
			  const struct canvas *canvas, struct plan *plan, struct error *error)
{
	struct candle *candle = parameters;
	struct color color = candle->color;
	uint32_t value = MAX(color_value(color), 1);

	candle->ember = (struct color){ (uint32_t)color.r * color.r / value,
					(uint32_t)color.g * color.g / value,
					(uint32_t)color.b * color.b / value };
	candle->depth = color_value(color) > 0 ? component_from_fraction(candle->flicker) : 0;

	plan->motion = candle->depth > 0 ? MOTION_APART : MOTION_STILL;
	plan->peak = color;
	plan->period = candle->period;
	return 0;
}

static usec_t candle_render(const void *parameters, const struct canvas *canvas,
			    const struct moment *moment, struct color *pixels)
{
	const struct candle *candle = parameters;
	uint64_t time = moment->elapsed / candle->period << 16 |
			portion(moment->elapsed % candle->period, candle->period);

	if (canvas_is_area(canvas))
		draw_flame(candle, canvas, time, pixels);
	else if (canvas->shape == SHAPE_DIGITS)
		fill(canvas, glow(candle, vigour(candle, time)), pixels);
	else
		draw_row(candle, canvas, time, pixels);
	return candle->depth > 0 ? CONTINUOUS : NEVER;
}

const struct effect candle_effect = {
	.name = "candle",
	.help = "a flickering flame",
	.options = candle_options,
	.size = sizeof(struct candle),
	.prepare = candle_prepare,
	.render = candle_render,
};
