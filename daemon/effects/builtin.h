/* SPDX-License-Identifier: MIT */
/* The built-in effects, and what they share. Private to this folder. */
#pragma once

#include "base/memory.h"
#include "effects/effect.h"

extern const struct effect solid_effect, blink_effect, breathe_effect, rainbow_effect, spin_effect,
	scan_effect, heartbeat_effect, candle_effect, progress_effect, text_effect, clock_effect,
	frames_effect, gradient_effect, dim_effect;

/* No period or step is shorter, so none is ever zero. */
#define SHORTEST_STEP MSEC

/* For prepare(): like NEW(), but the animation owns the memory. */
#define PLAN_NEW(plan, type, count) (*APPEND((plan)->blocks, (plan)->n_blocks) = NEW(type, count))

/* Rows for the options that most effects have, each in a field of the option's name. */
/* clang-format off */
#define COLOR_OPTION(type, help) { "color", SETTING_COLOR, offsetof(type, color), "white", help }
#define COLOR2_OPTION(type, help) \
	{ "color2", SETTING_COLOR, offsetof(type, color2), "off", help, .transparent = true }
#define PERIOD_OPTION(type, fallback, help) \
	{ "period", SETTING_DURATION, offsetof(type, period), fallback, help, SHORTEST_STEP }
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

/* From 0 to COLOR_MAX like its argument, but starting and ending at rest. */
static inline uint16_t smooth(uint16_t x)
{
	return (uint16_t)((uint64_t)((uint32_t)x * x) * (0x30000 - 2 * x) >> 32);
}

/* A product of two fractions of COLOR_MAX, without a division. Exact at 0 and at COLOR_MAX. */
static inline uint16_t times(uint16_t a, uint16_t b)
{
	return (uint16_t)(a * (b + 1U) >> 16);
}

/* `color` seen through a filter. White leaves it as it is. */
static inline struct color tint(struct color color, struct color filter)
{
	return (struct color){ times(color.r, filter.r), times(color.g, filter.g),
			       times(color.b, filter.b) };
}
