/* SPDX-License-Identifier: MIT */
/* Finds each {NAME} in an option, and puts an example or a reading in its place. */
#include "config/template.h"

#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "base/warning.h"
#include "effects/animation.h"
#include "values/quantity.h"

#define UNKNOWN_TEXT "--"

/* The state of one option's value while readings are put into it. */
struct filling {
	const char *rest;
	char *text; /* so far */
	size_t length, room;
	char *name; /* of the sensor that was last found */
};

static void filling_finish(struct filling *filling)
{
	free(filling->text);
	free(filling->name);
}

static void append(struct filling *filling, const char *text, size_t length)
{
	if (filling->length + length >= filling->room) {
		filling->room = 2 * (filling->length + length) + 16;
		filling->text = xrealloc(filling->text, filling->room);
	}
	memcpy(filling->text + filling->length, text, length);
	filling->length += length;
	filling->text[filling->length] = '\0';
}

/* In the format of a clock, a percent sign must be doubled to stay one. */
static void append_reading(struct filling *filling, const char *key, const char *text)
{
	for (const char *sign; name_equal(key, "format") && (sign = strchr(text, '%'));
	     text = sign + 1) {
		append(filling, text, (size_t)(sign + 1 - text));
		append(filling, "%", 1);
	}
	append(filling, text, strlen(text));
}

/* Copies the text up to the next {NAME}, with one brace for {{. False at the end. */
static bool next_name(struct filling *filling)
{
	for (;;) {
		const char *open = strchrnul(filling->rest, '{');
		const char *close = *open ? open + 1 + strcspn(open + 1, "{}") : open;
		bool is_name = *close == '}' && close > open + 1;

		append(filling, filling->rest,
		       (size_t)(open - filling->rest) + (*open && !is_name));
		if (!*open)
			return false;
		filling->rest = is_name ? close + 1 : open + 1 + (open[1] == '{');
		if (is_name) {
			free(filling->name);
			filling->name = xstrndup(open + 1, (size_t)(close - open - 1));
			return true;
		}
	}
}

static bool has_braces(const struct arg *arg)
{
	return arg->value.type == VALUE_TEXT && strchr(arg->value.text, '{');
}

static const struct setting *find_option(const struct effect *effect, const char *key)
{
	const struct setting *option = effect->options ? settings_find(effect->options, key) : NULL;

	return option ? option : settings_find(layer_settings, key);
}

/* Whether people read the option's value, as against a parser. */
static bool is_text(const struct effect *effect, const char *key)
{
	return (name_equal(key, "text") || name_equal(key, "format")) && find_option(effect, key);
}

static const char *example_of(enum reading_type type)
{
	static const char examples[READING_ANY + 1][8] = {
		[READING_FRACTION] = "50%", [READING_SWITCH] = "yes",  [READING_TEMPERATURE] = "41",
		[READING_COLOR] = "white",  [READING_DURATION] = "1s",
	};

	return *examples[type] ? examples[type] : "1";
}

/* The nth of the values that a sensor is known to be able to have, or NULL past the last. */
static const char *candidate(const struct sensor_spec *spec, size_t n)
{
	const struct variable_spec *variable = spec->variable;

	if (variable && variable->choices) {
		for (size_t i = 0; i < n; i++)
			if (!variable->choices[i])
				return NULL;
		return variable->choices[n];
	}
	if (variable) {
		const char *known[] = { variable->fallback, variable->max, variable->min };

		for (size_t i = 0; i < ARRAY_SIZE(known); i++)
			if (known[i] && n-- == 0)
				return known[i];
	}
	return n == 0 ? example_of(spec->type) : NULL;
}

/* The option with each sensor's nth candidate, for the caller to free. NULL if none has that many.
 */
static char *fill_candidates(const struct arg *arg, const struct sensor_list *sensors, size_t n)
{
	CLEANUP(filling_finish) struct filling filling = { arg->value.text };
	bool any = n == 0;

	while (next_name(&filling)) {
		const struct sensor_spec *spec =
			&sensors->specs[sensor_list_find(sensors, filling.name, NULL)];
		const char *text = candidate(spec, n);

		any |= text != NULL;
		append_reading(&filling, arg->key, text ? text : candidate(spec, 0));
	}
	return any ? TAKE(filling.text) : NULL;
}

/* A scene may use a variable only while it has certain values, so one that fits is enough. */
static char *find_example(const struct setting *option, const struct arg *arg,
			  const struct sensor_list *sensors)
{
	char *text;

	for (size_t n = 0; option && (text = fill_candidates(arg, sensors, n)); n++) {
		if (setting_accepts(option, text))
			return text;
		free(text);
	}
	return fill_candidates(arg, sensors, 0);
}

static int refuse_sensor(const struct arg *arg, const char *name, struct error *error)
{
	return error_set(error, -EINVAL,
			 "%s: {%s} stands for a reading only in a scene that has a condition; add "
			 "'when = always'",
			 arg->key, name);
}

/* Returns 1 if the readings cannot be foreseen: a file or a text may hold a colour or a duration.
 */
static int use_names(const struct arg *arg, bool has_condition, struct sensor_list *sensors,
		     struct sensor_set *named, struct error *error)
{
	CLEANUP(filling_finish) struct filling filling = { arg->value.text };
	bool unforeseeable = false;

	while (next_name(&filling)) {
		int index =
			has_condition ? 0 : sensor_list_find_variable(sensors, filling.name, error);
		const struct sensor_spec *spec;

		if (index < 0 && sensor_list_knows(sensors, filling.name))
			return refuse_sensor(arg, filling.name, error);
		if (index >= 0)
			index = sensor_list_use(sensors, filling.name, error);
		if (index < 0)
			return error_wrap(error, index, "%s", arg->key);
		spec = &sensors->specs[index];
		if (spec->type == READING_TIME)
			return error_set(error, -EINVAL,
					 "to show the time, play the effect 'clock'");
		if (name_equal(arg->key, "name") || name_equal(arg->key, "priority") ||
		    name_equal(arg->key, "persist") || name_equal(arg->key, "bind"))
			return error_set(error, -EINVAL, "'%s' cannot follow a %s", arg->key,
					 spec->variable ? "variable" : "sensor");
		sensor_set_add(named, (size_t)index);
		unforeseeable |= spec->type == READING_ANY || spec->type == READING_TEXT;
	}
	return unforeseeable;
}

static bool names_variable(const struct args *args, const struct sensor_list *sensors)
{
	FOREACH(arg, args->items, args->count) {
		CLEANUP(filling_finish)
		struct filling filling = { has_braces(arg) ? arg->value.text : "" };

		while (next_name(&filling))
			if (sensor_list_find_variable(sensors, filling.name, NULL) >= 0)
				return true;
	}
	return false;
}

/* Where braces are plain text, a name in them earns a warning in text, and elsewhere an error. */
static int check_plain(const struct effect *effect, const struct args *args,
		       const struct sensor_list *sensors, struct error *error)
{
	FOREACH(arg, args->items, args->count) {
		CLEANUP(filling_finish)
		struct filling filling = { has_braces(arg) ? arg->value.text : "" };
		const struct setting *option = *filling.rest ? find_option(effect, arg->key) : NULL;

		while (option && next_name(&filling)) {
			if (sensor_list_knows(sensors, filling.name)) {
				refuse_sensor(arg, filling.name, error);
			} else if (sensors->n_variables > 0) {
				sensor_list_find_variable(sensors, filling.name, error);
				error_prepend(error, "%s", arg->key);
			} else {
				continue;
			}
			if (option->type != SETTING_TEXT)
				return -EINVAL;
			warn_key(arg->key, "%s", error->message);
			break;
		}
	}
	return 0;
}

int template_check(const struct effect *effect, struct args *args, bool has_condition,
		   struct sensor_list *sensors, struct sensor_set *named, struct args **ret,
		   struct error *error)
{
	CLEANUP(args_unrefp) struct args *examples = args_new();

	if (!has_condition && !names_variable(args, sensors)) {
		*ret = args_ref(args);
		return check_plain(effect, args, sensors, error);
	}
	FOREACH(arg, args->items, args->count) {
		const struct setting *option = find_option(effect, arg->key);
		int r = has_braces(arg) ? use_names(arg, has_condition, sensors, named, error) : 0;
		CLEANUP(freep) char *example = NULL;

		if (r < 0)
			return r;
		/* Without a reading, all that can be checked is the option's name. */
		if (r > 0 && option && !is_text(effect, arg->key))
			continue;
		example = has_braces(arg) ? find_example(option, arg, sensors) : NULL;
		args_set(examples, arg->key, example ? TEXT_VALUE(example) : arg->value);
	}
	*ret = TAKE(examples);
	return 0;
}

/* A reading for a parser. Its text, which people read, may be rounded. */
static void append_exactly(struct filling *filling, const struct sensor_spec *spec,
			   const struct reading *reading)
{
	struct short_text exact;
	const char *text = reading->text;

	if (reading->type == READING_FRACTION && !reading->exact) {
		snprintf(exact.text, sizeof(exact.text), "%g%%",
			 nearest(reading->number * 1e4) / 100);
		text = exact.text;
	} else if (*filling->rest == '%' && (reading->number < 0 || reading->number > 100)) {
		text = reading->number < 0 ? "0" : "100";
	} else if (reading->type == READING_NUMBER && spec->has_decimals) {
		exact = format_decimal(reading->number);
		text = exact.text;
	}
	append(filling, text, strlen(text));
}

static bool fill_option(const struct effect *effect, const struct arg *arg,
			const struct sensor_list *sensors, const struct reading *readings,
			struct args *filled, bool *gone)
{
	CLEANUP(filling_finish) struct filling filling = { arg->value.text };
	bool as_text = is_text(effect, arg->key), complete = true;

	while (next_name(&filling)) {
		int index = sensor_list_find(sensors, filling.name, NULL);
		const struct reading *reading = &readings[index];

		if (as_text) {
			append_reading(&filling, arg->key, reading_text(reading, UNKNOWN_TEXT));
		} else if (reading->state == READING_KNOWN) {
			append_exactly(&filling, &sensors->specs[index], reading);
		} else {
			complete = false;
			*gone |= sensors->specs[index].variable != NULL;
		}
	}
	args_set(filled, arg->key, TEXT_VALUE(filling.text));
	return complete;
}

struct args *template_fill(const struct effect *effect, struct args *args,
			   const struct sensor_list *sensors, const struct reading *readings,
			   bool *gone)
{
	CLEANUP(args_unrefp) struct args *filled = args_new();
	bool complete = true;

	FOREACH(arg, args->items, args->count) {
		if (has_braces(arg))
			complete &= fill_option(effect, arg, sensors, readings, filled, gone);
		else
			args_set(filled, arg->key, arg->value);
	}
	return complete ? TAKE(filled) : NULL;
}

bool template_follows(const struct args *args, const char *key, const struct sensor_list *sensors,
		      const struct sensor_set *set)
{
	const struct value *value = args_get(args, key);
	CLEANUP(filling_finish)
	struct filling filling = { value && value->type == VALUE_TEXT ? value->text : "" };

	while (next_name(&filling)) {
		int index = sensor_list_find(sensors, filling.name, NULL);

		if (index >= 0 && sensor_set_has(set, (size_t)index))
			return true;
	}
	return false;
}
