/* SPDX-License-Identifier: MIT */
#include "values/quantity.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/name.h"
#include "base/warning.h"

/* Enough for a few sums in single precision. */
#define ROUNDING_ERROR 1e-6

struct unit {
	const char *suffix;
	double factor;
};

static const char *skip_blanks(const char *text)
{
	while (*text == ' ' || *text == '\t')
		text++;
	return text;
}

bool scan_decimal(const char **text, double *ret)
{
	const char *p = skip_blanks(*text);
	double digits = 0, divisor = 1;
	unsigned count = 0;

	for (; isdigit((unsigned char)*p); p++, count++)
		digits = digits * 10 + (*p - '0');
	if (*p == '.') {
		for (p++; isdigit((unsigned char)*p); p++, count++) {
			digits = digits * 10 + (*p - '0');
			divisor *= 10;
		}
	}
	if (count == 0 || count > 100)
		return false;

	*text = skip_blanks(p);
	*ret = digits / divisor;
	return true;
}

/* Reads a number with one of the units, which end at a NULL suffix. */
static bool scan_measure(const char *text, const struct unit *units, double *ret)
{
	double number;

	if (!scan_decimal(&text, &number))
		return false;
	for (; units->suffix; units++) {
		if (name_equal(text, units->suffix)) {
			*ret = number * units->factor;
			return true;
		}
	}
	return false;
}

static int refuse(const char *text, const char *expected, struct error *error)
{
	const char *rest = text;
	double number;

	error_format(error, NULL, "'%.64s' is not %s", text, expected);
	if (scan_decimal(&rest, &number) && rest[0] == ',' && isdigit((unsigned char)rest[1]))
		error_append(error, " (decimals take a point, not a comma)");
	return -EINVAL;
}

int parse_whole(const char *text, uint64_t *ret, struct error *error)
{
	const char *p = text;
	uint64_t number = 0;

	for (; isdigit((unsigned char)*p); p++)
		if (__builtin_mul_overflow(number, 10, &number) ||
		    __builtin_add_overflow(number, *p - '0', &number))
			return error_set(error, -EINVAL, "'%.64s' is too large", text);
	if (p == text || *p)
		return error_set(error, -EINVAL, "'%.64s' is not a whole number from 0 up", text);
	*ret = number;
	return 0;
}

int parse_decimal(const char *text, double *ret, struct error *error)
{
	static const struct unit units[] = { { "", 1 }, { 0 } };

	return scan_measure(text, units, ret) ? 0 : refuse(text, "a number from 0 up", error);
}

int parse_angle(const char *text, double *ret_degrees, struct error *error)
{
	static const struct unit units[] = { { "", 1 }, { "deg", 1 }, { "\u00b0", 1 }, { 0 } };

	if (!scan_measure(text + (*text == '-' || *text == '+'), units, ret_degrees))
		return refuse(text, "an angle in degrees, such as 90 or -22.5", error);
	if (*text == '-')
		*ret_degrees = 0 - *ret_degrees;
	return 0;
}

int parse_switch(const char *text, bool *ret, struct error *error)
{
	static const char words[][6] = { "no", "yes", "false", "true", "off", "on", "0", "1" };

	for (size_t i = 0; i < ARRAY_SIZE(words); i++) {
		if (name_equal(text, words[i])) {
			*ret = i % 2;
			return 0;
		}
	}
	return refuse(text, "a switch: use yes or no (or true, false, on, off, 1, 0)", error);
}

bool fraction_from_real(double real, double *ret)
{
	if (!(real >= -ROUNDING_ERROR && real <= 1 + ROUNDING_ERROR))
		return false;
	*ret = real > 0 ? MIN(real, 1) : 0;
	return true;
}

bool whole_from_real(double real, int64_t *ret)
{
	if (!(fabs(real) < 0x1p63 && fabs(real - nearest(real)) <= ROUNDING_ERROR))
		return false;
	*ret = (int64_t)nearest(real);
	return true;
}

int parse_fraction(const char *text, double *ret, struct error *error)
{
	const char *unit = text;
	double number;

	if (!scan_decimal(&unit, &number) || (*unit && strcmp(unit, "%") != 0))
		return refuse(text, "a fraction such as 40% or 0.4", error);
	if (fraction_from_real(*unit ? number / 100 : number, ret))
		return 0;
	if (*unit)
		return error_set(error, -EINVAL, "%.64s is above 100%%", text);
	return error_set(error, -EINVAL, "%.64s is above 1; for a percentage add %%, as in %g%%",
			 text, MIN(number, 100));
}

/* Takes a unit of time off the front of a string. Returns its microseconds, or 0. */
static double scan_time_unit(const char **text)
{
	static const struct unit units[] = {
		{ "s", 1e6 },	  { "ms", 1e3 },	  { "min", 6e7 },    { "m", 6e7 },
		{ "h", 36e8 },	  { "d", 864e8 },	  { "msec", 1e3 },   { "sec", 1e6 },
		{ "hr", 36e8 },	  { "millisecond", 1e3 }, { "second", 1e6 }, { "minute", 6e7 },
		{ "hour", 36e8 }, { "day", 864e8 },
	};
	const char *word = *text;
	size_t length;

	while (isalpha((unsigned char)**text))
		++*text;
	length = (size_t)(*text - word);
	length -= length > 2 && tolower((unsigned char)word[length - 1]) == 's';
	for (size_t i = 0; i < ARRAY_SIZE(units); i++)
		if (strncasecmp(word, units[i].suffix, length) == 0 && !units[i].suffix[length])
			return units[i].factor;
	return 0;
}

/* Bare milliseconds, or numbers with ever smaller units, as in "1m30s". */
static bool scan_duration(const char *text, double *ret)
{
	double number, larger = INFINITY;

	for (*ret = 0; scan_decimal(&text, &number);) {
		double unit = !*text && isinf(larger) ? 1e3 : scan_time_unit(&text);

		if (unit == 0 || unit >= larger)
			return false;
		*ret += number * unit;
		larger = unit;
	}
	return !*text && !isinf(larger);
}

static int set_duration(const char *text, double usec, usec_t *ret, struct error *error)
{
	if (usec > (double)LIMIT_DURATION)
		return error_set(error, -EINVAL, "%.64s is longer than %s", text,
				 format_duration(LIMIT_DURATION).text);
	*ret = (usec_t)nearest(usec);
	return 0;
}

int parse_duration(const char *text, usec_t *ret, struct error *error)
{
	double usec;

	if (!scan_duration(text, &usec))
		return refuse(text, "a duration such as 250ms, 1.5s, 2min, 1m30s or 1h", error);
	return set_duration(text, usec, ret, error);
}

int parse_period(const char *text, usec_t *ret, struct error *error)
{
	static const struct unit units[] = { { "Hz", 1 }, { "kHz", 1e3 }, { 0 } };
	double number;

	if (scan_duration(text, &number))
		return set_duration(text, number, ret, error);
	if (scan_measure(text, units, &number) && number > 0)
		return set_duration(text, 1e6 / number, ret, error);
	return refuse(text, "a duration such as 250ms, 1.5s or 2min, or a rate such as 2Hz", error);
}

void warn_if_seconds(const char *key, const char *text)
{
	double number;

	/* Under 50 ms lasts only a few frames, and timeouts of 60 or 90 s are common. */
	if (scan_decimal(&text, &number) && !*text && number > 0 &&
	    number < (key_equal(key, "timeout") ? 100 : 50))
		warn_key(key, "%s: %g without a unit is %g ms; for seconds, write %gs", key, number,
			 number, number);
}

int parse_frequency(const char *text, double *ret_hertz, struct error *error)
{
	static const struct unit units[] = {
		{ "", 1 }, { "Hz", 1 }, { "k", 1e3 }, { "kHz", 1e3 }, { "MHz", 1e6 }, { 0 },
	};
	double hertz;

	if (!scan_measure(text, units, &hertz) || hertz < 1e-3)
		return refuse(text, "a frequency such as 500Hz, 22kHz or 4MHz", error);
	*ret_hertz = nearest(hertz * 1e3) / 1e3;
	return 0;
}

static bool is_ohm_sign(const char *text)
{
	return !*text || name_equal(text, "ohm") || name_equal(text, "ohms") ||
	       strcmp(text, "\u03a9") == 0 || strcmp(text, "\u2126") == 0;
}

int parse_resistor(const char *text, double *ret_ohms, struct error *error)
{
	const char *p = text;
	double ohms = 0;

	if (scan_decimal(&p, &ohms) && *p && strchr("kKrR", *p)) {
		double place = tolower((unsigned char)*p++) == 'k' ? 1000 : 1;

		/* In "3k3" the letter stands for the point. */
		for (ohms *= place; isdigit((unsigned char)*p) && !strchr(text, '.'); p++) {
			place /= 10;
			ohms += (*p - '0') * place;
		}
	}
	if (ohms < 1e-3 || !is_ohm_sign(skip_blanks(p)))
		return refuse(text, "a resistor such as 3.3k, 3k3 or 560", error);
	*ret_ohms = nearest(ohms * 1e3) / 1e3;
	return 0;
}

int parse_current(const char *text, struct current *ret, struct error *error)
{
	static const struct unit amps[] = {
		{ "uA", 1e-3 }, { "\u00b5A", 1e-3 }, { "mA", 1 }, { "A", 1e3 }, { 0 },
	};
	static const struct unit percent[] = { { "%", 1 }, { 0 } };
	struct current current = { 0 };

	if (scan_measure(text, percent, &current.value))
		current = (struct current){ current.value / 100, true };
	else
		scan_measure(text, amps, &current.value);
	if (current.value <= 0)
		return refuse(text, "a current above zero, such as 20mA or 50%", error);
	*ret = current;
	return 0;
}

struct short_text format_decimal(double number)
{
	struct short_text out;

	/* Most numbers are whole, and printf() is several times slower with a double. */
	if (fabs(number) < 1e9 && number == (int)number)
		snprintf(out.text, sizeof(out.text), "%d", (int)number);
	else
		snprintf(out.text, sizeof(out.text), "%.15g", number);
	if (strstr(out.text, "e-")) {
		int length = snprintf(out.text, sizeof(out.text), "%.15f", number);

		while (out.text[length - 1] == '0' && out.text[length - 2] != '.')
			out.text[--length] = '\0';
	}
	return out;
}

struct short_text format_duration(usec_t duration)
{
	struct short_text out;

	if (duration > 0 && duration % (3600 * SEC) == 0)
		snprintf(out.text, sizeof(out.text), "%" PRIu64 "h", duration / (3600 * SEC));
	else if (duration > 0 && duration % (60 * SEC) == 0)
		snprintf(out.text, sizeof(out.text), "%" PRIu64 "min", duration / (60 * SEC));
	else if (duration >= SEC)
		snprintf(out.text, sizeof(out.text), "%.15gs", (double)duration / 1e6);
	else
		snprintf(out.text, sizeof(out.text), "%gms", (double)duration / 1e3);
	return out;
}

struct short_text format_frequency(double hertz)
{
	struct short_text out;

	if (hertz >= 1e6)
		snprintf(out.text, sizeof(out.text), "%gMHz", hertz / 1e6);
	else if (hertz >= 1e3)
		snprintf(out.text, sizeof(out.text), "%gkHz", hertz / 1e3);
	else
		snprintf(out.text, sizeof(out.text), "%gHz", hertz);
	return out;
}
