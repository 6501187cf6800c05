/* SPDX-License-Identifier: MIT */
#include "sensors/reading.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/name.h"
#include "base/utf8.h"
#include "values/color.h"
#include "values/quantity.h"

struct reading reading_from_number(enum reading_type type, double number)
{
	struct reading reading = { READING_KNOWN, type, number };
	size_t size = sizeof(reading.text);

	if (type == READING_SWITCH)
		snprintf(reading.text, size, "%s", number != 0 ? "yes" : "no");
	else if (type == READING_FRACTION)
		snprintf(reading.text, size, "%lld%%", llround(number * 100));
	else if (type == READING_TEMPERATURE)
		snprintf(reading.text, size, "%.0f", nearest(number));
	else if (type == READING_TIME)
		snprintf(reading.text, size, "%02d:%02d", (int)number / 60, (int)number % 60);
	else
		snprintf(reading.text, size, "%s", format_decimal(number).text);
	return reading;
}

struct reading reading_from_measure(enum reading_type type, double number)
{
	double points = type == READING_FRACTION ? 100 : 1, tenths = nearest(number * points * 10);

	/* 24.48 must not become 24.5, which would show as 25. */
	if (nearest(tenths / 10) != nearest(number * points + copysign(1e-9, number)))
		tenths -= copysign(1, number);
	return reading_from_number(type, tenths / (points * 10));
}

void reading_set_decimals(struct reading *reading, unsigned decimals)
{
	bool percent = reading->type == READING_FRACTION;
	double unit = pow(10, decimals), shown = reading->number * (percent ? 100 : 1);

	/* printf() alone would round 2.5 down, and print -0.04 as -0.0. */
	snprintf(reading->text, sizeof(reading->text), "%.*f%s", (int)decimals,
		 nearest(shown * unit) / unit, percent ? "%" : "");
}

struct reading reading_from_word(const char *word)
{
	struct reading reading = { READING_KNOWN, READING_WORD };

	utf8_copy_printable(reading.text, sizeof(reading.text), word);
	return reading;
}

bool reading_equal(const struct reading *a, const struct reading *b)
{
	return a->state == b->state && a->type == b->type && a->number == b->number &&
	       strcmp(a->text, b->text) == 0;
}

const char *reading_text(const struct reading *reading, const char *otherwise)
{
	return reading->state == READING_KNOWN ? reading->text : otherwise;
}

const char *reading_type_name(enum reading_type type)
{
	static const char names[][16] = {
		"switch",   "fraction", "temperature", "time", "number",	 "color",
		"duration", "word",	"choice",      "text", "number or word",
	};

	return names[type];
}

/* What follows the number, or NULL if the text does not start with one. */
static const char *scan_signed(const char *text, double *ret)
{
	bool negative = *text == '-';

	text += negative || *text == '+';
	if (!scan_decimal(&text, ret))
		return NULL;
	*ret = negative ? 0 - *ret : *ret;
	return text;
}

static int parse_temperature(const char *text, double *ret, struct error *error)
{
	const char *unit = scan_signed(text, ret);

	if (unit && strncmp(unit, "\u00b0", strlen("\u00b0")) == 0)
		unit += strlen("\u00b0");
	if (!unit || (*unit && !name_equal(unit, "C")))
		return error_set(error, -EINVAL,
				 "'%.64s' is not a temperature: give degrees Celsius, such as 70",
				 text);
	if (*ret >= 1000)
		return error_set(
			error, -EINVAL,
			"%.64s is too hot; give degrees Celsius, not thousandths, as in %g", text,
			*ret / 1000);
	return 0;
}

static int parse_time(const char *text, double *ret, struct error *error)
{
	size_t digits = strspn(text, "0123456789");
	const char *rest = text + digits;
	int hour, minute;

	if (digits < 1 || digits > 2 || rest[0] != ':' || !isdigit((unsigned char)rest[1]) ||
	    !isdigit((unsigned char)rest[2]) || rest[3])
		return error_set(error, -EINVAL,
				 "'%.64s' is not a time: write HH:MM with 24 hours, such as 22:00",
				 text);
	hour = digits == 1 ? text[0] - '0' : (text[0] - '0') * 10 + text[1] - '0';
	minute = (rest[1] - '0') * 10 + rest[2] - '0';
	if (minute > 59)
		return error_set(error, -EINVAL, "'%s' is not a time: minutes go from 00 to 59",
				 text);
	if (hour * 60 + minute > MINUTES_A_DAY)
		return error_set(
			error, -EINVAL,
			"'%s' is not a time: hours go from 00 to 23, and a range may cross "
			"midnight; did you mean '%02d:%02d'?",
			text, hour % 24, minute);
	*ret = (hour * 60 + minute) % MINUTES_A_DAY;
	return 0;
}

static int check_length(const char *text, struct error *error)
{
	if (strlen(text) > LIMIT_SENSOR_FILE_BYTES)
		return error_set(error, -E2BIG, "the value is over the limit of %d bytes",
				 LIMIT_SENSOR_FILE_BYTES);
	return 0;
}

/* Keeps every byte. The text must be fit for D-Bus, which carries no Unicode noncharacter. */
static int parse_text(const char *text, struct reading *ret, struct error *error)
{
	for (const char *at = text; *at;) {
		uint32_t character = utf8_next(&at);

		if (character >= 0xfdd0 && !utf8_is_printable(character))
			return error_set(error, -EINVAL, "the text is not valid UTF-8");
	}
	if (check_length(text, error) < 0)
		return -E2BIG;
	*ret = (struct reading){ READING_KNOWN, READING_TEXT };
	memcpy(ret->text, text, strlen(text));
	return 0;
}

/* A colour or a duration keeps its spelling, but bare milliseconds gain their unit. */
static int parse_spelled(enum reading_type type, const char *text, struct reading *ret,
			 struct error *error)
{
	struct color color = COLOR_BLACK;
	usec_t duration = 0;
	int r = check_length(text, error);

	if (r == 0)
		r = type == READING_COLOR ? parse_color(text, &color, error)
					  : parse_duration(text, &duration, error);
	if (r < 0)
		return r;
	if (type == READING_DURATION && !isalpha((unsigned char)text[strlen(text) - 1]))
		*ret = reading_from_word(format_duration(duration).text);
	else
		*ret = reading_from_word(text);
	ret->type = type;
	ret->number = type == READING_COLOR ? color_to_rgb24(color) : (double)duration;
	return 0;
}

int reading_parse(enum reading_type type, const char *text, struct reading *ret,
		  struct error *error)
{
	double number = 0;
	const char *rest = scan_signed(text, &number);
	bool is_number = rest && !*rest, on = false;
	int r = 0;

	switch (type) {
	case READING_SWITCH:
		r = parse_switch(text, &on, error);
		number = on;
		break;
	case READING_FRACTION:
		r = parse_fraction(text, &number, error);
		break;
	case READING_TEMPERATURE:
		r = parse_temperature(text, &number, error);
		break;
	case READING_TIME:
		r = parse_time(text, &number, error);
		break;
	case READING_NUMBER:
		if (!is_number)
			r = error_set(error, -EINVAL, "'%.64s' is not a number", text);
		break;
	case READING_COLOR:
	case READING_DURATION:
		return parse_spelled(type, text, ret, error);
	case READING_TEXT:
		return parse_text(text, ret, error);
	case READING_WORD:
	case READING_CHOICE:
	case READING_ANY:
		if (!*text)
			return error_set(error, -EINVAL, "the value is empty");
		if (check_length(text, error) < 0)
			return -E2BIG;
		/* A number keeps its spelling, so that "007" shows as it was written. */
		*ret = reading_from_word(text);
		if (type == READING_CHOICE)
			ret->type = type;
		if (type == READING_ANY && is_number) {
			ret->type = READING_NUMBER;
			ret->number = number;
		}
		return 0;
	}
	if (r == 0)
		*ret = reading_from_number(type, number);
	return r;
}
