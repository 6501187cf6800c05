/* SPDX-License-Identifier: MIT */
/*
 * The effect `twinkle`. Each pixel divides time into rounds of one period, with an offset of its
 * own. A hash of the pixel and the round decides whether the pixel rises and fades in that round.
 */
#include "effects/internal.h"

/* A dark pixel looks this many rounds ahead for its next rise. */
#define ROUNDS_AHEAD 64

struct twinkle {
	struct color color, color2;
	struct palette palette;
	usec_t period;
	double density;

	uint32_t chance; /* of 0x10000; 0 if nothing can be seen to change */
};

enum question {
	ASK_OFFSET,
	ASK_LIT,
	ASK_COLOR,
	N_QUESTIONS,
};

static const struct setting twinkle_options[] = {
	COLOR_OPTION(struct twinkle, "the colour of a pixel at its brightest"),
	COLOR2_OPTION(struct twinkle, "the background"),
	PERIOD_OPTION(struct twinkle, "2s", "one rise and fade"),
	{ "density", SETTING_FRACTION, offsetof(struct twinkle, density), "30%",
	  "how many of the pixels are rising or fading" },
	PALETTE_OPTION(struct twinkle, "colours to draw from, instead of color"),
	{ 0 },
};

static uint16_t ask(unsigned pixel, uint64_t round, enum question question)
{
	uint32_t of_pixel = (uint32_t)scramble(2 * pixel + 1) << 16 | scramble(2 * pixel + 2);

	return scramble(of_pixel + (uint32_t)round * N_QUESTIONS + question);
}

static int twinkle_prepare(const struct effect *effect, void *parameters,
			   const struct canvas *canvas, struct plan *plan, struct error *error)
{
	struct twinkle *twinkle = parameters;
	int r = palette_init(&twinkle->palette, plan, &twinkle->color, 1, error);

	if (r < 0)
		return r;
	if (!palette_is_only(&twinkle->palette, twinkle->color2))
		twinkle->chance = (uint32_t)(twinkle->density * 0x10000);
	plan->motion = twinkle->chance > 0 ? MOTION_APART : MOTION_STILL;
	plan->peak = color_max(palette_peak(&twinkle->palette), twinkle->color2);
	plan->period = twinkle->period;
	return 0;
}

static usec_t twinkle_render(const void *parameters, const struct canvas *canvas,
			     const struct moment *moment, struct color *pixels)
{
	const struct twinkle *twinkle = parameters;
	const struct palette *palette = &twinkle->palette;
	usec_t period = twinkle->period, next = NEVER;

	fill(canvas, twinkle->color2, pixels);
	for (unsigned i = 0; twinkle->chance > 0 && i < canvas->n_pixels; i++) {
		usec_t offset = period * ask(i, 0, ASK_OFFSET) >> 16;
		uint64_t round = (moment->elapsed + offset) / period, rise = round;
		uint16_t place;

		while (ask(i, rise, ASK_LIT) >= twinkle->chance && next != CONTINUOUS &&
		       rise < round + ROUNDS_AHEAD)
			rise++;
		if (rise > round)
			next = MIN(next, rise * period - offset);
		if (ask(i, round, ASK_LIT) >= twinkle->chance)
			continue;

		next = CONTINUOUS;
		place = portion((moment->elapsed + offset) % period, period);
		pixels[i] =
			color_mix(twinkle->color2,
				  palette->colors[ask(i, round, ASK_COLOR) * palette->count >> 16],
				  smooth((uint16_t)(2 * (place & 0x8000 ? ~place : place))));
	}
	return next;
}

const struct effect twinkle_effect = {
	.name = "twinkle",
	.help = "pixels that rise and fade at random",
	.options = twinkle_options,
	.size = sizeof(struct twinkle),
	.ignores = palette_replaces_color,
	.prepare = twinkle_prepare,
	.render = twinkle_render,
};
