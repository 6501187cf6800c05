/* SPDX-License-Identifier: MIT */
/* For a build without sensors. The Manager keeps its members for sensors and variables. */
#include "dbus/internal.h"
#include "parts/parts.h"

static int refuse(sd_bus_error *bus_error)
{
	return sd_bus_error_set(bus_error, SD_BUS_ERROR_NOT_SUPPORTED, NO_SENSORS);
}

int manager_get_sensors(PROPERTY_ARGUMENTS)
{
	return sd_bus_message_append(message, "aa{sv}", 0);
}

int manager_get_variables(PROPERTY_ARGUMENTS)
{
	return sd_bus_message_append(message, "aa{sv}", 0);
}

int manager_override_sensor(sd_bus_message *call, void *userdata, sd_bus_error *bus_error)
{
	return refuse(bus_error);
}

int manager_set_variable(sd_bus_message *call, void *userdata, sd_bus_error *bus_error)
{
	return refuse(bus_error);
}

int manager_hold_variable(sd_bus_message *call, void *userdata, sd_bus_error *bus_error)
{
	return refuse(bus_error);
}

int manager_step_variable(sd_bus_message *call, void *userdata, sd_bus_error *bus_error)
{
	return refuse(bus_error);
}

int message_append_condition(sd_bus_message *message, const struct service *service,
			     const struct layer *layer)
{
	return 0;
}
