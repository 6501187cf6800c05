/* SPDX-License-Identifier: MIT */
/* The [variable] sections. */
#include "config/internal.h"

#include "base/memory.h"
#include "base/words.h"
#include "values/quantity.h"

static const char *const type_names[] = { "choice", "switch",	"color", "fraction",
					  "number", "duration", "text",	 NULL };
static const enum reading_type types[] = { READING_CHOICE,   READING_SWITCH, READING_COLOR,
					   READING_FRACTION, READING_NUMBER, READING_DURATION,
					   READING_TEXT };

struct variable_keys {
	const char *type, *title, *fallback, *choices, *min, *max;
	bool persist;
};

#define FIELD(name) offsetof(struct variable_keys, name)

static const struct setting variable_settings[] = {
	{ "type", SETTING_TEXT, FIELD(type) },
	{ "default", SETTING_TEXT, FIELD(fallback) },
	{ "choices", SETTING_TEXT, FIELD(choices) },
	{ "min", SETTING_TEXT, FIELD(min) },
	{ "max", SETTING_TEXT, FIELD(max) },
	{ "title", SETTING_TEXT, FIELD(title), .max = LIMIT_SENSOR_FILE_BYTES },
	{ "persist", SETTING_SWITCH, FIELD(persist), "yes" },
	{ 0 },
};

static int find_type(const struct variable_keys *keys, enum reading_type *ret, struct error *error)
{
	struct spelling spelling = { .word = keys->type ? keys->type : "choice" };

	if (!keys->type && !keys->choices)
		return error_set(error, -EINVAL,
				 "give 'choices', or a 'type': switch, color, fraction, number, "
				 "duration or text");
	for (size_t i = 0; type_names[i]; i++) {
		*ret = types[i];
		if (key_equal(spelling.word, type_names[i]))
			return 0;
		spelling_offer(&spelling, type_names[i]);
	}
	spelling_fail(&spelling, "type", error);
	return error_wrap_key(error, -EINVAL, "type");
}

static int check_keys(const struct variable_keys *keys, enum reading_type type, struct error *error)
{
	const char *bound = keys->min ? "min" : keys->max ? "max" : NULL;

	if (type == READING_CHOICE && !keys->choices)
		return error_set_key(
			error, "type",
			"a choice needs 'choices', such as 'choices = plain aurora off'");
	if (keys->choices && (type == READING_SWITCH || type == READING_TEXT))
		return error_set_key(error, "choices",
				     "a %s has no 'choices'; for a list of words, leave 'type' out",
				     reading_type_name(type));
	if (bound && keys->choices)
		return error_set_key(error, bound, "give 'choices' or '%s', but not both", bound);
	if (bound && type != READING_FRACTION && type != READING_NUMBER && type != READING_DURATION)
		return error_set_key(error, bound,
				     "'%s' is for a fraction, a number or a duration, not a %s",
				     bound, reading_type_name(type));
	return 0;
}

/* Checks a value against what the variable allows so far, and keeps it as clients get it. */
static int take_value(const struct sensor_spec *spec, const char *key, const char *text, char **ret,
		      struct error *error)
{
	struct reading reading;
	int r = text ? variable_parse(spec, text, &reading, error) : 0;

	if (r < 0)
		return error_in_word(error, error_wrap_key(error, r, key), text);
	if (text && spec->type == READING_DURATION)
		warn_if_seconds(key, text);
	*ret = text ? xstrdup(reading.text) : NULL;
	return 0;
}

static int load_choices(const struct sensor_spec *spec, const char *list, struct error *error)
{
	const struct sensor_spec any = { .type = spec->type,
					 .variable = &(struct variable_spec){ 0 } };
	size_t count = word_count(list);
	struct reading same;
	struct word word;

	if (count == 0 || count > LIMIT_CHOICES)
		return error_set_key(error, "choices", "choices: give 1 to %d, not %zu",
				     LIMIT_CHOICES, count);
	spec->variable->choices = NEW(char *, count + 1);
	for (char **next = spec->variable->choices; word_next(&list, &word); next++) {
		if (word.length >= sizeof(word.text))
			return error_set_key(error, "choices",
					     "choices: '%s' is over the limit of %zu bytes",
					     word.text, sizeof(word.text) - 1);
		if (variable_parse(spec, word.text, &same, error) == 0)
			return error_set_key(error, "choices", "choices: '%s' is listed twice",
					     word.text);
		if (take_value(&any, "choices", word.text, next, error) < 0)
			return -EINVAL;
	}
	return 0;
}

/* `default = ""`. For the other types, that is the same as no default. */
static bool has_empty_default(const struct section *section)
{
	FOREACH(entry, section->entries, section->n_entries)
		if (key_equal(entry->key, "default"))
			return true;
	return false;
}

int variable_load(struct config *config, const struct section *section, struct args *args,
		  struct error *error)
{
	enum reading_type type = READING_CHOICE;
	struct variable_keys keys = { 0 };
	const struct sensor_spec *spec;
	int r = settings_apply(&(struct setting_group){ variable_settings, &keys }, 1, args, "key",
			       error);

	if (r == 0)
		r = find_type(&keys, &type, error);
	if (r == 0)
		r = check_keys(&keys, type, error);
	if (r == 0)
		r = sensor_list_add_variable(&config->sensors, section->name, type, error);
	if (r < 0)
		return r;

	spec = &config->sensors.specs[r];
	spec->variable->title = xstrdup(keys.title ? keys.title : section->name);
	spec->variable->persist = keys.persist;
	r = keys.choices ? load_choices(spec, keys.choices, error) : 0;
	if (r == 0)
		r = take_value(spec, "min", keys.min, &spec->variable->min, error);
	if (r == 0)
		r = take_value(spec, "max", keys.max, &spec->variable->max, error);
	if (r == 0 && !keys.fallback && has_empty_default(section))
		keys.fallback = type == READING_TEXT ? "" : NULL;
	return r < 0 ? r
		     : take_value(spec, "default", keys.fallback, &spec->variable->fallback, error);
}
