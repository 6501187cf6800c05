/* SPDX-License-Identifier: MIT */
/*
 * The effect `gradient`. On a line, one lap blends from the first colour to the last and back
 * again, and the light shows the first half. A ring shows a whole lap, which goes through the
 * colours once and on to the first, so that it has no seam.
 */
#include "base/name.h"
#include "effects/internal.h"
#include "values/quantity.h"

struct gradient {
	struct color color, color2;
	struct palette palette;
	usec_t period;
	bool reverse, vertical;

	uint32_t *lags; /* for each pixel, its place in the lap, where 1 << 32 is all of it */
	bool still;
};

static const struct setting gradient_options[] = {
	COLOR_OPTION(struct gradient, "the colour at the start"),
	COLOR2_OPTION(struct gradient, "the colour at the end, or on a ring opposite"),
	{ "period", SETTING_DURATION, offsetof(struct gradient, period), "0",
	  "the colours flow along once in this time; 0 is still", .takes_rate = true },
	REVERSE_OPTION(struct gradient, "start from the other end, and flow the other way"),
	VERTICAL_OPTION(struct gradient),
	PALETTE_OPTION(struct gradient,
		       "colours evenly along the light, instead of color and color2"),
	{ 0 },
};

static int gradient_prepare(const struct effect *effect, void *parameters,
			    const struct canvas *canvas, struct plan *plan, struct error *error)
{
	struct gradient *gradient = parameters;
	enum route route = gradient->vertical ? ROUTE_UP : ROUTE_ACROSS;
	bool ring = canvas->shape == SHAPE_RING;
	struct track track;
	unsigned lap;
	int r = palette_init(&gradient->palette, plan,
			     (struct color[]){ gradient->color, gradient->color2 }, 2, error);

	if (r < 0)
		return r;
	if (gradient->period > 0 && gradient->period < SHORTEST_STEP)
		return error_set_key(error, "period", "period: use 0, or %s or more",
				     format_duration(SHORTEST_STEP).text);
	track_init(&track, plan, canvas, ring ? ROUTE_AROUND : route, gradient->reverse);
	lap = ring ? track.slots : MAX(2 * (track.slots - 1), 1);
	gradient->lags = track.places;
	for (unsigned i = 0; i < canvas->n_pixels; i++)
		gradient->lags[i] = (uint32_t)(((uint64_t)track.places[i] << 16) / lap);
	gradient->still = gradient->period == 0 ||
			  palette_is_only(&gradient->palette, gradient->palette.colors[0]);

	plan->motion = gradient->still ? MOTION_STILL : MOTION_APART;
	plan->peak = palette_peak(&gradient->palette);
	plan->period = gradient->period;
	return 0;
}

static usec_t gradient_render(const void *parameters, const struct canvas *canvas,
			      const struct moment *moment, struct color *pixels)
{
	const struct gradient *gradient = parameters;
	uint32_t phase = gradient->still ? 0 : turn(moment->elapsed, gradient->period);
	const struct palette *palette = &gradient->palette;

	for (unsigned i = 0; i < canvas->n_pixels; i++) {
		uint32_t place = gradient->lags[i] - phase;
		uint32_t away = (place >> 31 ? ~place : place) >> 15;

		if (palette->count == 2)
			pixels[i] =
				color_mix(palette->colors[0], palette->colors[1], (uint16_t)away);
		else if (canvas->shape == SHAPE_RING)
			pixels[i] = palette_at(palette, palette->count, (uint16_t)(place >> 16));
		else
			pixels[i] = palette_at(palette, palette->count - 1, (uint16_t)away);
	}
	return gradient->still ? NEVER : CONTINUOUS;
}

static bool gradient_ignores(const struct effect *effect, const struct args *args, const char *key)
{
	return (key_equal(key, "color") || key_equal(key, "color2")) && args_get(args, "palette");
}

const struct effect gradient_effect = {
	.name = "gradient",
	.help = "from one colour to another along the light",
	.options = gradient_options,
	.size = sizeof(struct gradient),
	.ignores = gradient_ignores,
	.prepare = gradient_prepare,
	.render = gradient_render,
};
