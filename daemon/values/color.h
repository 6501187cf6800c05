/* SPDX-License-Identifier: MIT */
/* Perceptual colour, 16 bits a component. An 8-bit value v is v * 257. */
#pragma once

#include "base/error.h"

#define COLOR_MAX 65535U

struct color {
	uint16_t r, g, b; /* already multiplied by the opacity */
	uint16_t clear;	  /* how much of what is beneath shows through; 0 is opaque */
};

#define COLOR_BLACK ((struct color){ 0, 0, 0 })
#define COLOR_WHITE ((struct color){ COLOR_MAX, COLOR_MAX, COLOR_MAX })
#define COLOR_TRANSPARENT ((struct color){ .clear = COLOR_MAX })

int parse_color(const char *text, struct color *ret, struct error *error);
int parse_color_or_transparent(const char *text, struct color *ret, struct error *error);

/* Finds a colour's name. Spaces, '-' and '_' do not count: "light blue" is "lightblue". */
bool color_find_name(const char *name, struct color *ret);
/* As color_find_name(), but fails with the nearest spelling. */
int color_from_name(const char *name, struct color *ret, struct error *error);

/*
 * The length of the colour that `text` starts with: one word, or more for "rgb(1, 2, 3)",
 * "255, 0, 0" and "light blue". Words that are all colours stay apart, so "orange red" is two.
 */
size_t color_span(const char *text);

/* A lamp of up to three LEDs mixes them. A lamp of more lights only the nearest one. */
#define LAMP_MOST_MIXED 3
#define LAMP_MOST_COLORS 8

/* The index of the LED whose hue is nearest to `wanted`. The LEDs are at full brightness. */
unsigned lamp_nearest(const struct color *leds, unsigned count, struct color wanted);
/*
 * For a lamp of two or three LEDs of any colours: the values that come nearest to the wanted hue,
 * in r, g and b by the order of the LEDs. The highest equals the highest component of `wanted`.
 */
struct color lamp_mix(const struct color *leds, unsigned count, struct color wanted);

static inline uint8_t component_to_byte(uint16_t component)
{
	return (uint8_t)((component + 128U) / 257);
}

/* From `a` at amount 0 to `b` at COLOR_MAX. */
static inline uint16_t component_mix(uint16_t a, uint16_t b, uint16_t amount)
{
	return (uint16_t)((a * (COLOR_MAX - amount) + (uint32_t)b * amount + COLOR_MAX / 2) /
			  COLOR_MAX);
}

static inline uint16_t component_from_fraction(double fraction)
{
	/* NOLINTNEXTLINE(bugprone-incorrect-roundings): never negative */
	return (uint16_t)(fraction * COLOR_MAX + 0.5);
}

static inline struct color color_from_rgb24(uint32_t rgb)
{
	return (struct color){ (rgb >> 16 & 0xff) * 257, (rgb >> 8 & 0xff) * 257,
			       (rgb & 0xff) * 257 };
}

static inline uint32_t color_to_rgb24(struct color c)
{
	return (uint32_t)component_to_byte(c.r) << 16 | (uint32_t)component_to_byte(c.g) << 8 |
	       component_to_byte(c.b);
}

static inline struct color color_mix(struct color a, struct color b, uint16_t amount)
{
	return (struct color){ component_mix(a.r, b.r, amount), component_mix(a.g, b.g, amount),
			       component_mix(a.b, b.b, amount),
			       component_mix(a.clear, b.clear, amount) };
}

static inline struct color color_scale(struct color c, uint16_t amount)
{
	return color_mix(COLOR_BLACK, c, amount);
}

/* The larger of each component. */
static inline struct color color_max(struct color a, struct color b)
{
	return (struct color){ MAX(a.r, b.r), MAX(a.g, b.g), MAX(a.b, b.b), MAX(a.clear, b.clear) };
}

/* What a mono pixel shows. */
static inline uint16_t color_value(struct color c)
{
	return MAX(MAX(c.r, c.g), c.b);
}

static inline bool color_equal(struct color a, struct color b)
{
	return a.r == b.r && a.g == b.g && a.b == b.b && a.clear == b.clear;
}
