/* SPDX-License-Identifier: MIT */
/* Parses a colour in each of its spellings. */
#include "values/color.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "values/quantity.h"

#define FULL_CIRCLE 360
#define COLDEST_KELVIN 20000
#define WARMEST_KELVIN 1000

static struct color from_fractions(const double rgb[3])
{
	return (struct color){ component_from_fraction(rgb[0]), component_from_fraction(rgb[1]),
			       component_from_fraction(rgb[2]) };
}

static bool scan_hex(const char *digits, bool short_form, struct color *ret)
{
	size_t length = strspn(digits, "0123456789abcdefABCDEF");
	uint32_t rgb;

	if (digits[length] || !(length == 6 || (short_form && length == 3)))
		return false;
	rgb = (uint32_t)strtoul(digits, NULL, 16);
	if (length == 3)
		rgb = ((rgb & 0xf00) << 8 | (rgb & 0xf0) << 4 | (rgb & 0xf)) * 0x11;
	*ret = color_from_rgb24(rgb);
	return true;
}

/* Reads "a,b,c" and `end` as three fractions: each a percentage, or a part of its `full`. */
static bool scan_triple(const char *text, const char *end, const double full[3], double ret[3])
{
	for (unsigned i = 0; i < 3; i++) {
		if (!scan_decimal(&text, &ret[i]))
			return false;
		ret[i] /= *text == '%' ? 100 : full[i];
		text += *text == '%';
		if (full[i] == FULL_CIRCLE && strncasecmp(text, "deg", 3) == 0)
			text += 3;
		text += strspn(text, " \t");
		text += i < 2 && (*text == ',' || *text == ';');
		if (ret[i] > 1)
			return false;
	}
	return strcmp(text, end) == 0;
}

static int parse_rgb(const char *text, struct color *ret, struct error *error)
{
	double rgb[3];

	if (!scan_triple(text + strlen("rgb("), ")", (const double[]){ 255, 255, 255 }, rgb))
		return error_set(error, -EINVAL,
				 "'%.64s' is not a colour: rgb() takes three numbers from 0 to 255",
				 text);
	*ret = from_fractions(rgb);
	return 0;
}

/* "255,0,0", also in the brackets of a printed tuple or list. "1.0,0.5,0" counts to 1. */
static int parse_triple(const char *text, struct color *ret, struct error *error)
{
	const char *end = *text == '(' ? ")" : *text == '[' ? "]" : "", *first = text + strlen(end);
	double rgb[3];

	if (!(strchr(text, '.') && scan_triple(first, end, (const double[]){ 1, 1, 1 }, rgb)) &&
	    !scan_triple(first, end, (const double[]){ 255, 255, 255 }, rgb))
		return error_set(
			error, -EINVAL,
			"'%.64s' is not a colour: give three numbers from 0 to 255 for red, "
			"green and blue, as in 255,128,0",
			text);
	*ret = from_fractions(rgb);
	return 0;
}

/* hsv() or hsl(). */
static int parse_hue(const char *text, struct color *ret, struct error *error)
{
	bool lightness = tolower((unsigned char)text[2]) == 'l';
	double given[3], rgb[3], chroma, top;

	if (!scan_triple(text + strlen("hsv("), ")", (const double[]){ FULL_CIRCLE, 1, 1 }, given))
		return error_set(
			error, -EINVAL,
			"'%.64s' is not a colour: %.3s() takes a hue from 0 to 360 and two "
			"fractions, as in %.3s(30,100%%,50%%)",
			text, text, text);
	chroma = given[1] * (lightness ? 1 - fabs(2 * given[2] - 1) : given[2]);
	top = given[2] + (lightness ? chroma / 2 : 0);
	for (unsigned i = 0; i < 3; i++) {
		/* How many sixths of the circle lie between the hue and this primary. */
		double away = fabs(remainder(6 * given[0] - 2 * i, 6));

		rgb[i] = top - chroma * CLAMP(away - 1, 0, 1);
	}
	*ret = from_fractions(rgb);
	return 0;
}

/* A black body's colour: Krystek's fit of the Planckian locus, then sRGB's primaries. */
static struct color from_kelvin(double t)
{
	double u = (0.860117757 + 1.54118254e-4 * t + 1.28641212e-7 * t * t) /
		   (1 + 8.42420235e-4 * t + 7.08145163e-7 * t * t);
	double v = (0.317398726 + 4.22806245e-5 * t + 4.20481691e-8 * t * t) /
		   (1 - 2.89741816e-5 * t + 1.61456053e-7 * t * t);
	double x = 1.5 * u / v, z = (4 - u - 10 * v) / (2 * v);
	double rgb[3] = {
		3.2406 * x - 1.5372 - 0.4986 * z,
		-0.9689 * x + 1.8758 + 0.0415 * z,
		0.0557 * x - 0.2040 + 1.0570 * z,
	};
	double top = MAX(MAX(rgb[0], rgb[1]), rgb[2]);

	for (unsigned i = 0; i < 3; i++)
		rgb[i] = pow(MAX(rgb[i], 0) / top, 1 / 2.2);
	return from_fractions(rgb);
}

/* A grey such as "50%", or a temperature such as "2700K". */
static int parse_measured(const char *text, double number, const char *unit, struct color *ret,
			  struct error *error)
{
	if (strcmp(unit, "%") == 0 && number <= 100) {
		*ret = color_scale(COLOR_WHITE, component_from_fraction(number / 100));
		return 0;
	}
	if (strcasecmp(unit, "K") == 0 && number >= WARMEST_KELVIN && number <= COLDEST_KELVIN) {
		*ret = from_kelvin(number);
		return 0;
	}
	return error_set(
		error, -EINVAL,
		"'%.64s' is not a colour: use six hex digits, a grey from 0%% to 100%% or a "
		"temperature from %dK to %dK",
		text, WARMEST_KELVIN, COLDEST_KELVIN);
}

int parse_color(const char *text, struct color *ret, struct error *error)
{
	const char *unit = text;
	double number;

	if (isalpha((unsigned char)*text) && color_find_name(text, ret))
		return 0;
	if (strcasecmp(text, "transparent") == 0)
		return error_set(error, -EINVAL,
				 "'transparent' is only for color2 and a pattern's steps");
	if (!*text)
		return error_set(
			error, -EINVAL,
			"the colour is missing (a shell takes an unquoted # for a comment)");
	if (*text == '#' && !scan_hex(text + 1, true, ret))
		return error_set(error, -EINVAL,
				 "'%.64s' is not a colour: # takes three or six hex digits", text);
	if (*text == '#' || scan_hex(text + (strncasecmp(text, "0x", 2) == 0 ? 2 : 0), false, ret))
		return 0;
	if (isalpha((unsigned char)*text) && scan_hex(text, true, &(struct color){ 0 }))
		return error_set(error, -EINVAL, "'%s' is not a colour: three hex digits need a #",
				 text);
	if (strncasecmp(text, "rgb(", 4) == 0)
		return parse_rgb(text, ret, error);
	if (strncasecmp(text, "hsv(", 4) == 0 || strncasecmp(text, "hsl(", 4) == 0)
		return parse_hue(text, ret, error);
	if (*text == '(' || *text == '[')
		return parse_triple(text, ret, error);
	if (!scan_decimal(&unit, &number))
		return color_from_name(text, ret, error);
	if (!isalpha((unsigned char)*unit) && strpbrk(unit, "0123456789"))
		return parse_triple(text, ret, error);
	return parse_measured(text, number, unit, ret, error);
}

int parse_color_or_transparent(const char *text, struct color *ret, struct error *error)
{
	if (strcasecmp(text, "transparent") != 0)
		return parse_color(text, ret, error);
	*ret = COLOR_TRANSPARENT;
	return 0;
}
