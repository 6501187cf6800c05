/* SPDX-License-Identifier: MIT */
/* What there is (list), and what it is doing (status). */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "base/name.h"
#include "base/quantity.h"
#include "ledc/json.h"
#include "ledc/verbs.h"

static bool contains(const struct ledd_list *names, const char *name)
{
	for (size_t i = 0; i < ledd_list_size(names); i++)
		if (name_equal(ledd_list_get_string(names, i), name))
			return true;
	return false;
}

/* Where lights were named, only their devices are shown. */
static bool is_shown(const struct ledc *ledc, const struct selection *selection,
		     const struct ledd_device *device)
{
	for (size_t i = 0; i < selection->count; i++)
		if (contains(ledd_light_get_devices(selection->lights[i]),
			     ledd_device_get_name(device)))
			return true;
	return ledc->n_words == 0;
}

static void json_light(const struct ledd_light *light)
{
	const struct ledd_list *layers = ledd_light_get_layers(light);

	json_begin_object(NULL);
	json_string("name", ledd_light_get_name(light));
	json_string("shape", ledd_light_get_shape(light));
	json_uint("width", ledd_light_get_width(light));
	json_uint("height", ledd_light_get_height(light));
	json_uint("pixel_count", ledd_light_get_pixel_count(light));
	json_string("channels", ledd_light_get_channels(light));
	json_strings("devices", ledd_light_get_devices(light));
	json_double("brightness", ledd_light_get_brightness(light));
	json_begin_array("layers");
	for (size_t i = 0; i < ledd_list_size(layers); i++)
		json_layer(NULL, ledd_list_get_layer(layers, i));
	json_end_array();
	json_end_object();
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
	json_begin_object("statistics");
	for (size_t i = 0; (key = ledd_device_get_statistic_key(device, i)); i++)
		json_uint(key, ledd_device_get_statistic(device, key));
	json_end_object();
	json_end_object();
}

static void json_state(const struct ledc *ledc, const struct selection *selection)
{
	const struct ledd_list *devices = ledd_state_get_devices(selection->state);

	json_begin_object(NULL);
	json_string("version", ledd_state_get_version(selection->state));
	json_double("brightness", ledd_state_get_brightness(selection->state));
	json_begin_array("lights");
	for (size_t i = 0; i < selection->count; i++)
		json_light(selection->lights[i]);
	json_end_array();
	json_begin_array("devices");
	for (size_t i = 0; i < ledd_list_size(devices); i++)
		if (is_shown(ledc, selection, ledd_list_get_device(devices, i)))
			json_device(ledd_list_get_device(devices, i));
	json_end_array();
	json_strings("scenes", ledd_state_get_scenes(selection->state));
	json_strings("active_scenes", ledd_state_get_active_scenes(selection->state));
	json_end_object();
}

/* Of the first column, which all the tables share. */
static int name_width(const struct selection *selection)
{
	const struct ledd_list *devices = ledd_state_get_devices(selection->state);
	const struct ledd_list *scenes = ledd_state_get_scenes(selection->state);
	size_t width = strlen("DEVICE");

	for (size_t i = 0; i < selection->count; i++)
		width = MAX(width, strlen(ledd_light_get_name(selection->lights[i])));
	for (size_t i = 0; i < ledd_list_size(devices); i++)
		width = MAX(width, strlen(ledd_device_get_name(ledd_list_get_device(devices, i))));
	for (size_t i = 0; i < ledd_list_size(scenes); i++)
		width = MAX(width, strlen(ledd_list_get_string(scenes, i)));
	return (int)width;
}

static void print_devices(const struct ledc *ledc, const struct selection *selection)
{
	const struct ledd_list *devices = ledd_state_get_devices(selection->state);
	int width = name_width(selection);

	printf("\n%-*s  %-11s  %-7s  %s\n", width, "DEVICE", "DRIVER", "OUTPUTS", "STATE");
	for (size_t i = 0; i < ledd_list_size(devices); i++) {
		const struct ledd_device *device = ledd_list_get_device(devices, i);

		if (!is_shown(ledc, selection, device))
			continue;
		print_safe("%-*s  %-11s  %-7zu  %s", width, ledd_device_get_name(device),
			   ledd_device_get_driver(device),
			   ledd_list_size(ledd_device_get_outputs(device)),
			   ledd_device_get_state(device));
		if (*ledd_device_get_error(device))
			print_safe(": %s", ledd_device_get_error(device));
		else if (ledd_device_get_current(device) >= 0)
			printf(", about %.1f mA", ledd_device_get_current(device));
		putchar('\n');
	}
}

static struct short_text format_size(const struct ledd_light *light)
{
	struct short_text size;

	if (strcmp(ledd_light_get_shape(light), "matrix") == 0)
		snprintf(size.text, sizeof(size.text), "%" PRIu32 "x%" PRIu32,
			 ledd_light_get_width(light), ledd_light_get_height(light));
	else
		snprintf(size.text, sizeof(size.text), "%" PRIu32, ledd_light_get_width(light));
	return size;
}

static void print_names(const struct ledd_list *names)
{
	for (size_t i = 0; i < ledd_list_size(names); i++)
		print_safe("%s%s", i > 0 ? ", " : "", ledd_list_get_string(names, i));
	putchar('\n');
}

static void print_list(const struct ledc *ledc, const struct selection *selection)
{
	const struct ledd_list *scenes = ledd_state_get_scenes(selection->state);
	int width = name_width(selection);

	printf("%-*s  %-6s  %-5s  %-8s  %s\n", width, "LIGHT", "SHAPE", "SIZE", "CHANNELS",
	       "DEVICES");
	for (size_t i = 0; i < selection->count; i++) {
		const struct ledd_light *light = selection->lights[i];

		print_safe("%-*s  %-6s  %-5s  %-8s  ", width, ledd_light_get_name(light),
			   ledd_light_get_shape(light), format_size(light).text,
			   ledd_light_get_channels(light));
		print_names(ledd_light_get_devices(light));
	}
	print_devices(ledc, selection);

	if (ledd_list_size(scenes) > 0)
		printf("\n%-*s  %s\n", width, "SCENE", "STATE");
	for (size_t i = 0; i < ledd_list_size(scenes); i++) {
		const char *scene = ledd_list_get_string(scenes, i);
		bool active = contains(ledd_state_get_active_scenes(selection->state), scene);

		print_safe("%-*s  %s", width, scene, active ? "on" : "off");
		putchar('\n');
	}
}

static void print_time_left(uint64_t milliseconds)
{
	uint64_t seconds = milliseconds / 1000;

	if (seconds >= 3600)
		printf(", %" PRIu64 "h %" PRIu64 "min left", seconds / 3600, seconds / 60 % 60);
	else if (seconds >= 60)
		printf(", %" PRIu64 "min %" PRIu64 "s left", seconds / 60, seconds % 60);
	else
		printf(", %.1fs left", (double)milliseconds / 1000);
}

void layer_print_effect(const struct ledd_layer *layer)
{
	const char *summary = ledd_layer_get_string(layer, "summary");

	print_safe("%s%s%s", ledd_layer_get_effect(layer), *summary ? " " : "", summary);
	printf(", priority %" PRIu32, ledd_layer_get_priority(layer));
	if (ledd_layer_get_type(layer, "remaining") == LEDD_TYPE_UINT)
		print_time_left(ledd_layer_get_uint(layer, "remaining"));
}

void layer_print_owner(const struct ledd_layer *layer)
{
	static const char *const keys[] = { "pid", "uid", "parent", "unit", "scene" };
	const char *program = ledd_layer_get_string(layer, "program");
	const char *sender = ledd_layer_get_string(layer, "sender");
	size_t shown = 0;

	print_safe("from %s", *program ? program : *sender ? sender : "an unknown program");
	for (size_t i = 0; i < ARRAY_SIZE(keys); i++) {
		enum ledd_type type = ledd_layer_get_type(layer, keys[i]);

		if (type != LEDD_TYPE_NONE)
			printf("%s%s ", shown++ ? ", " : " (", keys[i]);
		if (type == LEDD_TYPE_UINT)
			printf("%" PRIu64, ledd_layer_get_uint(layer, keys[i]));
		else
			print_safe("%s", ledd_layer_get_string(layer, keys[i]));
	}
	if (shown > 0)
		putchar(')');
}

static void print_stack(const struct ledd_light *light)
{
	const struct ledd_list *layers = ledd_light_get_layers(light);

	print_safe("%s", ledd_light_get_name(light));
	if (ledd_light_get_brightness(light) < 1)
		printf(" (brightness %g%%)", ledd_light_get_brightness(light) * 100);
	puts(ledd_list_size(layers) > 0 ? ":" : ": no layer");

	for (size_t i = 0; i < ledd_list_size(layers); i++) {
		const struct ledd_layer *layer = ledd_list_get_layer(layers, i);

		print_safe("  %s: ", ledd_layer_get_name(layer));
		layer_print_effect(layer);
		printf("\n      ");
		layer_print_owner(layer);
		if (ledd_layer_get_hidden(layer)) {
			printf("\n      ");
			print_safe("hidden: %s", ledd_layer_get_hidden(layer));
		}
		putchar('\n');
	}
}

static void print_status(const struct ledc *ledc, const struct selection *selection)
{
	if (ledd_state_get_brightness(selection->state) < 1)
		printf("Overall brightness: %g%%\n\n",
		       ledd_state_get_brightness(selection->state) * 100);
	for (size_t i = 0; i < selection->count; i++)
		print_stack(selection->lights[i]);
	print_devices(ledc, selection);
}

static int show(struct ledc *ledc, void (*print)(const struct ledc *, const struct selection *))
{
	CLEANUP(selection_finish) struct selection selection = { 0 };
	int status = ledc_select(ledc, ledc->words, ledc->n_words, &selection);

	if (status != 0)
		return status;
	if (ledc->json)
		json_state(ledc, &selection);
	else if (ledd_list_size(ledd_state_get_devices(selection.state)) > 0)
		print(ledc, &selection);
	else
		puts("ledd has no device yet. Add one to " LEDD_CONFIG ", such as\n"
		     "\n"
		     "    [device stick]\n"
		     "    driver = htr3212\n"
		     "    bus = /dev/i2c-1\n"
		     "\n"
		     "and run 'ledc reload'. See ledd.conf(5) for the other chips and keys.");
	return 0;
}

static int run_list(struct ledc *ledc)
{
	return show(ledc, print_list);
}

const struct verb list_verb = {
	.name = "list",
	.arguments = "",
	.summary = "show the lights, devices and scenes",
	.examples = "ledc list\n"
		    "ledc --json list | jq -r '.lights[].name'\n",
	.run = run_list,
};

static int run_status(struct ledc *ledc)
{
	return show(ledc, print_status);
}

const struct verb status_verb = {
	.name = "status",
	.arguments = "[LIGHT...]",
	.summary = "show each light's layers, and who started them",
	.details =
		"Layers are listed top first. Then come the devices, with their estimated current\n"
		"or the reason why they have failed.\n",
	.examples = "ledc status\n"
		    "ledc status ring\n",
	.max_words = MANY,
	.run = run_status,
};
