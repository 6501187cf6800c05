/* SPDX-License-Identifier: MIT */
/* The verb `monitor`: one line for each event. */
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "base/name.h"
#include "ledc/json.h"
#include "ledc/verbs.h"
#include "values/args.h"

/* The daemon sends whole properties, so what is news takes remembering the old ones. */
struct monitor {
	const struct ledc *ledc;
	struct args *layer_ids; /* by light */
	struct args *known;	/* the other properties, by "PROPERTY NAME" */
	bool quiet;		/* while taking stock */
};

/* Remembers a property of the light or device `name`, and says whether to print it. */
static bool is_news(struct monitor *monitor, const char *property, const char *name,
		    struct value value)
{
	CLEANUP(freep) char *key = xasprintf("%s %s", property, name);
	bool same = value_equal(args_get(monitor->known, key), &value);

	args_set(monitor->known, key, value);
	return !same && !monitor->quiet;
}

/* Starts a line, which is about a "light", a "device", or with NULL the daemon. */
static void begin(const struct ledc *ledc, const char *event, const char *kind, const char *name)
{
	usec_t now = usec_now(CLOCK_REALTIME);
	struct tm local = { 0 };

	if (ledc->json) {
		json_begin_object(NULL);
		json_uint("time", now / MSEC);
		json_string("event", event);
		if (kind)
			json_string(kind, name);
		return;
	}
	localtime_r(&(time_t){ (time_t)(now / SEC) }, &local);
	print_safe("%02d:%02d:%02d.%03u %s: ", local.tm_hour, local.tm_min, local.tm_sec,
		   (unsigned)(now / MSEC % 1000), kind ? name : "ledd");
}

static void end(const struct ledc *ledc)
{
	if (ledc->json)
		json_end_object();
	else
		putchar('\n');
	fflush(stdout);
}

static void print_plain(const struct ledc *ledc, const char *event, const char *kind,
			const char *name, const char *words)
{
	begin(ledc, event, kind, name);
	if (!ledc->json)
		fputs(words, stdout);
	end(ledc);
}

void monitor_print_ended(const struct ledc *ledc, const struct ledd_event *event)
{
	const struct ledd_layer *layer = ledd_event_get_layer(event);

	begin(ledc, "layer-ended", "light", ledd_layer_get_light(layer));
	if (ledc->json) {
		json_layer("layer", layer);
		json_string("reason", ledd_event_get_reason(event));
	} else {
		print_safe("layer %s ended: %s", ledd_layer_get_name(layer),
			   ledd_event_get_reason(event));
	}
	end(ledc);
}

static void print_started(const struct ledc *ledc, const struct ledd_layer *layer)
{
	begin(ledc, "layer-started", "light", ledd_layer_get_light(layer));
	if (ledc->json) {
		json_layer("layer", layer);
	} else {
		print_safe("layer %s started: ", ledd_layer_get_name(layer));
		layer_print_effect(layer);
		fputs(", ", stdout);
		layer_print_owner(layer);
	}
	end(ledc);
}

static bool has_id(const struct value *ids, uint64_t id)
{
	for (size_t i = 0; ids && i < ids->size / sizeof(id); i++)
		if (((const uint64_t *)ids->data)[i] == id)
			return true;
	return false;
}

static void note_layers(struct monitor *monitor, const struct ledd_light *light)
{
	const struct value *known = args_get(monitor->layer_ids, ledd_light_get_name(light));
	const struct ledd_list *layers = ledd_light_get_layers(light);
	size_t count = ledd_list_size(layers);
	CLEANUP(freep) uint64_t *ids = NEW(uint64_t, count);

	for (size_t i = count; i-- > 0;) {
		ids[i] = ledd_layer_get_id(ledd_list_get_layer(layers, i));
		if (!monitor->quiet && !has_id(known, ids[i]))
			print_started(monitor->ledc, ledd_list_get_layer(layers, i));
	}
	args_set(monitor->layer_ids, ledd_light_get_name(light),
		 (struct value){ VALUE_BYTES, .data = ids, .size = count * sizeof(*ids) });
}

static void note_device(struct monitor *monitor, const struct ledd_device *device)
{
	const char *name = ledd_device_get_name(device), *state = ledd_device_get_state(device);
	const char *error = ledd_device_get_error(device);
	CLEANUP(freep) char *text = xasprintf("%s%s%s", state, *error ? ": " : "", error);

	/* A fault is worth a line even if it came before the monitor did. */
	if (!is_news(monitor, "State", name, TEXT_VALUE(text)) &&
	    !(monitor->quiet && strcmp(state, "failed") == 0))
		return;
	begin(monitor->ledc, "device-state", "device", name);
	if (monitor->ledc->json) {
		json_string("state", state);
		json_string("error", *error ? error : NULL);
	} else {
		print_safe("device %s", text);
	}
	end(monitor->ledc);
}

/* A light's, or with NULL the overall one. */
static void note_brightness(struct monitor *monitor, const struct ledd_state *state,
			    const struct ledd_light *light)
{
	const struct ledc *ledc = monitor->ledc;
	const char *name = ledd_light_get_name(light);
	double level = light ? ledd_light_get_brightness(light) : ledd_state_get_brightness(state);

	if (!is_news(monitor, "Brightness", name, (struct value){ VALUE_REAL, .real = level }))
		return;
	begin(ledc, "brightness", light ? "light" : NULL, name);
	if (ledc->json)
		json_double("brightness", level);
	else
		printf("brightness %g%%", level * 100);
	end(ledc);
}

static void note_scenes(struct monitor *monitor, const struct ledd_state *state)
{
	const struct ledc *ledc = monitor->ledc;
	const struct ledd_list *scenes = ledd_state_get_active_scenes(state);
	CLEANUP(freep) char *names = NEW(char, 1 + ledd_list_size(scenes) * NAME_SIZE);

	for (size_t i = 0; i < ledd_list_size(scenes); i++)
		sprintf(names + strlen(names), " %.*s", LIMIT_NAME,
			ledd_list_get_string(scenes, i));
	if (!is_news(monitor, "ActiveScenes", "", TEXT_VALUE(names)))
		return;
	begin(ledc, "scenes", NULL, NULL);
	if (ledc->json)
		json_strings("active_scenes", scenes);
	else
		print_safe("%s%s", *names ? "active scenes:" : "no active scene", names);
	end(ledc);
}

static void note_variables(struct monitor *monitor, const struct ledd_state *state)
{
	const struct ledd_list *variables = ledd_state_get_variables(state);
	const struct ledc *ledc = monitor->ledc;

	for (size_t i = 0; i < ledd_list_size(variables); i++) {
		const struct ledd_variable *variable = ledd_list_get_variable(variables, i);
		const char *name = ledd_variable_get_name(variable),
			   *value = ledd_variable_get_value(variable);
		CLEANUP(freep)
		char *text = xasprintf("%s%s%s", value ? "= " : "is unknown", value ? value : "",
				       ledd_variable_get_held(variable) ? " (preview)" : "");

		if (!is_news(monitor, "Variables", name, TEXT_VALUE(text)))
			continue;
		begin(ledc, "variable", NULL, NULL);
		if (ledc->json)
			json_variable("variable", variable);
		else
			print_safe("variable %s %s", name, text);
		end(ledc);
	}
}

static void take_stock(struct monitor *monitor, const struct ledd_state *state)
{
	const struct ledd_list *lights = ledd_state_get_lights(state);
	const struct ledd_list *devices = ledd_state_get_devices(state);

	print_plain(monitor->ledc, "daemon-running", NULL, NULL, "running");
	monitor->quiet = true;
	note_brightness(monitor, state, NULL);
	note_scenes(monitor, state);
	note_variables(monitor, state);
	for (size_t i = 0; i < ledd_list_size(lights); i++) {
		note_layers(monitor, ledd_list_get_light(lights, i));
		note_brightness(monitor, state, ledd_list_get_light(lights, i));
	}
	for (size_t i = 0; i < ledd_list_size(devices); i++)
		note_device(monitor, ledd_list_get_device(devices, i));
	monitor->quiet = false;
}

static void print_key(const struct ledc *ledc, const struct ledd_event *event)
{
	begin(ledc, "key", "device", ledd_device_get_name(ledd_event_get_device(event)));
	if (ledc->json) {
		json_string("key", ledd_event_get_key(event));
		json_bool("pressed", ledd_event_get_pressed(event));
	} else {
		print_safe("key %s %s", ledd_event_get_key(event),
			   ledd_event_get_pressed(event) ? "pressed" : "released");
	}
	end(ledc);
}

static void on_property(struct monitor *monitor, const struct ledd_event *event)
{
	const char *property = ledd_event_get_property(event);

	if (strcmp(property, "Brightness") == 0)
		note_brightness(monitor, ledd_event_get_state(event), ledd_event_get_light(event));
	else if (strcmp(property, "Layers") == 0)
		note_layers(monitor, ledd_event_get_light(event));
	else if (strcmp(property, "ActiveScenes") == 0)
		note_scenes(monitor, ledd_event_get_state(event));
	else if (strcmp(property, "Variables") == 0)
		note_variables(monitor, ledd_event_get_state(event));
	else if (strcmp(property, "State") == 0 || strcmp(property, "Error") == 0)
		note_device(monitor, ledd_event_get_device(event));
}

static void on_event(const struct ledd_event *event, void *userdata)
{
	const char *light = ledd_light_get_name(ledd_event_get_light(event));
	const char *device = ledd_device_get_name(ledd_event_get_device(event));
	struct monitor *monitor = userdata;
	const struct ledc *ledc = monitor->ledc;

	switch (ledd_event_get_type(event)) {
	case LEDD_EVENT_DAEMON_LEFT:
		print_plain(ledc, "daemon-left", NULL, NULL, "stopped");
		break;
	case LEDD_EVENT_DAEMON_APPEARED:
		take_stock(monitor, ledd_event_get_state(event));
		break;
	case LEDD_EVENT_LIGHT_ADDED:
		print_plain(ledc, "light-added", "light", light, "light added");
		note_layers(monitor, ledd_event_get_light(event));
		note_brightness(monitor, NULL, ledd_event_get_light(event));
		break;
	case LEDD_EVENT_LIGHT_REMOVED:
		print_plain(ledc, "light-removed", "light", light, "light removed");
		break;
	case LEDD_EVENT_DEVICE_ADDED:
		print_plain(ledc, "device-added", "device", device, "device added");
		note_device(monitor, ledd_event_get_device(event));
		break;
	case LEDD_EVENT_DEVICE_REMOVED:
		print_plain(ledc, "device-removed", "device", device, "device removed");
		break;
	case LEDD_EVENT_DAEMON_CHANGED:
	case LEDD_EVENT_LIGHT_CHANGED:
	case LEDD_EVENT_DEVICE_CHANGED:
		on_property(monitor, event);
		break;
	case LEDD_EVENT_LAYER_ENDED:
		monitor_print_ended(ledc, event);
		break;
	case LEDD_EVENT_KEY:
		print_key(ledc, event);
		break;
	}
}

static int run_monitor(struct ledc *ledc)
{
	CLEANUP(args_unrefp) struct args *layer_ids = args_new();
	CLEANUP(args_unrefp) struct args *known = args_new();
	CLEANUP(ledd_state_freep) struct ledd_state *state = NULL;
	struct monitor monitor = { ledc, layer_ids, known };
	int r = ledd_get_state(ledc->ledd, &state);
	enum wake wake = WAKE_BUS;

	if (r == 0)
		r = ledd_subscribe(ledc->ledd, on_event, &monitor);
	if (r < 0)
		return ledc_fail(ledc, r);
	if (ledc_catch_signals(ledc, 0) != 0)
		return STATUS_FAILED;

	take_stock(&monitor, state);
	while (wake == WAKE_BUS && !ferror(stdout))
		wake = ledc_wait(ledc, -1, NEVER);
	return wake == WAKE_FAILED ? STATUS_FAILED : 0;
}

const struct verb monitor_verb = {
	.name = "monitor",
	.arguments = "",
	.summary = "print changes as they happen",
	.details =
		"One line for each layer that starts or ends, brightness, scene, variable, device\n"
		"state and key, until Ctrl-C. It carries on over a restart of ledd.\n",
	.examples = "ledc monitor\n"
		    "ledc --json monitor | jq 'select(.event == \"key\")'\n",
	.run = run_monitor,
};
