/* SPDX-License-Identifier: MIT */
/* The Manager's members for variables. */
#include "dbus/internal.h"
#include "service/automation.h"

/* An empty string is a value too, so only NULL is left out. */
static int append_string(sd_bus_message *message, const char *key, const char *text)
{
	return text ? message_append_entry(message, key, 's', text) : 0;
}

static int append_variable(sd_bus_message *message, const struct service *service, size_t index)
{
	const struct sensor_spec *spec = &service->config->sensors.specs[index];
	const struct reading *readings = sensors_readings(automation_sensors(service->automation));
	const struct variable_spec *variable = spec->variable;

	TRY(sd_bus_message_open_container(message, 'a', "{sv}"));
	TRY(append_string(message, "name", spec->name));
	TRY(append_string(message, "title", variable->title));
	TRY(append_string(message, "type", reading_type_name(spec->type)));
	TRY(append_string(message, "value", reading_text(&readings[index], NULL)));
	TRY(append_string(message, "default", variable->fallback));
	if (variable->choices)
		TRY(message_append_texts(message, "choices",
					 (const char *const *)variable->choices));
	TRY(append_string(message, "min", variable->min));
	TRY(append_string(message, "max", variable->max));
	if (variables_is_held(service->variables, index))
		TRY(message_append_entry(message, "held", 'b', &(int){ true }));
	return sd_bus_message_close_container(message);
}

int manager_get_variables(PROPERTY_ARGUMENTS)
{
	const struct service *service = userdata;
	const struct sensor_list *list = &service->config->sensors;

	TRY(sd_bus_message_open_container(message, 'a', "a{sv}"));
	for (size_t i = 0; i < list->count; i++)
		if (list->specs[i].variable)
			TRY(append_variable(message, service, i));
	return sd_bus_message_close_container(message);
}

/* The value is NULL for a method that takes none. */
static int read_arguments(sd_bus_message *call, const char **name, const char **value)
{
	*value = NULL;
	TRY(sd_bus_message_read_basic(call, 's', name));
	return sd_bus_message_has_signature(call, "ss")
		       ? sd_bus_message_read_basic(call, 's', value)
		       : 0;
}

int manager_set_variable(sd_bus_message *call, void *userdata, sd_bus_error *bus_error)
{
	const struct service *service = userdata;
	const char *name, *value;
	struct error error;
	int r;

	TRY(read_arguments(call, &name, &value));
	r = variables_set(service->variables, name, value, &error);
	return r < 0 ? message_fail(bus_error, r, &error) : message_done(call);
}

int manager_step_variable(sd_bus_message *call, void *userdata, sd_bus_error *bus_error)
{
	const struct service *service = userdata;
	const char *name, *value;
	struct error error;
	int r;

	TRY(read_arguments(call, &name, &value));
	r = variables_step(service->variables, name, &value, &error);
	return r < 0 ? message_fail(bus_error, r, &error)
		     : sd_bus_reply_method_return(call, "s", value);
}

int manager_hold_variable(sd_bus_message *call, void *userdata, sd_bus_error *bus_error)
{
	const struct service *service = userdata;
	const char *name, *value;
	struct client *client;
	struct error error;
	int r;

	TRY(read_arguments(call, &name, &value));
	r = client_get(call_context.clients, call, value != NULL, &client, &error);
	if (r == 0)
		r = variables_hold(service->variables, name, value, client_owner(client)->sender,
				   &error);
	return r < 0 ? message_fail(bus_error, r, &error) : message_done(call);
}
