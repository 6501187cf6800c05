/* SPDX-License-Identifier: MIT */
#include "sensors/spec.h"

#include <string.h>

#include "base/memory.h"
#include "sensors/internal.h"

static const struct sensor_kind *const kinds[] = {
	&battery_sensor,      &charging_sensor, &mains_sensor, &backlight_sensor,   &link_sensor,
	&traffic_sensor,      &disk_sensor,	&cpu_sensor,   &temperature_sensor, &unit_sensor,
	&failed_units_sensor, &time_sensor,	&key_sensor,
};

/* The other words of a condition. */
static const char keywords[][8] = { "always", "not", "and", "or", "in" };

void sensor_spec_finish(struct sensor_spec *spec)
{
	free(spec->name);
	free(spec->argument);
	variable_spec_free(spec->variable);
}

struct sensor_spec sensor_spec_copy(const struct sensor_spec *spec)
{
	struct sensor_spec copy = *spec;

	copy.variable = NULL;
	copy.name = xstrdup(spec->name);
	copy.argument = xstrdup(spec->argument);
	return copy;
}

bool sensor_spec_equal(const struct sensor_spec *a, const struct sensor_spec *b)
{
	return a->kind == b->kind && strcmp(a->name, b->name) == 0 &&
	       strcmp(a->argument, b->argument) == 0 && a->max == b->max && a->scale == b->scale &&
	       a->has_decimals == b->has_decimals && a->decimals == b->decimals;
}

bool sensor_spec_is_quick(const struct sensor_spec *spec)
{
	return spec->kind->pace == PACE_QUICK;
}

int sensor_spec_parse(const struct sensor_spec *spec, const char *text, struct reading *ret,
		      struct error *error)
{
	struct spelling spelling = { .word = text };

	if (spec->type == READING_CHOICE)
		return variable_parse(spec, text, ret, error);
	if (!spec->kind->words)
		return reading_parse(spec->type, text, ret, error);
	for (const char *const *word = spec->kind->words; *word; word++) {
		if (name_equal(text, *word))
			return reading_parse(spec->type, *word, ret, error);
		spelling_offer(&spelling, *word);
	}
	return spelling_fail(&spelling, "state", error);
}

void sensor_list_finish(struct sensor_list *list)
{
	for (size_t i = 0; i < list->count; i++)
		sensor_spec_finish(&list->specs[i]);
	free(list->specs);
	free(list->keys);
}

/* Gives an index into the table, or -1. */
static int find_kind(const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++)
		if (name_equal(name, kinds[i]->name))
			return (int)i;
	return -1;
}

static int add(struct sensor_list *list, const struct sensor_spec *spec, struct error *error)
{
	if (spec->kind != &variable_sensor && list->count - list->n_variables == LIMIT_SENSORS)
		return error_set(error, -E2BIG, "over the limit of %d sensors", LIMIT_SENSORS);
	*APPEND(list->specs, list->count) = sensor_spec_copy(spec);
	return (int)list->count - 1;
}

static int check_own_name(const char *name, struct error *error)
{
	if (find_kind(name) >= 0)
		return error_set(error, -EINVAL, "'%s' is a built-in sensor; choose another name",
				 name);
	for (size_t i = 0; i < ARRAY_SIZE(keywords); i++)
		if (name_equal(name, keywords[i]))
			return error_set(error, -EINVAL,
					 "'%s' has a meaning in conditions; choose another name",
					 name);
	return 0;
}

int sensor_list_add_file(struct sensor_list *list, const char *name, const char *path, double max,
			 usec_t interval, struct error *error)
{
	const struct sensor_spec spec = {
		&file_sensor, (char *)name, (char *)path, max > 0 ? READING_FRACTION : READING_ANY,
		max,	      interval,
	};

	/* A [sensor key] is older than `key:NAME`, and cannot be mistaken for it. */
	if (!name_equal(name, "key") && check_own_name(name, error) < 0)
		return -EINVAL;
	return add(list, &spec, error);
}

/* The kernel's and systemd's names, after the colon, must be spelled exactly. */
static int find(const struct sensor_list *list, const char *name)
{
	const char *argument = strchrnul(name, ':');

	for (size_t i = 0; i < list->count; i++)
		if (name_equal(list->specs[i].name, name) &&
		    strcmp(strchrnul(list->specs[i].name, ':'), argument) == 0)
			return (int)i;
	return -ENOENT;
}

int sensor_list_add_variable(struct sensor_list *list, const char *name, enum reading_type type,
			     struct error *error)
{
	int index;

	if (check_own_name(name, error) < 0)
		return -EINVAL;
	if (find(list, name) >= 0)
		return error_set(error, -EINVAL, "a [sensor] has that name already");
	index = add(list, &(struct sensor_spec){ &variable_sensor, (char *)name, (char *)"", type },
		    error);
	list->specs[index].variable = NEW(struct variable_spec, 1);
	list->n_variables++;
	return index;
}

int sensor_list_find_variable(const struct sensor_list *list, const char *name, struct error *error)
{
	struct spelling spelling = { .word = name };
	int index = find(list, name);

	if (index >= 0 && list->specs[index].variable)
		return index;
	if (!error)
		return -EINVAL;
	if (sensor_list_knows(list, name))
		return error_set(error, -EINVAL, "'%.64s' is a sensor, not a variable", name);
	FOREACH(spec, list->specs, list->count)
		if (spec->variable)
			spelling_offer(&spelling, spec->name);
	return spelling_fail(&spelling, "variable", error);
}

bool sensor_list_knows(const struct sensor_list *list, const char *name)
{
	CLEANUP(freep) char *word = xstrndup(name, strcspn(name, ":"));

	return find(list, name) >= 0 || find_kind(word) >= 0;
}

int sensor_list_find(const struct sensor_list *list, const char *name, struct error *error)
{
	struct spelling spelling = { .word = name };
	int index = find(list, name);

	if (index >= 0 && list->specs[index].used)
		return index;
	if (!error)
		return -EINVAL;
	for (size_t i = 0; i < list->count; i++)
		if (list->specs[i].used)
			spelling_offer(&spelling, list->specs[i].name);
	if (sensor_list_knows(list, name) || spelling.count == 0)
		return error_set(error, -EINVAL, "no scene follows the sensor '%.64s'", name);
	return spelling_fail(&spelling, "sensor", error);
}

static int fail_unknown(const struct sensor_list *list, const char *word, struct error *error)
{
	struct spelling spelling = { .word = word };

	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++)
		spelling_offer(&spelling, kinds[i]->name);
	for (size_t i = 0; i < list->count; i++)
		if (list->specs[i].kind == &file_sensor || list->specs[i].variable)
			spelling_offer(&spelling, list->specs[i].name);
	spelling_offer(&spelling, "always");
	spelling_offer(&spelling, "not");
	return spelling_fail(&spelling, "sensor", error);
}

static int check_argument(const struct sensor_kind *kind, const char *colon, struct error *error)
{
	const char *argument = colon + (*colon == ':');

	if (*colon && !kind->example)
		return error_set(error, -EINVAL, "'%s' takes no name after a colon", kind->name);
	if (!*argument && (*colon || kind->needs_argument))
		return error_set(error, -EINVAL, "'%s' needs a name, as in %s:%s", kind->name,
				 kind->name, kind->example);
	if (strchr(argument, '/') && !(kind == &disk_sensor && disk_is_link(argument)))
		return error_set(
			error, -EINVAL, "'%.64s' is a path; give the name alone, as in %s:%s",
			argument, kind->name,
			strrchr(argument, '/')[1] ? strrchr(argument, '/') + 1 : kind->example);
	if (strlen(argument) > kind->longest_argument)
		return error_set(error, -E2BIG, "'%.64s' is over the limit of %zu bytes", argument,
				 kind->longest_argument);
	for (const char *at = argument; *at; at++)
		if ((unsigned char)*at <= ' ' || (unsigned char)*at > '~' ||
		    strchr("*?[{}\"'", *at) || *argument == '.')
			return error_set(error, -EINVAL, "'%.64s' is not a name such as %s",
					 argument, kind->example);
	return 0;
}

static int add_builtin(struct sensor_list *list, const char *name, struct error *error)
{
	const char *colon = strchrnul(name, ':');
	CLEANUP(freep) char *word = xstrndup(name, (size_t)(colon - name));
	CLEANUP(freep) char *full = NULL;
	const struct sensor_kind *kind;
	int r = find_kind(word);

	if (r < 0)
		return fail_unknown(list, word, error);
	kind = kinds[r];
	r = check_argument(kind, colon, error);
	if (r == 0 && kind == &key_sensor)
		r = key_check(list, colon + 1, error);
	if (r < 0)
		return r;
	full = xasprintf("%s%s", kind->name, colon);
	return add(list, &(struct sensor_spec){ kind, full, (char *)colon + !!*colon, kind->type },
		   error);
}

int sensor_list_use(struct sensor_list *list, const char *name, struct error *error)
{
	int index = find(list, name);

	if (index < 0)
		index = add_builtin(list, name, error);
	if (index >= 0)
		list->specs[index].used = true;
	return index;
}
