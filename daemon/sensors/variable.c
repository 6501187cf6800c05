/* SPDX-License-Identifier: MIT */
/* A [variable] section as a sensor: which values it allows. The folder variables/ keeps the value.
 */
#include <math.h>

#include "base/memory.h"
#include "base/words.h"
#include "sensors/internal.h"
#include "values/quantity.h"

const struct sensor_kind variable_sensor = { "variable" };

void variable_spec_free(struct variable_spec *variable)
{
	if (!variable)
		return;
	for (char **choice = variable->choices; choice && *choice; choice++)
		free(*choice);
	free(variable->choices);
	free(variable->title);
	free(variable->fallback);
	free(variable->min);
	free(variable->max);
	free(variable);
}

/* Spaces around a value do not count, unless it is text. A fraction keeps its decimals. */
static int parse(enum reading_type type, const char *text, struct reading *ret, struct error *error)
{
	CLEANUP(freep) char *copy = xstrdup(text);
	int r = reading_parse(type, type == READING_TEXT ? text : trim(copy), ret, error);

	if (r < 0)
		return r;
	if (type == READING_NUMBER && fabs(ret->number) >= 1e15)
		return error_set(error, -EINVAL, "%.64s has more than 15 digits", text);
	if (type == READING_FRACTION) {
		double millionths = nearest(ret->number * 1e6);

		ret->number = millionths / 1e6;
		snprintf(ret->text, sizeof(ret->text), "%s%%",
			 format_decimal(millionths / 1e4).text);
	}
	ret->exact = true;
	return 0;
}

static double number_of(const struct sensor_spec *spec, const char *text)
{
	struct reading reading = { 0 };
	struct error unused;

	parse(spec->type, text, &reading, &unused);
	return reading.number;
}

static int find_choice(const struct sensor_spec *spec, const char *text, struct reading *ret,
		       struct error *error)
{
	bool parsed = parse(spec->type, text, ret, error) == 0;
	struct spelling spelling = { .word = text };

	for (char **choice = spec->variable->choices; parsed && *choice; choice++)
		if (spec->type == READING_CHOICE ? name_equal(*choice, ret->text)
						 : number_of(spec, *choice) == ret->number)
			return parse(spec->type, *choice, ret, error);
	for (char **choice = spec->variable->choices; *choice; choice++)
		spelling_offer(&spelling, *choice);
	return error_set(error, -EINVAL, "'%.64s' is not allowed: choose from %s%s", text,
			 spelling.list, spelling.list_full ? ", ..." : "");
}

int variable_parse(const struct sensor_spec *spec, const char *text, struct reading *ret,
		   struct error *error)
{
	const char *min = spec->variable->min, *max = spec->variable->max;
	int r;

	if (spec->variable->choices)
		return find_choice(spec, text, ret, error);
	r = parse(spec->type, text, ret, error);
	if (r == 0 && ((min && ret->number < number_of(spec, min)) ||
		       (max && ret->number > number_of(spec, max))))
		r = error_set(error, -EINVAL, "%s is out of range", ret->text);
	if (r < 0 && min && max)
		error_append(error, "; use %s to %s", min, max);
	else if (r < 0 && (min || max))
		error_append(error, "; use %s or %s", min ? min : max, min ? "more" : "less");
	return r;
}
