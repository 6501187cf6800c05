/* SPDX-License-Identifier: MIT */
/* The [light] sections, and a light for each device that no section uses. */
#include "config/internal.h"

#include <string.h>

#include "base/memory.h"
#include "base/words.h"
#include "system/uled.h"

#define N_COLORS CHANNEL_MONO

struct light_keys {
	const char *device, *channels, *kernel_led;
	const char *list; /* not used: lists are read from their entries, which know the lines */
	double brightness;
	struct color kernel_led_color;
};

#define FIELD(name) offsetof(struct light_keys, name)

/* The colours come first, by enum channel. */
static const struct setting light_settings[] = {
	{ "red", SETTING_TEXT, FIELD(list) },
	{ "green", SETTING_TEXT, FIELD(list) },
	{ "blue", SETTING_TEXT, FIELD(list) },
	{ "white", SETTING_TEXT, FIELD(list) },
	{ "device", SETTING_TEXT, FIELD(device) },
	{ "outputs", SETTING_TEXT, FIELD(list) },
	{ "channels", SETTING_TEXT, FIELD(channels), "mono" },
	{ "colon", SETTING_TEXT, FIELD(list) },
	{ "gamma", SETTING_TEXT, FIELD(list) },
	{ "white-balance", SETTING_TEXT, FIELD(list) },
	{ "brightness", SETTING_FRACTION, FIELD(brightness), "100%" },
	{ "kernel-led", SETTING_TEXT, FIELD(kernel_led), .max = ULED_NAME_SIZE - 1 },
	{ "kernel-led-color", SETTING_COLOR, FIELD(kernel_led_color), "white" },
	{ 0 },
};

/* How the lights that are loaded so far use one device. */
struct usage {
	bool named;
	const struct light_config **owners; /* of each output */
};

/* The state of one [light] section while it is being parsed. */
struct light_draft {
	struct config *config;
	struct usage *usage; /* for each device */
	const struct section *section;
	struct light_config *light;
	struct args *args;
	struct light_keys keys;
	struct layout layout;
	int device;

	unsigned n_channels;
	struct output_list lists[N_COLORS]; /* one for each channel, or one for them all */
	unsigned n_lists;
	struct output_list colon;
};

static void draft_finish(struct light_draft *draft)
{
	for (unsigned i = 0; i < draft->n_lists; i++)
		free(draft->lists[i].refs);
	free(draft->colon.refs);
	args_unref(draft->args);
}

#define fail_key(draft, key, error, ...) \
	section_fail((draft)->section, error_set_key(error, key, __VA_ARGS__), error)

static int check_name(const char *name, struct error *error)
{
	if (name_equal(name, "all"))
		return error_set(error, -EINVAL,
				 "no light can be called 'all', which stands for every light");
	return 0;
}

static int read_keys(struct light_draft *draft, struct error *error)
{
	const struct setting_group groups[] = {
		{ light_settings, &draft->keys },
		{ layout_settings, &draft->layout },
	};
	int r = check_name(draft->section->name, error);

	if (r == 0)
		r = settings_apply(groups, ARRAY_SIZE(groups), draft->args, "key", error);
	if (r < 0 || !draft->keys.device)
		return r;

	draft->device = config_find_device(draft->config, draft->keys.device, error);
	if (draft->device < 0) {
		error_name_key(error, "device");
		return draft->device;
	}
	draft->usage[draft->device].named = true;
	return 0;
}

/* Reads a list whose outputs come in pixels of `stride`. */
static int read_list(struct light_draft *draft, struct output_list *list, const struct entry *entry,
		     unsigned stride, struct error *error)
{
	int r = output_list_parse(list, entry, draft->config, draft->device, error);

	if (r == 0 && list->count % stride != 0)
		return fail_key(draft, entry->key, error,
				"%s: %zu outputs do not make whole %s pixels of %u", entry->key,
				list->count,
				draft->light->n_lamp_colors ? draft->keys.channels
							    : draft->light->channels,
				stride);
	return r;
}

static int read_color_list(struct light_draft *draft, enum channel channel,
			   const struct entry *entry, struct error *error)
{
	const struct output_list *first = &draft->lists[0];
	struct output_list *list = &draft->lists[draft->n_lists++];
	int r;

	if (args_get(draft->args, "outputs") || args_get(draft->args, "channels"))
		return fail_key(draft, entry->key, error,
				"give either 'outputs' and 'channels', or a list for each colour "
				"such as '%s', but not both",
				entry->key);
	draft->light->channels[draft->n_channels++] = CHANNEL_LETTERS[channel];
	r = read_list(draft, list, entry, 1, error);
	if (r == 0 && list->count != first->count)
		return fail_key(draft, entry->key, error,
				"%s and %s differ in length (%zu and %zu); write - for a gap",
				first->entry->key, entry->key, first->count, list->count);
	return r;
}

static int read_outputs(struct light_draft *draft, struct error *error)
{
	const struct entry *entry;
	int r = 0;

	for (unsigned channel = 0; r == 0 && channel < N_COLORS; channel++) {
		entry = section_get(draft->section, light_settings[channel].name);
		if (entry)
			r = read_color_list(draft, channel, entry, error);
	}
	if (draft->n_lists > 0)
		return r;

	entry = section_get(draft->section, "outputs");
	if (!entry)
		return fail_key(draft, NULL, error,
				"'outputs' is missing (or the lists red, green, blue, white)");
	if (channels_parse(draft->light, draft->keys.channels, error) < 0) {
		error_name_key(error, "channels");
		return section_fail(draft->section, -EINVAL, error);
	}
	draft->n_channels = (unsigned)strlen(draft->light->channels);
	return read_list(draft, &draft->lists[draft->n_lists++], entry, draft->n_channels, error);
}

static unsigned count_wired(const struct light_draft *draft)
{
	return (unsigned)(draft->lists[0].count * draft->n_lists / draft->n_channels);
}

static int fit_canvas(struct light_draft *draft, struct error *error)
{
	struct light_config *light = draft->light;
	unsigned n_colon_outputs; /* with one LED in each colon */
	int r = layout_fit(&draft->layout, draft->args, count_wired(draft), &light->canvas, error);

	if (r == 0 && light->canvas.n_pixels > LIMIT_PIXELS) {
		error_format(error, draft->lists[0].entry->key,
			     "%u pixels are over the limit of %d in a light",
			     light->canvas.n_pixels, LIMIT_PIXELS);
		r = -E2BIG;
	}
	if (r < 0)
		return section_fail(draft->section, r, error);
	n_colon_outputs = canvas_count_colons(&light->canvas) * draft->n_channels;
	if (n_colon_outputs > 0 && draft->colon.count % n_colon_outputs != 0)
		return fail_key(
			draft, "colon", error,
			"colon: %zu outputs cannot be shared evenly among %u colons; write - "
			"for a gap",
			draft->colon.count, canvas_count_colons(&light->canvas));

	if (strcmp(light->channels, "w") == 0) {
		snprintf(light->channels, sizeof(light->channels), "mono");
		light->canvas.mono = true;
	}
	return 0;
}

/* Of the nth output in a list of whole pixels. */
static enum channel channel_at(const struct light_draft *draft, size_t n)
{
	if (draft->light->canvas.mono)
		return CHANNEL_MONO;
	return (enum channel)strcspn(channels_letters(draft->light),
				     (char[]){ draft->light->channels[n % draft->n_channels], 0 });
}

static int add_map(struct light_draft *draft, const struct output_list *list, size_t index,
		   int pixel, enum channel channel, struct error *error)
{
	const struct output_ref *ref = &list->refs[index];
	struct light_config *light = draft->light;
	const struct device_config *device;
	const struct light_config **owner;

	if (ref->device == NO_DEVICE || pixel == NO_PIXEL)
		return 0;
	device = &draft->config->devices[ref->device];
	owner = &draft->usage[ref->device].owners[ref->output];
	if (*owner) {
		error_format(error, NULL,
			     "output %s of %s is used twice: light '%s' already has it",
			     output_name(device->spec->outputs[ref->output]).text, device->name,
			     (*owner)->name);
		return entry_fail(list->entry, ref->at, -EINVAL, error);
	}
	*owner = light;
	draft->usage[ref->device].named = true;
	light->maps[light->n_maps++] =
		(struct channel_map){ pixel, channel, ref->device, ref->output };
	return 0;
}

static int compare_maps(const void *a, const void *b)
{
	const struct channel_map *x = a, *y = b;

	if (x->pixel != y->pixel)
		return x->pixel - y->pixel;
	if (x->channel != y->channel)
		return x->channel - y->channel;
	return x->device != y->device ? x->device - y->device : x->output - y->output;
}

static int add_maps(struct light_draft *draft, struct error *error)
{
	struct light_config *light = draft->light;
	unsigned n = draft->n_channels, n_refs = count_wired(draft) * n;
	int r = 0;

	light->maps = NEW(struct channel_map, n_refs + draft->colon.count);
	for (unsigned i = 0; r == 0 && i < n_refs; i++)
		r = add_map(draft, &draft->lists[i % draft->n_lists], i / draft->n_lists,
			    layout_place(&draft->layout, i / n), channel_at(draft, i), error);
	for (size_t i = 0; r == 0 && i < draft->colon.count; i++)
		r = add_map(draft, &draft->colon, i,
			    layout_place_colon(&light->canvas, i, draft->colon.count),
			    channel_at(draft, i), error);
	if (r == 0 && light->n_maps == 0)
		return fail_key(draft, draft->lists[0].entry->key, error,
				"the light has nothing but gaps; it needs at least one output");
	qsort(light->maps, light->n_maps, sizeof(*light->maps), compare_maps);
	layout_find_segments(light);
	return r;
}

static int set_kernel_led(struct light_draft *draft, struct error *error)
{
	const char *name = draft->keys.kernel_led;

	if (!name)
		return 0;
	if (strpbrk(name, "/" BLANKS) || strspn(name, ".") == strlen(name))
		return fail_key(draft, "kernel-led", error,
				"kernel-led: '%s' cannot be a name in /sys/class/leds; use one "
				"without blanks or slashes, such as rgb:status",
				name);
	for (const struct light_config *other = draft->config->lights; other < draft->light;
	     other++)
		if (other->kernel_led && strcmp(other->kernel_led, name) == 0)
			return fail_key(draft, "kernel-led", error,
					"kernel-led: '%s' is used twice: light '%s' already has it",
					name, other->name);
	draft->light->kernel_led = xstrdup(name);
	return 0;
}

static int load_light(struct config *config, struct usage *usage, const struct section *section,
		      struct error *error)
{
	struct light_config *light = &config->lights[config->n_lights++];
	CLEANUP(draft_finish)
	struct light_draft draft = {
		config, usage, section, light, section_args(section), .device = NO_DEVICE
	};
	const struct entry *colon = section_get(section, "colon");
	int r = read_keys(&draft, error);

	section_warn(section);
	if (r < 0)
		return section_fail(section, r, error);
	name_copy(light->name, section->name);
	light->brightness = draft.keys.brightness;
	light->kernel_led_color = draft.keys.kernel_led_color;

	r = read_outputs(&draft, error);
	if (r == 0 && colon)
		r = read_list(&draft, &draft.colon, colon, draft.n_channels, error);
	if (r == 0)
		r = fit_canvas(&draft, error);
	if (r == 0)
		r = add_maps(&draft, error);
	if (r == 0)
		r = set_kernel_led(&draft, error);
	return r < 0 ? r : calibration_load(light, section, error);
}

static int check_room(const struct config *config, const char *name, struct error *error)
{
	if (config_find(config, CONFIG_LIGHTS, name, NULL) >= 0)
		return error_set(error, -EINVAL, "[light %s] has that name already", name);
	if (config->n_lights == LIMIT_LIGHTS)
		return error_set(error, -E2BIG, "that is over the limit of %d lights",
				 LIMIT_LIGHTS);
	return check_name(name, error);
}

static void add_entry(struct section *section, const char *key, const char *value)
{
	*APPEND(section->entries, section->n_entries) =
		(struct entry){ section->location, key, value };
}

/* As if there were a [light] over all the outputs, with the driver's keys or else mono. */
static int add_default_light(struct config *config, struct usage *usage,
			     const struct section *device, const struct chip_spec *spec,
			     struct error *error)
{
	CLEANUP(freep) char *rows = xasprintf("%u", spec->rows);
	CLEANUP(freep)
	char *all = xasprintf("%s-%s", output_name(spec->outputs[0]).text,
			      output_name(spec->outputs[spec->n_outputs - 1]).text);
	const struct args *keys = spec->light_keys;
	struct section section = { &section_kinds[SECTION_LIGHT], device->name, device->location };
	int r = check_room(config, device->name, error);

	if (r < 0) {
		error_prepend(error, "no light uses it, so it gets one of its own name");
		return section_fail(device, r, error);
	}
	add_entry(&section, "device", device->name);
	if (!keys || !args_get(keys, "outputs"))
		add_entry(&section, "outputs", all);
	if (!keys && spec->rows > 0)
		add_entry(&section, "height", rows);
	for (size_t i = 0; keys && i < keys->count; i++)
		add_entry(&section, keys->items[i].key, keys->items[i].value.text);
	r = load_light(config, usage, &section, error);
	free(section.entries);
	return r;
}

int lights_load(struct config *config, const struct document *document, struct error *error)
{
	CLEANUP(freep) struct usage *usage = NEW(struct usage, config->n_devices);
	size_t n_sections = document->n_sections[SECTION_LIGHT];
	int r = 0;

	config->lights = NEW(struct light_config, n_sections + config->n_devices);
	for (size_t i = 0; i < config->n_devices; i++)
		usage[i].owners =
			NEW(const struct light_config *, config->devices[i].spec->n_outputs);
	for (size_t i = 0; r == 0 && i < n_sections; i++)
		r = load_light(config, usage, &document->sections[SECTION_LIGHT][i], error);
	for (size_t i = 0; i < config->n_devices; i++) {
		if (r == 0 && !usage[i].named)
			r = add_default_light(config, usage, &document->sections[SECTION_DEVICE][i],
					      config->devices[i].spec, error);
		free(usage[i].owners);
	}
	return r;
}
