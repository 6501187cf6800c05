/* SPDX-License-Identifier: MIT */
/*
 * The effects `spin` and `scan`: a dot with a fading tail. A dot between two pixels shares its
 * light between them in linear light, so that the total brightness stays even as the dot moves.
 */
#include <math.h>

#include "effects/internal.h"

/* A lone LED is one of a ring of this many, so it flashes as a lighthouse does. */
#define BEACON_SLOTS 4

struct comet {
	struct color color, color2;
	usec_t period;
	double tail;
	bool reverse, vertical;

	struct track track;
	bool bounces;
	unsigned lap;  /* in slots; to and fro counts as one */
	uint32_t fade; /* what the tail loses in a slot, of UINT32_MAX */
};

#define FIELD(name) offsetof(struct comet, name)
/* clang-format off */
#define COMET_OPTIONS \
	COLOR_OPTION(struct comet, "the colour of the dot"), \
	COLOR2_OPTION(struct comet, "the background"), \
	{ "tail", SETTING_FRACTION, FIELD(tail), "50%", "how much of the light trails the dot" }
/* clang-format on */

/* The component that gives this much light, of UINT32_MAX, through a gamma of 2.2. */
static uint16_t undo_gamma(uint32_t light)
{
	/* (2^-i)^(1/2.2), and (1/2 + i/32)^(1/2.2) */
	static const uint16_t octaves[32] = { 65535, 47824, 34899, 25467, 18584, 13562, 9897, 7222,
					      5270,  3846,  2806,  2048,  1494,	 1091,	796,  581,
					      424,   309,   226,   165,	  120,	 88,	64,   47,
					      34,    25,    18,	   13,	  10,	 7,	5,    4 };
	static const uint16_t within[17] = { 47824, 49160, 50454, 51709, 52929, 54116,
					     55272, 56400, 57502, 58579, 59633, 60664,
					     61676, 62667, 63640, 64596, 65535 };
	unsigned octave, i;

	if (light == 0)
		return 0;
	octave = __builtin_clz(light);
	light <<= octave;
	i = light >> 27 & 15;
	return times(octaves[octave],
		     component_mix(within[i], within[i + 1], (uint16_t)(light >> 11)));
}

/* The light of the slot that is so many behind the dot, of UINT32_MAX. */
static uint32_t tail_light(const struct comet *comet, unsigned behind)
{
	uint64_t lost = (uint64_t)behind * comet->fade;
	uint32_t level = lost < UINT32_MAX ? (UINT32_MAX - (uint32_t)lost) >> 16 : 0;

	return times(times(level, level), level) * 0x10001U;
}

static uint32_t light_at(const struct comet *comet, uint32_t dot, uint32_t place)
{
	uint32_t behind = dot >= place ? dot - place : dot + comet->lap * SLOT - place;
	unsigned slot = behind / SLOT, next = slot + 1 < comet->lap ? slot + 1 : 0;
	uint64_t share = smooth((uint16_t)behind);

	return (uint32_t)((tail_light(comet, slot) * (SLOT - share) +
			   tail_light(comet, next) * share) /
			  SLOT);
}

static struct color color_at(const struct comet *comet, uint32_t dot, uint32_t place)
{
	uint32_t light = place == OFF_TRACK ? 0 : light_at(comet, dot, place);

	if (comet->bounces) {
		uint32_t returning = light_at(comet, dot, comet->lap * SLOT - place);

		light = MAX(light, returning);
	}
	return light > 0 ? color_mix(comet->color2, comet->color, undo_gamma(light))
			 : comet->color2;
}

static usec_t comet_render(const void *parameters, const struct canvas *canvas,
			   const struct moment *moment, struct color *pixels)
{
	const struct comet *comet = parameters;
	usec_t time = moment->elapsed % comet->period, next = CONTINUOUS;
	usec_t slot = time * comet->lap / comet->period;
	uint32_t dot = (uint32_t)slot * SLOT;

	/* The segments of digits seldom dim apart, so there the dot jumps. */
	if (canvas->shape == SHAPE_DIGITS)
		next = moment->elapsed - time + ((slot + 1) * comet->period - 1) / comet->lap + 1;
	else
		dot += portion(time * comet->lap % comet->period, comet->period);

	for (unsigned i = 0; i < canvas->n_pixels; i++)
		pixels[i] = color_at(comet, dot, comet->track.places[i]);
	return color_equal(comet->color, comet->color2) ? NEVER : next;
}

static void launch(struct comet *comet, const struct canvas *canvas, enum route route,
		   struct plan *plan)
{
	unsigned slots;

	track_init(&comet->track, plan, canvas, route, comet->reverse);
	slots = comet->track.slots > 1 ? comet->track.slots : BEACON_SLOTS;
	comet->bounces = route != ROUTE_AROUND && comet->track.slots > 1;
	comet->lap = comet->bounces ? 2 * (slots - 1) : slots;
	comet->fade = (uint32_t)ceil(UINT32_MAX / (1 + comet->tail * (slots - 1)));

	if (!color_equal(comet->color, comet->color2))
		plan->motion = canvas->n_pixels > 1 ? MOTION_APART : MOTION_TOGETHER;
	plan->peak = color_max(comet->color, comet->color2);
	plan->period = comet->period;
}

static const struct setting spin_options[] = {
	COMET_OPTIONS,
	PERIOD_OPTION(struct comet, "1.2s", "once round"),
	REVERSE_OPTION(struct comet, "go round the other way"),
	{ 0 },
};

static int spin_prepare(const struct effect *effect, void *parameters, const struct canvas *canvas,
			struct plan *plan, struct error *error)
{
	launch(parameters, canvas, ROUTE_AROUND, plan);
	return 0;
}

const struct effect spin_effect = {
	.name = "spin",
	.help = "a dot with a tail, going round",
	.options = spin_options,
	.size = sizeof(struct comet),
	.prepare = spin_prepare,
	.render = comet_render,
};

static const struct setting scan_options[] = {
	COMET_OPTIONS,
	PERIOD_OPTION(struct comet, "2s", "there and back"),
	REVERSE_OPTION(struct comet, "start from the other end"),
	VERTICAL_OPTION(struct comet),
	{ 0 },
};

static int scan_prepare(const struct effect *effect, void *parameters, const struct canvas *canvas,
			struct plan *plan, struct error *error)
{
	struct comet *comet = parameters;

	launch(comet, canvas, comet->vertical ? ROUTE_UP : ROUTE_ACROSS, plan);
	return 0;
}

const struct effect scan_effect = {
	.name = "scan",
	.help = "a dot with a tail, going to and fro",
	.options = scan_options,
	.size = sizeof(struct comet),
	.prepare = scan_prepare,
	.render = comet_render,
};
