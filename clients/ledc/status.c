/* SPDX-License-Identifier: MIT */
/* The verbs `list` and `status`. */
#include "ledc/status.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/words.h"
#include "ledc/verbs.h"
#include "values/color.h"
#include "values/quantity.h"

bool status_shows_device(const struct ledc *ledc, const struct chosen_lights *selection,
			 const struct ledd_device *device)
{
	for (size_t i = 0; i < selection->count; i++)
		if (names_contain(ledd_light_get_devices(selection->lights[i]),
				  ledd_device_get_name(device)))
			return true;
	return ledc->n_words == 0;
}

/* Of the first column, which all the tables share. */
static int name_width(const struct chosen_lights *selection)
{
	const struct ledd_list *devices = ledd_state_get_devices(selection->state);
	const struct ledd_list *scenes = ledd_state_get_scenes(selection->state);
	const struct ledd_list *groups = ledd_state_get_groups(selection->state);
	size_t width = strlen("DEVICE");

	for (size_t i = 0; i < selection->count; i++)
		width = MAX(width, strlen(ledd_light_get_name(selection->lights[i])));
	for (size_t i = 0; i < ledd_list_size(devices); i++)
		width = MAX(width, strlen(ledd_device_get_name(ledd_list_get_device(devices, i))));
	for (size_t i = 0; i < ledd_list_size(scenes); i++)
		width = MAX(width, strlen(ledd_list_get_string(scenes, i)));
	for (size_t i = 0; i < ledd_list_size(groups); i++)
		width = MAX(width, strlen(ledd_group_get_name(ledd_list_get_group(groups, i))));
	return (int)width;
}

struct channels_text {
	char text[LAMP_MOST_COLORS * sizeof("magenta")];
};

/* A lamp's colours come as "#0000ff #ffa500", and those that LEDs have are easier read by name. */
static struct channels_text format_channels(const struct ledd_light *light)
{
	static const char names[][8] = { "red",	   "green",  "blue", "white",  "amber",
					 "orange", "yellow", "cyan", "magenta" };
	const char *rest = ledd_light_get_channels(light);
	struct channels_text channels = { "" };
	struct word word;

	for (size_t used = 0; used < sizeof(channels.text) && word_next(&rest, &word);) {
		const char *shown = word.text;
		struct color color;

		for (size_t i = 0; *word.text == '#' && i < ARRAY_SIZE(names); i++)
			if (color_find_name(names[i], &color) &&
			    color_to_rgb24(color) == strtoul(word.text + 1, NULL, 16))
				shown = names[i];
		used += snprintf(channels.text + used, sizeof(channels.text) - used,
				 used ? " %s" : "%s", shown);
	}
	return channels;
}

static int channels_width(const struct chosen_lights *selection)
{
	size_t width = strlen("CHANNELS");

	for (size_t i = 0; i < selection->count; i++)
		width = MAX(width, strlen(format_channels(selection->lights[i]).text));
	return (int)width;
}

static void print_devices(const struct ledc *ledc, const struct chosen_lights *selection)
{
	const struct ledd_list *devices = ledd_state_get_devices(selection->state);
	int width = name_width(selection);

	printf("\n%-*s  %-11s  %-7s  %s\n", width, "DEVICE", "DRIVER", "OUTPUTS", "STATE");
	for (size_t i = 0; i < ledd_list_size(devices); i++) {
		const struct ledd_device *device = ledd_list_get_device(devices, i);

		if (!status_shows_device(ledc, selection, device))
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

static void print_groups(const struct ledd_list *groups, int width)
{
	if (ledd_list_size(groups) > 0)
		printf("\n%-*s  %s\n", width, "GROUP", "LIGHTS");
	for (size_t i = 0; i < ledd_list_size(groups); i++) {
		const struct ledd_group *group = ledd_list_get_group(groups, i);
		const char *light;

		print_safe("%-*s  ", width, ledd_group_get_name(group));
		for (size_t j = 0; (light = ledd_group_get_light(group, j)); j++)
			print_safe("%s%s%s", j > 0 ? ", " : "", light,
				   ledd_group_get_mirrored(group, j) ? " (mirrored)" : "");
		puts(ledd_group_get_light(group, 0) ? "" : "(none is present)");
	}
}

void status_print_stopped(const struct ledd_state *state)
{
	const struct ledd_list *stopped = ledd_state_get_stopped_scenes(state);

	if (ledd_list_size(stopped) == 0)
		return;
	fputs("\nRules that were stopped by hand: ", stdout);
	print_names(stopped);
	print_safe("'ledc scene %s auto' hands %s back to its condition.",
		   ledd_list_size(stopped) == 1 ? ledd_list_get_string(stopped, 0) : "NAME",
		   ledd_list_size(stopped) == 1 ? "the scene" : "a scene");
	putchar('\n');
}

static void print_list(const struct ledc *ledc, const struct chosen_lights *selection)
{
	const struct ledd_list *scenes = ledd_state_get_scenes(selection->state);
	int width = name_width(selection), channels = channels_width(selection);

	printf("%-*s  %-6s  %-5s  %-*s  %s\n", width, "LIGHT", "SHAPE", "SIZE", channels,
	       "CHANNELS", "DEVICES");
	for (size_t i = 0; i < selection->count; i++) {
		const struct ledd_light *light = selection->lights[i];

		print_safe("%-*s  %-6s  %-5s  %-*s  ", width, ledd_light_get_name(light),
			   ledd_light_get_shape(light), format_size(light).text, channels,
			   format_channels(light).text);
		print_names(ledd_light_get_devices(light));
	}
	print_groups(ledd_state_get_groups(selection->state), width);
	print_devices(ledc, selection);

	if (ledd_list_size(scenes) > 0)
		printf("\n%-*s  %s\n", width, "SCENE", "STATE");
	for (size_t i = 0; i < ledd_list_size(scenes); i++) {
		const char *scene = ledd_list_get_string(scenes, i);
		bool active = names_contain(ledd_state_get_active_scenes(selection->state), scene);
		bool stopped =
			names_contain(ledd_state_get_stopped_scenes(selection->state), scene);

		print_safe("%-*s  %s", width, scene, active ? "on" : stopped ? "stopped" : "off");
		putchar('\n');
	}
	status_print_stopped(selection->state);
}

static void print_status(const struct ledc *ledc, const struct chosen_lights *selection)
{
	if (ledd_state_get_brightness(selection->state) < 1)
		printf("Overall brightness: %g%%\n\n",
		       ledd_state_get_brightness(selection->state) * 100);
	for (size_t i = 0; i < selection->count; i++)
		status_print_stack(selection->lights[i]);
	print_devices(ledc, selection);
	status_print_stopped(selection->state);
}

static int show(struct ledc *ledc, void (*print)(const struct ledc *, const struct chosen_lights *))
{
	CLEANUP(selection_finish) struct chosen_lights selection = { 0 };
	int status = ledc_select(ledc, ledc->words, ledc->n_words, &selection);

	if (status != 0)
		return status;
	if (ledc->json)
		status_print_json(ledc, &selection);
	else if (ledd_list_size(ledd_state_get_devices(selection.state)) > 0)
		print(ledc, &selection);
	else
		puts("ledd has no lights. With 'discover = auto' or 'yes' in its configuration, it "
		     "looks\n"
		     "for LEDs in /sys/class/leds and for line displays. Run 'ledd --discover' to "
		     "see\n"
		     "what this machine has, what was left alone, and why.\n"
		     "\n"
		     "For a chip or a strip that you wired yourself, add a section to\n" LEDD_CONFIG
		     ", such as\n"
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
	.summary = "show the lights, groups, devices and scenes",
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
	.details = "Layers are listed top first, also those that are fading. One that a sensor\n"
		   "started has its condition and the readings. Then come the devices, with their\n"
		   "estimated current or the reason why they have failed.\n",
	.examples = "ledc status\n"
		    "ledc status ring\n",
	.max_words = MANY,
	.run = run_status,
};
