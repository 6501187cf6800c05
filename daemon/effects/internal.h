/* SPDX-License-Identifier: MIT */
/* Private to this directory: the built-in effects, and the helpers that they share. */
#pragma once

#include "base/memory.h"
#include "effects/effect.h"

extern const struct effect solid_effect, blink_effect, breathe_effect, rainbow_effect, spin_effect,
	scan_effect, heartbeat_effect, candle_effect, progress_effect, text_effect, clock_effect,
	frames_effect, gradient_effect, dim_effect, twinkle_effect, countdown_effect;

/* The lower limit of every period and step, so that effects can divide by them. */
#define SHORTEST_STEP MSEC

/* For prepare(): like NEW(), but the animation owns the memory. */
#define PLAN_NEW(plan, type, count) (*APPEND((plan)->blocks, (plan)->n_blocks) = NEW(type, count))

/* Table rows for common options. `type` must have a field with the name of the option. */
/* clang-format off */
#define COLOR_OPTION(type, help) { "color", SETTING_COLOR, offsetof(type, color), "white", help }
#define COLOR2_OPTION(type, help) \
	{ "color2", SETTING_COLOR, offsetof(type, color2), "off", help, .transparent = true }
#define PERIOD_OPTION(type, fallback, help) \
	{ "period", SETTING_DURATION, offsetof(type, period), fallback, help, SHORTEST_STEP, .takes_rate = true }
#define PALETTE_OPTION(type, help) { "palette", SETTING_TEXT, offsetof(type, palette.text), NULL, help }
#define REVERSE_OPTION(type, help) \
	{ "reverse", SETTING_SWITCH, offsetof(type, reverse), "no", help }
#define VERTICAL_OPTION(type) \
	{ "vertical", SETTING_SWITCH, offsetof(type, vertical), "no", \
	  "on a matrix: by rows, from the bottom" }
/* clang-format on */

static inline void fill(const struct canvas *canvas, struct color color, struct color *pixels)
{
	for (unsigned i = 0; i < canvas->n_pixels; i++)
		pixels[i] = color;
}

/* How far `part` is through `whole`, from 0 to COLOR_MAX. */
static inline uint16_t portion(usec_t part, usec_t whole)
{
	return (uint16_t)(part * COLOR_MAX / whole);
}

/* How far `elapsed` is into its period, where 1 << 32 is all of it. */
static inline uint32_t turn(usec_t elapsed, usec_t period)
{
	return (uint32_t)((double)(elapsed % period) / (double)period * 0x1p32);
}

/* An S-shaped curve from 0 to COLOR_MAX, for movement that starts and ends gently. */
static inline uint16_t smooth(uint16_t x)
{
	return (uint16_t)((uint64_t)((uint32_t)x * x) * (0x30000 - 2 * x) >> 32);
}

/* A product of two fractions of COLOR_MAX, without a division. Exact at 0 and at COLOR_MAX. */
static inline uint16_t times(uint16_t a, uint16_t b)
{
	return (uint16_t)(a * (b + 1U) >> 16);
}

/* A hash, which effects use as a random number that is the same whenever it is asked for. */
static inline uint16_t scramble(uint32_t x)
{
	x *= 0x9e3779b1U;
	x = (x ^ x >> 15) * 0x2f6b4a8dU;
	return (uint16_t)((x ^ x >> 13) * 0x9e3779b1U >> 16);
}

/* `color` seen through a filter. A white filter changes nothing. */
static inline struct color tint(struct color color, struct color filter)
{
	return (struct color){ times(color.r, filter.r), times(color.g, filter.g),
			       times(color.b, filter.b) };
}

/* palette.c */

struct palette {
	const char *text; /* the option, or NULL; palette_init() gives it one standard spelling */
	struct color *colors;
	unsigned count;
};

/* Parses the option. If it was not given, the palette has the `n_fallback` colours instead. */
int palette_init(struct palette *palette, struct plan *plan, const struct color *fallback,
		 unsigned n_fallback, struct error *error);
struct color palette_peak(const struct palette *palette);
bool palette_is_only(const struct palette *palette, struct color only);
/* For effect->ignores. */
bool palette_replaces_color(const struct effect *effect, const struct args *args, const char *key);

/*
 * The colour at `place`, from 0 to COLOR_MAX, where the palette is spread over `spans` blends. With
 * as many spans as colours, the last blend leads back to the first colour.
 */
static inline struct color palette_at(const struct palette *palette, unsigned spans, uint16_t place)
{
	uint32_t scaled = (uint32_t)place * spans, index = scaled / COLOR_MAX;

	return color_mix(palette->colors[index % palette->count],
			 palette->colors[(index + 1) % palette->count], scaled % COLOR_MAX);
}

/* track.c: a light's pixels laid along one line, so that a moving effect suits every shape. */

/* A slot is one pixel, column or segment along the track. Places count in 1/SLOT of a slot. */
#define SLOT 0x10000U
#define OFF_TRACK UINT32_MAX

enum route {
	ROUTE_ACROSS,	/* left to right */
	ROUTE_UP,	/* bottom to top on a matrix, else across */
	ROUTE_DIAGONAL, /* from the top left on a matrix, else across */
	ROUTE_AROUND,	/* clockwise from the top; only this route has OFF_TRACK pixels */
};

struct track {
	uint32_t *places; /* for each pixel */
	unsigned slots;
};

void track_init(struct track *track, struct plan *plan, const struct canvas *canvas,
		enum route route, bool reverse);

/* pattern-steps.c: the steps of a pattern, parsed from text such as "red blue 100ms, off 1s". */

enum color_source {
	SOURCE_STEP,
	SOURCE_COLOR, /* the step has the word "color", which stands for the layer's option */
	SOURCE_COLOR2,
};

struct step_color {
	struct color color;
	enum color_source source;
};

struct pattern_step {
	usec_t duration;
	struct step_color *colors;
	size_t n_colors;
};

struct sequence {
	struct pattern_step *steps;
	size_t count;
	usec_t duration;
};

enum color_source color_source_of(const char *word);
/* Fills a zeroed sequence from `text`, which may be NULL. `key` is for messages. */
int sequence_parse(struct sequence *sequence, const char *key, const char *text,
		   struct error *error);
/* Call this also after sequence_parse() has failed. */
void sequence_finish(struct sequence *sequence);
