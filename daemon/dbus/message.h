/* SPDX-License-Identifier: MIT */
/* Between D-Bus messages and ledd's own types. */
#pragma once

#include "dbus/names.h"
#include "service/service.h"
#include "system/bus.h"

/* Returns from the calling function if an sd-bus call fails. */
#define TRY(call) \
	do { \
		int result_ = (call); \
		if (result_ < 0) \
			return result_; \
	} while (0)

/* Rows of a vtable. Argument names end with a NUL each. */
#define METHOD(name, in, in_names, out, out_names, handler) \
	SD_BUS_METHOD_WITH_NAMES(name, in, in_names, out, out_names, handler, \
				 SD_BUS_VTABLE_UNPRIVILEGED)
#define PROPERTY(name, type, get) \
	SD_BUS_PROPERTY(name, type, get, 0, SD_BUS_VTABLE_PROPERTY_EMITS_CHANGE)
#define WRITABLE_PROPERTY(name, type, get, set) \
	SD_BUS_WRITABLE_PROPERTY(name, type, get, set, 0, \
				 SD_BUS_VTABLE_PROPERTY_EMITS_CHANGE | SD_BUS_VTABLE_UNPRIVILEGED)

/* Those of a getter or a setter; `message` is the reply or the value. */
#define PROPERTY_ARGUMENTS \
	sd_bus *bus, const char *path, const char *interface, const char *property, \
		sd_bus_message *message, void *userdata, sd_bus_error *bus_error

/* Makes the D-Bus error for a code and its message, for a handler to return. */
int message_fail(sd_bus_error *bus_error, int code, const struct error *error);

/* Reads an array of numbers. The value points into the message, or into a copy to be freed. */
int message_read_array(sd_bus_message *message, char type, struct value *ret, void **ret_copy);

/* Reads an a{sv} into the args. */
int message_read_args(sd_bus_message *message, struct args *args, struct error *error);

/* Answers a call with nothing, for a handler to return. */
int message_done(sd_bus_message *call);

/* Appends to an open a{sv}. The value is as for sd_bus_message_append_basic(). */
int message_append_entry(sd_bus_message *message, const char *key, char type, const void *value);
/* The same for a string, unless it is NULL or empty. */
int message_append_text(sd_bus_message *message, const char *key, const char *text);
