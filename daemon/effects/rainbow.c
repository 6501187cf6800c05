/* SPDX-License-Identifier: MIT */
/* The effect `rainbow`: all hues, flowing along the light. */
#include <math.h>

#include "effects/internal.h"

/* Where a mono light's wave is lowest: dim, but never out. */
#define TROUGH (COLOR_MAX / 5)

struct rainbow {
	struct color color;
	usec_t period;
	double spread, saturation;
	bool reverse;

	uint32_t *lags; /* for each pixel, how far its hue is behind, where 1 << 32 is a turn */
	uint16_t depth; /* the saturation */
	bool still;
};

static const struct setting rainbow_options[] = {
	COLOR_OPTION(struct rainbow, "a tint; white leaves the hues as they are, grey dims them"),
	PERIOD_OPTION(struct rainbow, "6s", "once through all hues"),
	REVERSE_OPTION(struct rainbow, "flow the other way"),
	{ "spread", SETTING_DECIMAL, offsetof(struct rainbow, spread), "1",
	  "how many rainbows span the light; 0 gives all pixels one hue", 0, 100 },
	{ "saturation", SETTING_FRACTION, offsetof(struct rainbow, saturation), "100%",
	  "less gives pastel shades" },
	{ 0 },
};

/*
 * Each sixth of the wheel moves one component. It slows as it nears full, which makes up for the
 * gamma curve: a straight ramp would leave yellow, cyan and magenta as thin lines.
 */
static struct color wheel(uint32_t hue, uint16_t depth)
{
	uint32_t sixths = (uint32_t)((uint64_t)hue * 6 >> 16);
	uint16_t lack = (uint16_t)(sixths & 0x10000 ? sixths : ~sixths);
	uint16_t low = COLOR_MAX - depth;
	uint16_t moving = COLOR_MAX - times(times(lack, (lack + COLOR_MAX) / 2), depth);

	switch (sixths >> 16) {
	case 0:
		return (struct color){ COLOR_MAX, moving, low };
	case 1:
		return (struct color){ moving, COLOR_MAX, low };
	case 2:
		return (struct color){ low, COLOR_MAX, moving };
	case 3:
		return (struct color){ low, moving, COLOR_MAX };
	case 4:
		return (struct color){ moving, low, COLOR_MAX };
	default:
		return (struct color){ COLOR_MAX, low, moving };
	}
}

/* All hues look alike on a mono pixel, so a wave of brightness stands in for them. */
static struct color wave(uint16_t hue, uint16_t depth)
{
	uint16_t dip = smooth((uint16_t)(2 * (hue & 0x8000 ? ~hue : hue)));
	uint16_t level = COLOR_MAX - times(times(dip, COLOR_MAX - TROUGH), depth);

	return (struct color){ level, level, level };
}

static int rainbow_prepare(const struct effect *effect, void *parameters,
			   const struct canvas *canvas, struct plan *plan, struct error *error)
{
	struct rainbow *rainbow = parameters;
	struct track track;

	track_init(&track, plan, canvas, ROUTE_DIAGONAL, false);
	rainbow->lags = track.places;
	for (unsigned i = 0; i < canvas->n_pixels; i++)
		rainbow->lags[i] =
			(uint32_t)llround(0x1p16 * track.places[i] * rainbow->spread / track.slots);
	rainbow->depth = component_from_fraction(rainbow->saturation);
	rainbow->still = rainbow->depth == 0 || color_value(rainbow->color) == 0;

	plan->motion = rainbow->still ? MOTION_STILL : MOTION_APART;
	plan->peak = rainbow->color;
	plan->period = rainbow->period;
	return 0;
}

static usec_t rainbow_render(const void *parameters, const struct canvas *canvas,
			     const struct moment *moment, struct color *pixels)
{
	const struct rainbow *rainbow = parameters;
	uint32_t phase = turn(moment->elapsed, rainbow->period);
	uint16_t depth = rainbow->depth;

	if (rainbow->reverse)
		phase = -phase;
	for (unsigned i = 0; i < canvas->n_pixels; i++) {
		uint32_t hue = phase - rainbow->lags[i];

		pixels[i] = canvas->mono ? wave(hue >> 16, depth) : wheel(hue, depth);
	}
	if (!color_equal(rainbow->color, COLOR_WHITE))
		for (unsigned i = 0; i < canvas->n_pixels; i++)
			pixels[i] = tint(pixels[i], rainbow->color);
	return rainbow->still ? NEVER : CONTINUOUS;
}

const struct effect rainbow_effect = {
	.name = "rainbow",
	.help = "all hues, flowing along; a wave of brightness on a mono light",
	.options = rainbow_options,
	.size = sizeof(struct rainbow),
	.prepare = rainbow_prepare,
	.render = rainbow_render,
};
