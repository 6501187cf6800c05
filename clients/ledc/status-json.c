/* SPDX-License-Identifier: MIT */
/* What `list` and `status` print with --json. */
#include "ledc/json.h"
#include "ledc/status.h"

static void json_layers(const char *key, const struct ledd_list *layers)
{
	json_begin_array(key);
	for (size_t i = 0; i < ledd_list_size(layers); i++)
		json_layer(NULL, ledd_list_get_layer(layers, i));
	json_end_array();
}

static void json_light(const struct ledd_light *light)
{
	const char *led;

	json_begin_object(NULL);
	json_string("name", ledd_light_get_name(light));
	json_string("shape", ledd_light_get_shape(light));
	json_uint("width", ledd_light_get_width(light));
	json_uint("height", ledd_light_get_height(light));
	json_uint("pixel_count", ledd_light_get_pixel_count(light));
	json_string("channels", ledd_light_get_channels(light));
	json_bool("dimmable", ledd_light_get_dimmable(light));
	json_strings("effects", ledd_light_get_effects(light));
	json_strings("devices", ledd_light_get_devices(light));
	json_double("brightness", ledd_light_get_brightness(light));
	json_layers("layers", ledd_light_get_layers(light));
	json_layers("fading", ledd_light_get_fading(light));
	json_begin_array("colons");
	for (size_t i = 0; i < ledd_light_get_colon_count(light); i++)
		json_uint(NULL, ledd_light_get_colon_place(light, i));
	json_end_array();
	json_begin_object("triggers");
	for (size_t i = 0; (led = ledd_light_get_triggered_led(light, i)); i++)
		json_string(led, ledd_light_get_trigger(light, led));
	json_end_object();
	json_end_object();
}

static void json_members(const char *key, const struct ledd_group *group, bool only_mirrored)
{
	json_begin_array(key);
	for (size_t i = 0; ledd_group_get_light(group, i); i++)
		if (!only_mirrored || ledd_group_get_mirrored(group, i))
			json_string(NULL, ledd_group_get_light(group, i));
	json_end_array();
}

static void json_groups(const struct ledd_list *groups)
{
	json_begin_array("groups");
	for (size_t i = 0; i < ledd_list_size(groups); i++) {
		const struct ledd_group *group = ledd_list_get_group(groups, i);

		json_begin_object(NULL);
		json_string("name", ledd_group_get_name(group));
		json_members("lights", group, false);
		json_members("mirrored", group, true);
		json_end_object();
	}
	json_end_array();
}

static void json_device(const struct ledd_device *device)
{
	const char *error = ledd_device_get_error(device), *key;

	json_begin_object(NULL);
	json_string("name", ledd_device_get_name(device));
	json_string("driver", ledd_device_get_driver(device));
	json_string("state", ledd_device_get_state(device));
	json_string("error", *error ? error : NULL);
	if (ledd_device_get_current(device) >= 0)
		json_double("current", ledd_device_get_current(device));
	else
		json_string("current", NULL);
	json_strings("outputs", ledd_device_get_outputs(device));
	json_strings("unused_outputs", ledd_device_get_unused_outputs(device));
	json_begin_object("keys");
	for (size_t i = 0; (key = ledd_device_get_key(device, i)); i++)
		json_bool(key, ledd_device_get_key_pressed(device, key));
	json_end_object();
	json_begin_object("statistics");
	for (size_t i = 0; (key = ledd_device_get_statistic_key(device, i)); i++)
		json_uint(key, ledd_device_get_statistic(device, key));
	json_end_object();
	json_end_object();
}

void status_print_json(const struct ledc *ledc, const struct chosen_lights *selection)
{
	const struct ledd_list *devices = ledd_state_get_devices(selection->state);

	json_begin_object(NULL);
	json_string("version", ledd_state_get_version(selection->state));
	json_double("brightness", ledd_state_get_brightness(selection->state));
	json_begin_array("lights");
	for (size_t i = 0; i < selection->count; i++)
		json_light(selection->lights[i]);
	json_end_array();
	json_groups(ledd_state_get_groups(selection->state));
	json_begin_array("devices");
	for (size_t i = 0; i < ledd_list_size(devices); i++)
		if (status_shows_device(ledc, selection, ledd_list_get_device(devices, i)))
			json_device(ledd_list_get_device(devices, i));
	json_end_array();
	json_strings("scenes", ledd_state_get_scenes(selection->state));
	json_strings("active_scenes", ledd_state_get_active_scenes(selection->state));
	json_strings("stopped_scenes", ledd_state_get_stopped_scenes(selection->state));
	json_end_object();
}
