/* SPDX-License-Identifier: MIT */
/* The members of the Manager that concern sensors. Their userdata is the service. */
#pragma once

#include "dbus/message.h"

int manager_get_sensors(PROPERTY_ARGUMENTS);
int manager_override_sensor(sd_bus_message *call, void *userdata, sd_bus_error *bus_error);

/* Appends `when` and `readings` to a layer's open a{sv}, if its condition has started it. */
int message_append_condition(sd_bus_message *message, const struct service *service,
			     const struct layer *layer);
