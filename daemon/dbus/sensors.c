/* SPDX-License-Identifier: MIT */
/* The members of the Manager interface that concern sensors. */
#include <string.h>

#include "dbus/internal.h"
#include "service/automation.h"

static int append_value(sd_bus_message *message, const struct reading *reading)
{
	if (reading->state != READING_KNOWN)
		return 0;
	if (reading->type == READING_SWITCH)
		return sd_bus_message_append(message, "{sv}", "value", "b", reading->number != 0);
	if (reading_type_is_word(reading->type) || reading->type == READING_TIME ||
	    reading->type == READING_COLOR || reading->type == READING_DURATION)
		return sd_bus_message_append(message, "{sv}", "value", "s", reading->text);
	return sd_bus_message_append(message, "{sv}", "value", "d", reading->number);
}

static int append_scenes(sd_bus_message *message, const struct config *config, size_t sensor)
{
	CLEANUP(freep) const char **names = NEW(const char *, config->n_scenes + 1);
	size_t count = 0;

	FOREACH(scene, config->scenes, config->n_scenes) {
		const struct sensor_set followed = scene_sensors(scene);

		if (sensor_set_has(&followed, sensor))
			names[count++] = scene->name;
	}
	return message_append_texts(message, "scenes", names);
}

static int append_sensor(sd_bus_message *message, const struct service *service, size_t index)
{
	const struct sensor_spec *spec = &service->config->sensors.specs[index];
	const struct sensors *sensors = automation_sensors(service->automation);
	const struct reading *reading = &sensors_readings(sensors)[index];
	const struct sensor_status status = sensors_status(sensors, index);
	enum reading_type type = reading->state == READING_KNOWN ? reading->type
				 : spec->type == READING_ANY	 ? READING_WORD
								 : spec->type;

	TRY(sd_bus_message_open_container(message, 'a', "{sv}"));
	TRY(message_append_text(message, "name", spec->name));
	TRY(message_append_text(message, "type", reading_type_name(type)));
	TRY(message_append_text(message, "reading", reading_text(reading, "unknown")));
	TRY(append_value(message, reading));
	TRY(sd_bus_message_append(message, "{sv}{sv}", "overridden", "b", status.overridden,
				  "paused", "b", status.paused));
	TRY(message_append_text(message, "problem", status.overridden ? NULL : status.problem));
	TRY(append_scenes(message, service->config, index));
	return sd_bus_message_close_container(message);
}

int manager_get_sensors(PROPERTY_ARGUMENTS)
{
	const struct service *service = userdata;
	const struct sensor_list *list = &service->config->sensors;

	TRY(sd_bus_message_open_container(message, 'a', "a{sv}"));
	for (size_t i = 0; i < list->count; i++)
		if (list->specs[i].used)
			TRY(append_sensor(message, service, i));
	return sd_bus_message_close_container(message);
}

int manager_override_sensor(sd_bus_message *call, void *userdata, sd_bus_error *bus_error)
{
	const char *name, *value;
	struct error error;
	int r;

	TRY(sd_bus_message_read(call, "ss", &name, &value));
	r = service_override_sensor(userdata, name, value, &error);
	return r < 0 ? message_fail(bus_error, r, &error) : message_done(call);
}

int message_append_condition(sd_bus_message *message, const struct service *service,
			     const struct layer *layer)
{
	const struct scene_config *scene = automation_cause(service->automation, layer->scene);
	const struct sensor_list *list = &service->config->sensors;
	CLEANUP(freep) char *text = NULL;
	const struct reading *readings;
	struct sensor_set followed;

	if (!scene)
		return 0;
	followed = scene_sensors(scene);
	readings = sensors_readings(automation_sensors(service->automation));
	for (size_t i = 0; i < list->count; i++) {
		if (sensor_set_has(&followed, i)) {
			CLEANUP(freep) char *before = text;

			text = xasprintf("%s%s%s %s", before ? before : "", before ? ", " : "",
					 list->specs[i].name,
					 reading_text(&readings[i], "unknown"));
		}
	}
	TRY(message_append_text(message, "when", scene->when->text));
	return message_append_text(message, "readings", text);
}
