/* SPDX-License-Identifier: MIT */
#include "values/setting.h"

#include <assert.h>
#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "base/name.h"
#include "base/warning.h"
#include "values/color.h"
#include "values/quantity.h"

static const struct {
	char name[12];
	char expected[48];
	size_t size;
} types[] = {
	[SETTING_TEXT] = { "text", "a string", sizeof(char *) },
	[SETTING_NAME] = { "name", "a string", sizeof(char *) },
	[SETTING_SWITCH] = { "switch", "a boolean or a string", sizeof(bool) },
	[SETTING_CHOICE] = { "choice", "a string", sizeof(unsigned) },
	[SETTING_WHOLE] = { "integer", "an integer or a string", sizeof(unsigned) },
	[SETTING_DECIMAL] = { "number", "a number or a string", sizeof(double) },
	[SETTING_FRACTION] = { "fraction", "a double from 0 to 1 or a string", sizeof(double) },
	[SETTING_COLOR] = { "color", "an integer 0xRRGGBB or a string", sizeof(struct color) },
	[SETTING_DURATION] = { "duration", "integer milliseconds or a string", sizeof(usec_t) },
	[SETTING_FREQUENCY] = { "frequency", "a string", sizeof(double) },
	[SETTING_RESISTOR] = { "resistor", "a string", sizeof(double) },
	[SETTING_CURRENT] = { "current", "a string", offsetof(struct current, relative) + 1 },
	[SETTING_BYTES] = { "bytes", "an array of bytes or a string", sizeof(void *) },
	[SETTING_DURATIONS] = { "durations", "an array of integers, an integer or a string",
				sizeof(void *) },
	[SETTING_INDICES] = { "text", "an array of integers, an integer or a string",
			      sizeof(void *) },
};

const char *setting_type_name(enum setting_type type)
{
	return types[type].name;
}

static struct short_text format_number(enum setting_type type, double number)
{
	struct short_text out;

	if (type == SETTING_DURATION)
		return format_duration((usec_t)number);
	if (type == SETTING_FREQUENCY)
		return format_frequency(number);
	if (type == SETTING_FRACTION)
		snprintf(out.text, sizeof(out.text), "%g%%", number * 100);
	else
		snprintf(out.text, sizeof(out.text), "%.10g%s", number,
			 type == SETTING_RESISTOR ? " ohm" : "");
	return out;
}

static int check_range(const struct setting *setting, double number, struct error *error)
{
	enum setting_type type = setting->type;
	double max = setting->max > 0		? setting->max
		     : type == SETTING_WHOLE	? UINT_MAX
		     : type == SETTING_DURATION ? (double)LIMIT_DURATION
						: INFINITY;

	if (number >= setting->min && number <= max)
		return 0;
	error_format(error, NULL, "%s is out of range: use %s", format_number(type, number).text,
		     format_number(type, setting->min).text);
	if (isinf(max))
		error_append(error, " or more");
	else
		error_append(error, " to %s", format_number(type, max).text);
	return -EINVAL;
}

static int set_real(const struct setting *setting, const char *text,
		    int (*parse)(const char *, double *, struct error *), double *field,
		    struct error *error)
{
	int r = parse(text, field, error);

	return r < 0 ? r : check_range(setting, *field, error);
}

static int set_whole(const struct setting *setting, const char *text, unsigned *field,
		     struct error *error)
{
	const char *point = strrchr(text, '.');
	bool only_zeros = point && point > text && !point[1 + strspn(point + 1, "0")];
	CLEANUP(freep) char *digits = only_zeros ? xstrndup(text, (size_t)(point - text)) : NULL;
	uint64_t number;
	int r = parse_whole(digits ? digits : text, &number, error);

	if (r < 0)
		return r;
	*field = (unsigned)number;
	return check_range(setting, (double)number, error);
}

static int set_duration(const struct setting *setting, const char *text, usec_t *field,
			struct error *error)
{
	int r = setting->takes_rate ? parse_period(text, field, error)
				    : parse_duration(text, field, error);

	if (r < 0)
		return r;
	/* Nobody means seconds for a setting whose maximum is one second or less. */
	if (setting->max == 0 || setting->max > SEC)
		warn_if_seconds(setting->name, text);
	return check_range(setting, (double)*field, error);
}

static int set_choice(const struct setting *setting, const char *text, unsigned *field,
		      struct error *error)
{
	struct spelling spelling = { .word = text };

	for (unsigned i = 0; setting->choices[i]; i++) {
		if (name_equal(text, setting->choices[i])) {
			*field = i;
			return 0;
		}
	}
	for (unsigned i = 0; setting->choices[i]; i++)
		spelling_offer(&spelling, setting->choices[i]);
	return spelling_fail(&spelling, "value", error);
}

static int set_fraction(const struct setting *setting, const char *text, double *field,
			struct error *error)
{
	int r;

	for (int i = 0; setting->choices && setting->choices[i]; i++) {
		if (name_equal(text, setting->choices[i])) {
			*field = -1 - i;
			return 0;
		}
	}
	r = set_real(setting, text, parse_fraction, field, error);
	for (int i = 0; r < 0 && setting->choices && setting->choices[i]; i++)
		error_append(error, i == 0 ? "; or use %s" : " or %s", setting->choices[i]);
	return r;
}

static int set_from_text(const struct setting *setting, const char *text, void *field,
			 struct error *error)
{
	switch (setting->type) {
	case SETTING_TEXT:
		*(const char **)field = text;
		if (setting->max > 0 && (double)strlen(text) > setting->max)
			return error_set(error, -E2BIG, "%zu bytes are over the limit of %g",
					 strlen(text), setting->max);
		return 0;
	case SETTING_NAME:
		*(const char **)field = text;
		return name_check(text, error);
	case SETTING_SWITCH:
		return parse_switch(text, field, error);
	case SETTING_CHOICE:
		return set_choice(setting, text, field, error);
	case SETTING_WHOLE:
		return set_whole(setting, text, field, error);
	case SETTING_DECIMAL:
		return set_real(setting, text, setting->angle ? parse_angle : parse_decimal, field,
				error);
	case SETTING_FRACTION:
		return set_fraction(setting, text, field, error);
	case SETTING_COLOR:
		return setting->transparent ? parse_color_or_transparent(text, field, error)
					    : parse_color(text, field, error);
	case SETTING_DURATION:
		return set_duration(setting, text, field, error);
	case SETTING_FREQUENCY:
		return set_real(setting, text, parse_frequency, field, error);
	case SETTING_RESISTOR:
		return set_real(setting, text, parse_resistor, field, error);
	case SETTING_CURRENT:
		return parse_current(text, field, error);
	case SETTING_BYTES:
	case SETTING_DURATIONS:
	case SETTING_INDICES:
		break;
	}
	return 0;
}

#define BIT(type) (1U << (type))
#define REAL_TYPES (BIT(SETTING_DECIMAL) | BIT(SETTING_FRACTION))
#define INTEGER_TYPES \
	(REAL_TYPES | BIT(SETTING_SWITCH) | BIT(SETTING_CHOICE) | BIT(SETTING_WHOLE) | \
	 BIT(SETTING_DURATION))

#define LIST_TYPES (BIT(SETTING_BYTES) | BIT(SETTING_DURATIONS) | BIT(SETTING_INDICES))

static int refuse_type(enum setting_type type, struct error *error)
{
	return error_set(error, -EINVAL, "expected %s", types[type].expected);
}

static int check_list(enum setting_type type, const struct value *value, struct error *error)
{
	int64_t whole;

	if (value->type == VALUE_TEXT || value->type == VALUE_BYTES ||
	    (type != SETTING_BYTES && value->type == VALUE_UINTS))
		return 0;
	if (type == SETTING_BYTES || !value_get_whole(value, &whole))
		return refuse_type(type, error);
	if (whole < 0 || whole > UINT32_MAX)
		return error_set(error, -EINVAL, "%" PRId64 " is out of range", whole);
	return 0;
}

static int set_from_real(const struct setting *setting, double real, double *field,
			 struct error *error)
{
	if (!isfinite(real) ||
	    (setting->type == SETTING_FRACTION && !fraction_from_real(real, &real)))
		return refuse_type(setting->type, error);
	*field = real;
	return check_range(setting, real, error);
}

static int set_from_whole(const struct setting *setting, int64_t whole, void *field,
			  struct error *error)
{
	char digits[24];

	if (setting->type == SETTING_COLOR && whole >= 0 && whole <= 0xffffff) {
		*(struct color *)field = color_from_rgb24((uint32_t)whole);
		return 0;
	}
	if (!(BIT(setting->type) & INTEGER_TYPES))
		return refuse_type(setting->type, error);
	snprintf(digits, sizeof(digits), "%" PRId64, whole);
	return set_from_text(setting, digits, field, error);
}

static int set(const struct setting *setting, const struct value *value, void *field,
	       struct error *error)
{
	enum setting_type type = setting->type;
	int64_t whole;

	if (BIT(type) & LIST_TYPES) {
		*(const struct value **)field = value;
		return check_list(type, value, error);
	}
	if (value->type == VALUE_TEXT)
		return set_from_text(setting, value->text, field, error);
	if (value->type == VALUE_BOOL && type == SETTING_SWITCH) {
		*(bool *)field = value->boolean;
		return 0;
	}
	if (value->type == VALUE_REAL && (BIT(type) & REAL_TYPES))
		return set_from_real(setting, value->real, field, error);
	if (value_get_whole(value, &whole))
		return set_from_whole(setting, whole, field, error);
	return refuse_type(type, error);
}

bool setting_accepts(const struct setting *setting, const char *text)
{
	CLEANUP(freep) void *field = xcalloc(1, sizeof(struct current));
	CLEANUP(warnings_finish) struct warnings dropped;
	struct error unused;

	warnings_start(&dropped);
	return set_from_text(setting, text, field, &unused) == 0;
}

const struct setting *settings_find(const struct setting *table, const char *name)
{
	for (; table && table->name; table++)
		if (key_equal(table->name, name))
			return table;
	return NULL;
}

static int check_known(const struct setting_group *groups, size_t n_groups, const char *key,
		       const char *what, struct error *error)
{
	struct spelling spelling = { .word = key };
	int r;

	for (size_t i = 0; i < n_groups; i++)
		if (settings_find(groups[i].table, key))
			return 0;

	for (size_t i = 0; i < n_groups; i++)
		for (const struct setting *s = groups[i].table; s && s->name; s++)
			spelling_offer(&spelling, s->name);
	r = spelling_fail(&spelling, what, error);
	error_name_key(error, key);
	return r;
}

/* Every layer needs the same few fallbacks, so the latest are kept as they were parsed. */
static int set_fallback(const struct setting *setting, void *field, struct error *error)
{
	static _Thread_local struct parsed_fallback {
		const struct setting *setting;
		uint64_t bytes[2];
	} kept[64];
	struct parsed_fallback *slot =
		&kept[(uintptr_t)setting / sizeof(*setting) % ARRAY_SIZE(kept)];
	int r;

	static_assert(sizeof(struct current) <= sizeof(slot->bytes), "the largest field fits");
	if (slot->setting == setting) {
		memcpy(field, slot->bytes, types[setting->type].size);
		return 0;
	}
	r = set_from_text(setting, setting->fallback, field, error);
	if (r == 0) {
		slot->setting = setting;
		memcpy(slot->bytes, field, types[setting->type].size);
	}
	return r;
}

static int apply_one(const struct setting *setting, void *fields, const struct args *args,
		     struct error *error)
{
	const struct value *value = args_get(args, setting->name);
	void *field = (char *)fields + setting->offset;
	int r = 0;

	if (value && value->type == VALUE_TEXT)
		warn_if_curly(setting->name, value->text);
	if (value)
		r = set(setting, value, field, error);
	else if (setting->required)
		return error_set(error, -EINVAL, "'%s' is missing%s%s", setting->name,
				 setting->help ? ": " : "", setting->help ? setting->help : "");
	else if (setting->fallback)
		r = set_fallback(setting, field, error);
	return r < 0 ? error_wrap_key(error, r, setting->name) : 0;
}

int settings_apply(const struct setting_group *groups, size_t n_groups, const struct args *args,
		   const char *what, struct error *error)
{
	int r = 0;

	for (size_t i = 0; r == 0 && i < args->count; i++)
		r = check_known(groups, n_groups, args->items[i].key, what, error);
	for (size_t i = 0; i < n_groups; i++)
		for (const struct setting *s = groups[i].table; r == 0 && s && s->name; s++)
			r = apply_one(s, groups[i].fields, args, error);
	return r;
}

bool setting_equal(const struct setting *setting, const void *fields_a, const void *fields_b)
{
	const void *a = (const char *)fields_a + setting->offset;
	const void *b = (const char *)fields_b + setting->offset;

	if (BIT(setting->type) & LIST_TYPES)
		return value_equal(*(const struct value *const *)a,
				   *(const struct value *const *)b);
	if (setting->type == SETTING_TEXT || setting->type == SETTING_NAME) {
		const char *x = *(const char *const *)a, *y = *(const char *const *)b;

		return x && y ? strcmp(x, y) == 0 : x == y;
	}
	return memcmp(a, b, types[setting->type].size) == 0;
}

bool setting_get(const struct setting *setting, const void *fields, struct value *ret)
{
	const void *field = (const char *)fields + setting->offset;

	*ret = (struct value){ .type = VALUE_INTEGER };
	switch (setting->type) {
	case SETTING_TEXT:
	case SETTING_NAME:
		*ret = TEXT_VALUE(*(const char *const *)field);
		return ret->text != NULL;
	case SETTING_CHOICE:
		*ret = TEXT_VALUE(setting->choices[*(const unsigned *)field]);
		return true;
	case SETTING_SWITCH:
		*ret = (struct value){ .type = VALUE_BOOL, .boolean = *(const bool *)field };
		return true;
	case SETTING_WHOLE:
		ret->integer = *(const unsigned *)field;
		return true;
	case SETTING_COLOR:
		ret->integer = color_to_rgb24(*(const struct color *)field);
		if (color_equal(*(const struct color *)field, COLOR_TRANSPARENT))
			*ret = TEXT_VALUE("transparent");
		return true;
	case SETTING_DURATION:
		ret->integer = (int64_t)(*(const usec_t *)field / MSEC);
		return true;
	case SETTING_DECIMAL:
	case SETTING_FRACTION:
	case SETTING_FREQUENCY:
	case SETTING_RESISTOR:
		*ret = (struct value){ .type = VALUE_REAL, .real = *(const double *)field };
		if (setting->choices && ret->real < 0)
			*ret = TEXT_VALUE(setting->choices[(int)-ret->real - 1]);
		return true;
	case SETTING_INDICES:
		if (!*(const struct value *const *)field)
			return false;
		*ret = **(const struct value *const *)field;
		return ret->type == VALUE_TEXT;
	case SETTING_CURRENT:
	case SETTING_BYTES:
	case SETTING_DURATIONS:
		break;
	}
	return false;
}

char *setting_format(const struct setting *setting, const void *fields)
{
	const void *field = (const char *)fields + setting->offset;
	struct value value;

	if (!setting_get(setting, fields, &value))
		return NULL;
	if (value.type == VALUE_TEXT)
		return xstrdup(value.text);
	if (value.type == VALUE_BOOL)
		return xstrdup(value.boolean ? "yes" : "no");
	if (value.type == VALUE_REAL)
		return xstrdup(format_number(setting->type, value.real).text);
	if (setting->type == SETTING_COLOR)
		return xasprintf("#%06" PRIx64, (uint64_t)value.integer);
	if (setting->type == SETTING_DURATION)
		return xstrdup(format_duration(*(const usec_t *)field).text);
	return xasprintf("%" PRId64, value.integer);
}
