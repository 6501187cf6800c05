/* SPDX-License-Identifier: MIT */
#include "config/template.h"

#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "base/warning.h"
#include "effects/animation.h"

#define UNKNOWN_TEXT "--"

/* One option's value on its way. */
struct filling {
	const char *rest;
	char *text; /* so far */
	char *name; /* of the sensor that was last found */
};

static void filling_finish(struct filling *filling)
{
	free(filling->text);
	free(filling->name);
}

static void append(struct filling *filling, const char *text, size_t length)
{
	CLEANUP(freep) char *before = filling->text;

	filling->text = xasprintf("%s%.*s", before ? before : "", (int)length, text);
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
	return type == READING_FRACTION	     ? "50%"
	       : type == READING_SWITCH	     ? "yes"
	       : type == READING_TEMPERATURE ? "41"
					     : "1";
}

static int check_option(const struct effect *effect, const struct arg *arg,
			struct sensor_list *sensors, uint64_t *named, struct args *examples,
			struct error *error)
{
	CLEANUP(filling_finish) struct filling filling = { arg->value.text };
	bool unforeseeable = false;

	while (next_name(&filling)) {
		int index = sensor_list_use(sensors, filling.name, error);
		enum reading_type type;

		if (index < 0)
			return error_wrap(error, index, "%s", arg->key);
		type = sensors->specs[index].type;
		if (type == READING_TIME)
			return error_set(error, -EINVAL,
					 "to show the time, play the effect 'clock'");
		if (name_equal(arg->key, "name") || name_equal(arg->key, "priority") ||
		    name_equal(arg->key, "persist") || name_equal(arg->key, "bind"))
			return error_set(error, -EINVAL, "'%s' cannot follow a sensor", arg->key);
		*named |= (uint64_t)1 << index;
		unforeseeable |= type == READING_ANY;
		append_reading(&filling, arg->key, example_of(type));
	}
	/* A file may hold a colour or a duration, so all that can be checked is the option's name.
	 */
	if (!unforeseeable || is_text(effect, arg->key) || !find_option(effect, arg->key))
		args_set(examples, arg->key, TEXT_VALUE(filling.text));
	return 0;
}

int template_check(const struct effect *effect, struct args *args, struct sensor_list *sensors,
		   uint64_t *named, struct args **ret, struct error *error)
{
	CLEANUP(args_unrefp) struct args *examples = args_new();

	FOREACH(arg, args->items, args->count) {
		int r = 0;

		if (has_braces(arg))
			r = check_option(effect, arg, sensors, named, examples, error);
		else
			args_set(examples, arg->key, arg->value);
		if (r < 0)
			return r;
	}
	*ret = TAKE(examples);
	return 0;
}

int template_refuse(const struct effect *effect, const struct args *args,
		    const struct sensor_list *sensors, struct error *error)
{
	FOREACH(arg, args->items, args->count) {
		CLEANUP(filling_finish)
		struct filling filling = { has_braces(arg) ? arg->value.text : "" };
		const struct setting *option = *filling.rest ? find_option(effect, arg->key) : NULL;

		while (option && next_name(&filling)) {
			if (!sensor_list_knows(sensors, filling.name))
				continue;
			error_format(error, NULL,
				     "%s: {%s} stands for a reading only in a scene that has a "
				     "condition; add 'when = always'",
				     arg->key, filling.name);
			if (option->type != SETTING_TEXT)
				return -EINVAL;
			warn_key(arg->key, "%s", error->message);
		}
	}
	return 0;
}

static bool fill_option(const struct effect *effect, const struct arg *arg,
			const struct sensor_list *sensors, const struct reading *readings,
			struct args *filled)
{
	CLEANUP(filling_finish) struct filling filling = { arg->value.text };
	bool as_text = is_text(effect, arg->key);

	while (next_name(&filling)) {
		const struct reading *reading =
			&readings[sensor_list_find(sensors, filling.name, NULL)];
		const char *text = reading_text(reading, UNKNOWN_TEXT);
		char exact[32];

		if (!as_text && reading->state != READING_KNOWN)
			return false;
		if (!as_text && reading->type == READING_FRACTION) {
			snprintf(exact, sizeof(exact), "%g%%",
				 nearest(reading->number * 1e4) / 100);
			text = exact;
		} else if (!as_text && *filling.rest == '%') {
			text = reading->number < 0 ? "0" : reading->number > 100 ? "100" : text;
		}
		append_reading(&filling, arg->key, text);
	}
	args_set(filled, arg->key, TEXT_VALUE(filling.text));
	return true;
}

struct args *template_fill(const struct effect *effect, struct args *args,
			   const struct sensor_list *sensors, const struct reading *readings)
{
	CLEANUP(args_unrefp) struct args *filled = NULL;

	FOREACH(arg, args->items, args->count) {
		if (!has_braces(arg))
			continue;
		if (!filled) {
			filled = args_new();
			args_set_all(filled, args);
		}
		if (!fill_option(effect, arg, sensors, readings, filled))
			return NULL;
	}
	return filled ? TAKE(filled) : args_ref(args);
}
