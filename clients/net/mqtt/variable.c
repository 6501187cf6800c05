/* SPDX-License-Identifier: MIT */
/* A variable is a select, a switch, a number or a text, by its type. */
#include <string.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "net/mqtt/bridge.h"
#include "net/mqtt/command.h"
#include "values/quantity.h"

/* Home Assistant takes this state for "unknown", and a select takes it so in any letter case. */
#define UNKNOWN "None"
#define CHOICE_NONE "(none)"
#define MAX_TEXT 255 /* characters, in any state of Home Assistant */

/* Home Assistant's numbers are in this unit, which a command gets back as its suffix. */
static const struct number_type {
	const char *name, *unit;
	double min, max, step; /* a number must have both bounds */
} number_types[] = {
	{ "fraction", "%", 0, 100, 1 },
	{ "duration", "s", 0, (double)LIMIT_DURATION / SEC, 0.001 },
	{ "number", "", -1e9, 1e9, 0.001 },
};

static bool has_type(const struct ledd_variable *variable, const char *type)
{
	return strcmp(ledd_variable_get_type(variable), type) == 0;
}

static bool is_select(const struct ledd_variable *variable)
{
	return ledd_list_size(ledd_variable_get_choices(variable)) > 0;
}

static const struct number_type *find_number_type(const struct ledd_variable *variable)
{
	FOREACH(type, number_types, ARRAY_SIZE(number_types))
		if (has_type(variable, type->name))
			return type;
	return NULL;
}

/* Leaves `ret` as it is if there is no value. */
static bool read_number(const struct ledd_variable *variable, const char *value, double *ret)
{
	struct error error;
	double fraction;
	usec_t duration;
	char *end;

	if (!value)
		return false;
	if (has_type(variable, "fraction") && parse_fraction(value, &fraction, &error) == 0) {
		*ret = nearest(fraction * 1e8) / 1e6;
		return true;
	}
	if (has_type(variable, "duration") && parse_duration(value, &duration, &error) == 0) {
		*ret = (double)duration / SEC;
		return true;
	}
	*ret = strtod(value, &end);
	return end > value;
}

static char *describe_number(const struct ledd_variable *variable, const struct number_type *type,
			     cJSON *config)
{
	double min = type->min, max = type->max, value;
	bool known = read_number(variable, ledd_variable_get_value(variable), &value);

	/* Home Assistant refuses a state that is outside the bounds. */
	if (known) {
		min = MIN(min, value);
		max = MAX(max, value);
	}
	read_number(variable, ledd_variable_get_min(variable), &min);
	read_number(variable, ledd_variable_get_max(variable), &max);
	cJSON_AddNumberToObject(config, "min", min);
	cJSON_AddNumberToObject(config, "max", MAX(max, min + 0.001));
	cJSON_AddNumberToObject(config, "step", type->step);
	cJSON_AddStringToObject(config, "mode", type->step < 1 ? "box" : "slider");
	if (*type->unit)
		cJSON_AddStringToObject(config, "unit_of_measurement", type->unit);
	return known ? xasprintf("%.15g", value) : xstrdup(UNKNOWN);
}

static const char *label_choice(const char *choice)
{
	return name_equal(choice, UNKNOWN) ? CHOICE_NONE : choice;
}

static char *describe_select(const struct ledd_variable *variable, cJSON *config)
{
	const char *value = ledd_variable_get_value(variable), *choice;
	cJSON *options = cJSON_AddArrayToObject(config, "options");

	for (size_t i = 0; (choice = ledd_list_get_string(ledd_variable_get_choices(variable), i));
	     i++)
		json_append_string(options, label_choice(choice));
	return xstrdup(value ? label_choice(value) : UNKNOWN);
}

static char *describe_switch(const char *value)
{
	bool on;

	if (!value || parse_switch(value, &on, &(struct error){ 0 }) < 0)
		return xstrdup(UNKNOWN);
	return xstrdup(on ? "ON" : "OFF");
}

static char *describe_text(const char *value)
{
	const char *start = value ? value : "", *end = start;

	for (unsigned i = 0; *end && i < MAX_TEXT; i++)
		utf8_next(&end);
	return xstrndup(start, (size_t)(end - start));
}

static void publish(struct bridge *bridge, const struct ledd_variable *variable)
{
	const char *name = ledd_variable_get_name(variable), *component;
	const char *title = ledd_variable_get_title(variable);
	const struct number_type *number = find_number_type(variable);
	CLEANUP(freep) char *state = NULL;
	cJSON *config = cJSON_CreateObject();

	if (is_select(variable)) {
		component = "select";
		state = describe_select(variable, config);
	} else if (has_type(variable, "switch")) {
		component = "switch";
		state = describe_switch(ledd_variable_get_value(variable));
	} else if (number) {
		component = "number";
		state = describe_number(variable, number, config);
	} else {
		component = "text";
		state = describe_text(ledd_variable_get_value(variable));
	}
	entity_publish(bridge, entity_add(bridge, &variable_kind, component, name),
		       *title ? title : name, config, state);
}

static void update(struct bridge *bridge, const struct ledd_state *state)
{
	const struct ledd_list *variables = ledd_state_get_variables(state);
	const struct ledd_variable *variable;

	for (size_t i = 0; (variable = ledd_list_get_variable(variables, i)); i++)
		if (names_have(&bridge->config->variables, ledd_variable_get_name(variable)))
			publish(bridge, variable);
}

/* From a payload to the value as a user would type it. ledd checks whether it is allowed. */
static int read_value(const struct ledd_variable *variable, const struct message *message,
		      char **ret, struct error *error)
{
	const struct number_type *number = find_number_type(variable);
	const char *payload = message->payload;
	int r = command_check_text(payload, message->size, error);
	bool on;

	if (r < 0)
		return r;
	if (is_select(variable)) {
		*ret = xstrdup(strcmp(payload, CHOICE_NONE) == 0 ? "none" : payload);
	} else if (has_type(variable, "switch")) {
		r = command_read_switch(payload, message->size, &on, error);
		*ret = r == 0 ? xstrdup(on ? "yes" : "no") : NULL;
	} else if (number && payload[strspn(payload, "-.0123456789")]) {
		r = error_set(error, -EINVAL, "expected a number, not '%.32s'", payload);
	} else {
		*ret = xasprintf("%s%s", payload, number ? number->unit : "");
	}
	return r;
}

static int obey(struct bridge *bridge, struct entity *entity, const struct ledd_state *state,
		const struct message *message, struct error *error)
{
	CLEANUP(freep) char *value = NULL;
	int r = read_value(ledd_state_find_variable(state, entity->name), message, &value, error);

	if (r < 0)
		return r;
	return bridge_check_call(bridge, ledd_set_variable(bridge->link.ledd, entity->name, value),
				 error);
}

const struct entity_kind variable_kind = { "variable", update, obey };
