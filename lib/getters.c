/* SPDX-License-Identifier: MIT */
/* The getters of ledd.h. Each reads one field of a node. */
#include "connection.h"

#define ITEM(type) \
	const struct ledd_##type *ledd_list_get_##type(const struct ledd_list *list, size_t index) \
	{ \
		return (const struct ledd_##type *)node_at(list, index); \
	}

#define FIELD(result, read, type, field, key) \
	result ledd_##type##_get_##field( \
		const struct ledd_##type *type) /* NOLINT(*-parentheses) */ \
	{ \
		return (result)read(node_find(type, key)); \
	}

#define STRING(...) FIELD(const char *, node_string, __VA_ARGS__)
#define STRING_OR_NULL(...) FIELD(const char *, node_string_or_null, __VA_ARGS__)
#define UINT32(...) FIELD(uint32_t, node_uint, __VA_ARGS__)
#define UINT64(...) FIELD(uint64_t, node_uint, __VA_ARGS__)
#define DOUBLE(...) FIELD(double, node_double, __VA_ARGS__)
#define BOOL(...) FIELD(bool, node_bool, __VA_ARGS__)
#define LIST(...) FIELD(const struct ledd_list *, , __VA_ARGS__)

ITEM(light)
ITEM(group)
ITEM(sensor)
ITEM(variable)
ITEM(layer)
ITEM(device)
ITEM(option)
ITEM(output)
ITEM(fault)

STRING(state, version, "Version")
DOUBLE(state, brightness, "Brightness")
LIST(state, lights, LIGHT_INTERFACE)
LIST(state, light_names, "Lights")
LIST(state, devices, DEVICE_INTERFACE)
LIST(state, groups, "Groups")
LIST(state, variables, "Variables")
LIST(state, effects, "Effects")
LIST(state, scenes, "Scenes")
LIST(state, active_scenes, "ActiveScenes")
LIST(state, stopped_scenes, "StoppedScenes")

STRING(light, name, "Name")
STRING(light, shape, "Shape")
STRING(light, channels, "Channels")
UINT32(light, width, "Width")
UINT32(light, height, "Height")
UINT32(light, pixel_count, "PixelCount")
DOUBLE(light, brightness, "Brightness")
LIST(light, devices, "Devices")
LIST(light, effects, "Effects")
BOOL(light, dimmable, "Dimmable")
LIST(light, layers, "Layers")
LIST(light, fading, "Fading")

STRING(sensor, name, "name")
STRING(sensor, reading, "reading")
DOUBLE(sensor, double, "value")
BOOL(sensor, overridden, "overridden")
BOOL(sensor, paused, "paused")
STRING_OR_NULL(sensor, problem, "problem")
LIST(sensor, scenes, "scenes")

STRING(variable, name, "name")
STRING(variable, title, "title")
STRING(variable, type, "type")
STRING_OR_NULL(variable, value, "value")
STRING_OR_NULL(variable, default, "default")
STRING_OR_NULL(variable, min, "min")
STRING_OR_NULL(variable, max, "max")
LIST(variable, choices, "choices")
BOOL(variable, held, "held")

UINT64(layer, id, "id")
STRING(layer, light, "light")
STRING(layer, name, "name")
STRING(layer, effect, "effect")
UINT32(layer, priority, "priority")
STRING_OR_NULL(layer, hidden, "hidden")

STRING(device, name, "Name")
STRING(device, driver, "Driver")
STRING(device, state, "State")
STRING(device, error, "Error")
DOUBLE(device, current, "Current")
LIST(device, outputs, "Outputs")
LIST(device, unused_outputs, "UnusedOutputs")

STRING(option, name, "name")
STRING(option, type, "type")
STRING(option, help, "help")
STRING_OR_NULL(option, default, "default")
LIST(option, choices, "choices")
STRING(option, scope, "scope")

void ledd_list_free(struct ledd_list *list)
{
	node_free((struct node *)list);
}

size_t ledd_list_size(const struct ledd_list *list)
{
	return list ? ((const struct node *)list)->count : 0;
}

const char *ledd_list_get_string(const struct ledd_list *list, size_t index)
{
	return node_string_or_null(node_at(list, index));
}

const char *ledd_state_get_effect_help(const struct ledd_state *state, const char *effect)
{
	return node_string(node_find(node_find(state, "EffectHelp"), effect));
}

size_t ledd_light_get_colon_count(const struct ledd_light *light)
{
	return ledd_list_size((const struct ledd_list *)node_find(light, "Colons"));
}

uint32_t ledd_light_get_colon_place(const struct ledd_light *light, size_t index)
{
	return (uint32_t)node_uint(node_at(node_find(light, "Colons"), index));
}

const char *ledd_light_get_triggered_led(const struct ledd_light *light, size_t index)
{
	return node_key(node_at(node_find(light, "Triggers"), index));
}

const char *ledd_light_get_trigger(const struct ledd_light *light, const char *led)
{
	return node_string(node_find(node_find(light, "Triggers"), led));
}

const char *ledd_device_get_key(const struct ledd_device *device, size_t index)
{
	return node_key(node_at(node_find(device, "Keys"), index));
}

bool ledd_device_get_key_pressed(const struct ledd_device *device, const char *key)
{
	return node_bool(node_find(node_find(device, "Keys"), key));
}

const char *ledd_group_get_name(const struct ledd_group *group)
{
	return node_key(group) ? node_key(group) : "";
}

const char *ledd_group_get_light(const struct ledd_group *group, size_t index)
{
	return node_string_or_null(node_at(node_at(group, index), 0));
}

bool ledd_group_get_mirrored(const struct ledd_group *group, size_t index)
{
	return node_bool(node_at(node_at(group, index), 1));
}

enum ledd_type ledd_sensor_get_type(const struct ledd_sensor *sensor)
{
	const struct node *value = node_find(sensor, "value");

	return value ? value->type : LEDD_TYPE_NONE;
}

bool ledd_sensor_get_bool(const struct ledd_sensor *sensor)
{
	return node_bool(node_find(sensor, "value"));
}

const char *ledd_layer_get_key(const struct ledd_layer *layer, size_t index)
{
	return node_key(node_at(layer, index));
}

enum ledd_type ledd_layer_get_type(const struct ledd_layer *layer, const char *key)
{
	const struct node *field = node_find(layer, key);

	return field ? field->type : LEDD_TYPE_NONE;
}

const char *ledd_layer_get_string(const struct ledd_layer *layer, const char *key)
{
	return node_string(node_find(layer, key));
}

uint64_t ledd_layer_get_uint(const struct ledd_layer *layer, const char *key)
{
	return node_uint(node_find(layer, key));
}

double ledd_layer_get_double(const struct ledd_layer *layer, const char *key)
{
	return node_double(node_find(layer, key));
}

bool ledd_layer_get_bool(const struct ledd_layer *layer, const char *key)
{
	return node_bool(node_find(layer, key));
}

const char *ledd_device_get_statistic_key(const struct ledd_device *device, size_t index)
{
	return node_key(node_at(node_find(device, "Statistics"), index));
}

uint64_t ledd_device_get_statistic(const struct ledd_device *device, const char *key)
{
	return node_uint(node_find(node_find(device, "Statistics"), key));
}

const char *ledd_output_get_name(const struct ledd_output *output)
{
	return node_key(output) ? node_key(output) : "";
}

double ledd_output_get_level(const struct ledd_output *output)
{
	return node_double(output);
}

const char *ledd_fault_get_output(const struct ledd_fault *fault)
{
	return node_string(node_at(fault, 0));
}

const char *ledd_fault_get_kind(const struct ledd_fault *fault)
{
	return node_string(node_at(fault, 1));
}

const char *ledd_fault_get_light(const struct ledd_fault *fault)
{
	return node_string(node_at(fault, 2));
}

uint32_t ledd_fault_get_pixel(const struct ledd_fault *fault)
{
	return (uint32_t)node_uint(node_at(fault, 3));
}
