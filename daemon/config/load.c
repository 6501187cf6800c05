/* SPDX-License-Identifier: MIT */
/* Builds a configuration. Each kind of section is loaded after the kinds that it refers to. */
#include "config/internal.h"

#include <ctype.h>
#include <string.h>

#include "base/memory.h"
#include "base/words.h"
#include "effects/pattern.h"
#include "parts/parts.h"

const struct section_kind section_kinds[] = {
	[SECTION_DAEMON] = { "daemon", .empty_key = "start" },
	[SECTION_DEVICE] = { "device", LIMIT_DEVICES, .names_key = "leds" },
	[SECTION_LIGHT] = { "light", LIMIT_LIGHTS, SYNTAX_OUTPUTS },
	[SECTION_GROUP] = { "group", LIMIT_GROUPS },
	[SECTION_PATTERN] = { "pattern", LIMIT_PATTERNS, SYNTAX_STEPS },
	[SECTION_SENSOR] = { "sensor", LIMIT_SENSORS },
	[SECTION_SCENE] = { "scene", LIMIT_SCENES, SYNTAX_COLORS, .repeated_key = "play" },
	[SECTION_VARIABLE] = { "variable", LIMIT_VARIABLES, SYNTAX_COLORS, .empty_key = "default" },
	{ 0 },
};

/* A bus or a GPIO line may have any name, so a stray comment or key would pass for part of it. */
static int check_name(const struct section *section, const char *key, struct error *error)
{
	const struct entry *entry = section_get(section, key);
	const char *name = entry ? entry->value + strspn(entry->value, "\n") : "";
	const char *more = strchr(name, '\n');

	if ((isdigit((unsigned char)*name) || *name == '/') &&
	    (strpbrk(name, ";#") || strstr(name, " //"))) {
		error_format(error, NULL, "a comment starts with ' ;' or ' # ', unlike in '%.64s'",
			     name);
		return entry_fail(entry, name, -EINVAL, error);
	}
	if (!more)
		return 0;
	more += strspn(more, "\n");
	error_format(error, NULL, "'%.*s' continues a name; if it is a key, it lacks its =",
		     (int)strcspn(more, "\n"), more);
	return entry_fail(entry, more, -EINVAL, error);
}

static int check_names(const struct section *section, const struct wiring *wiring,
		       struct error *error)
{
	int r = check_name(section, "bus", error);

	if (r == 0)
		r = check_name(section, "spi", error);
	if (r == 0)
		r = check_name(section, "enable-gpio", error);
	for (unsigned i = 0; r == 0 && i < wiring->n_pins; i++)
		if (!name_equal(wiring->pins[i].key, "lines"))
			r = check_name(section, wiring->pins[i].key, error);
	return r;
}

static int check_apart(const struct chip_spec *spec, const struct device_config *other,
		       struct error *error)
{
	if ((spec->wiring.spi.no_chip_select || other->spec->wiring.spi.no_chip_select) &&
	    claims_share_bus(&spec->claims, &other->spec->claims))
		warn_key("spi",
			 "spi: the device %s is on the same bus; pixels have no chip select, so "
			 "each "
			 "chain also shows the frames of the other, unless the board gates them",
			 other->name);
	return claims_check_apart(&spec->claims, &other->spec->claims, other->name, error);
}

static int load_device(struct config *config, const struct section *section, struct error *error)
{
	CLEANUP(args_unrefp) struct args *args = section_args(section);
	struct device_config *device = &config->devices[config->n_devices];
	int r = chip_spec_new(args, &device->spec, error);

	if (r < 0)
		return section_fail(section, r, error);
	name_copy(device->name, section->name);
	config->n_devices++;
	for (const struct device_config *other = config->devices; r == 0 && other < device; other++)
		r = check_apart(device->spec, other, error);
	if (r < 0)
		return section_fail(section, r, error);
	section_warn(section);
	return check_names(section, &device->spec->wiring, error);
}

/* The files' devices are as in `from`, unless that is NULL: their LEDs may be absent by now. */
static int load_devices(struct config *config, const struct document *document,
			const struct config *from, struct error *error)
{
	size_t count = document->n_sections[SECTION_DEVICE];
	int r = 0;

	config->devices = NEW(struct device_config, count);
	for (size_t i = 0; from && i < from->n_devices && !from->devices[i].discovered; i++) {
		config->devices[config->n_devices++] = from->devices[i];
		chip_spec_ref(from->devices[i].spec);
	}
	for (size_t i = config->n_devices; r == 0 && i < count; i++) {
		config->devices[i].discovered = from != NULL;
		r = load_device(config, &document->sections[SECTION_DEVICE][i], error);
	}
	return r;
}

static int load_hardware(struct config *config, const struct document *document,
			 const struct config *from, struct error *error)
{
	int r = load_devices(config, document, from, error);

	if (r < 0)
		return r;
	config->device_names = config_sort_names(config, CONFIG_DEVICES, config->n_devices);
	r = lights_load(config, document, error);
	if (r == 0)
		config->light_names = config_sort_names(config, CONFIG_LIGHTS, config->n_lights);
	return r;
}

/* `leds = "ACT PWR"` is one name, but has been two: a file that only loads that way still does. */
static int load_hardware_either_way(struct config **config, struct document *document,
				    struct error *error)
{
	int r = load_hardware(*config, document, NULL, error);
	struct error other;

	if (r == 0 || !document_split_names(document, SECTION_DEVICE))
		return r;
	config_free(*config);
	*config = NEW(struct config, 1);
	return load_hardware(*config, document, NULL, &other) < 0 ? r : 0;
}

static int pattern_load(struct config *config, const struct section *section, struct args *args,
			struct error *error)
{
	struct effect *pattern = NULL;
	int r = pattern_new(section->name, args, &pattern, error);

	if (r == 0) {
		*APPEND(config->effects, config->n_effects) = pattern;
		config->n_patterns++;
	}
	return r;
}

/* Calls `load` for each section of a kind, and gives its errors and warnings their lines. */
static int load_each(struct config *config, const struct document *document, size_t kind,
		     int (*load)(struct config *, const struct section *, struct args *,
				 struct error *),
		     struct error *error)
{
	FOREACH(section, document->sections[kind], document->n_sections[kind]) {
		CLEANUP(args_unrefp) struct args *args = section_args(section);
		int r = load(config, section, args, error);

		section_warn(section);
		if (r < 0)
			return section_fail(section, r, error);
	}
	return 0;
}

static bool has_pattern(const struct document *document, const char *name)
{
	for (size_t i = 0; i < document->n_sections[SECTION_PATTERN]; i++)
		if (name_equal(document->sections[SECTION_PATTERN][i].name, name))
			return true;
	return false;
}

static int load_effects(struct config *config, const struct document *document, struct error *error)
{
	for (size_t i = 0; builtin_effects[i]; i++)
		if (!has_pattern(document, builtin_effects[i]->name))
			*APPEND(config->effects, config->n_effects) = builtin_effects[i];
	return load_each(config, document, SECTION_PATTERN, pattern_load, error);
}

static int set_final_scene(const struct config *config, const char *key, const char *text,
			   struct final_scene *final_scene, struct error *error)
{
	struct spelling spelling = { .word = text };

	final_scene->keep = name_equal(text, "keep");
	if (final_scene->keep || name_equal(text, "off"))
		return 0;
	spelling_offer(&spelling, "off");
	spelling_offer(&spelling, "keep");
	for (size_t i = 0; i < config->n_scenes; i++) {
		if (name_equal(text, config->scenes[i].name)) {
			final_scene->scene = &config->scenes[i];
			return 0;
		}
		spelling_offer(&spelling, config->scenes[i].name);
	}
	spelling_fail(&spelling, "scene or keyword", error);
	return error_wrap_key(error, -EINVAL, key);
}

static int add_start_scene(struct config *config, const char *name, struct error *error)
{
	int index = config_find_scene(config, name, error);

	if (index < 0)
		return index;
	for (size_t i = 0; i < config->n_start; i++)
		if (config->start[i] == &config->scenes[index])
			return error_set(error, -EINVAL, "'%s' is listed twice", name);
	*APPEND(config->start, config->n_start) = &config->scenes[index];
	return 0;
}

static int load_start(struct config *config, const struct entry *entry, struct error *error)
{
	const char *rest = entry ? entry->value : "";
	struct word word;

	while (word_next(&rest, &word))
		if (add_start_scene(config, word.text, error) < 0)
			return entry_fail(entry, word.at, -EINVAL, error);
	return 0;
}

struct daemon_keys {
	unsigned frame_rate;
	usec_t sensor_interval;
	const char *on_stop, *on_sleep, *start, *discover;
};

#define FIELD(name) offsetof(struct daemon_keys, name)

static const struct setting daemon_settings[] = {
	{ "frame-rate", SETTING_WHOLE, FIELD(frame_rate), "60", .min = 1, .max = 240 },
	{ "on-stop", SETTING_TEXT, FIELD(on_stop), "off" },
	{ "on-sleep", SETTING_TEXT, FIELD(on_sleep), "off" },
	{ "start", SETTING_TEXT, FIELD(start) },
	{ "discover", SETTING_TEXT, FIELD(discover) },
	{ "sensor-interval", SETTING_DURATION, FIELD(sensor_interval), "30s",
	  .min = SENSOR_SHORTEST_INTERVAL },
	{ 0 },
};

static int load_daemon(struct config *config, const struct document *document, struct error *error)
{
	const struct section absent = { &section_kinds[SECTION_DAEMON] };
	const struct section *section =
		document->sections[SECTION_DAEMON] ? document->sections[SECTION_DAEMON] : &absent;
	CLEANUP(args_unrefp) struct args *args = section_args(section);
	struct daemon_keys keys = { 0 };
	int r = settings_apply(&(struct setting_group){ daemon_settings, &keys }, 1, args, "key",
			       error);

	if (r == 0)
		r = set_final_scene(config, "on-stop", keys.on_stop, &config->on_stop, error);
	if (r == 0)
		r = set_final_scene(config, "on-sleep", keys.on_sleep, &config->on_sleep, error);
	if (r < 0)
		return section_fail(section, r, error);
	section_warn(section);
	config->frame_rate = keys.frame_rate;
	config->sensors.interval = keys.sensor_interval;
	return load_start(config, section_get(section, "start"), error);
}

/* This key comes before the rest of [daemon]: it lets groups and scenes name absent lights. */
static int load_discover(struct config *config, const struct document *document,
			 struct error *error)
{
	const struct section *section = document->sections[SECTION_DAEMON];
	const struct entry *entry = section ? section_get(section, "discover") : NULL;
	const char *text = entry ? entry->value + strspn(entry->value, "\n") : "no";

	if (name_equal(text, "auto"))
		config->discovers = config->n_devices == 0;
	else if (parse_switch(text, &config->discovers, error) < 0)
		return section_fail(section,
				    error_set_key(error, "discover",
						  "discover: '%.64s' is not yes, auto or no", text),
				    error);
	if (!config->discovers || (HAVE_DISCOVERY && (HAVE_SYSFS || HAVE_LINEDISP)))
		return 0;

	/* The configuration that ledd installs says auto, and must load in every build. */
	config->discovers = false;
	error_format(error, "discover", "discover: this ledd was built without %s",
		     HAVE_DISCOVERY ? "a driver for what discovery finds; add sysfs to the build "
				      "option -Ddrivers"
				    : "discovery; it needs the build option -Ddiscovery=true");
	if (!name_equal(text, "auto"))
		return section_fail(section, -EINVAL, error);
	warn_key("discover", "%s", error->message);
	section_warn(section);
	return 0;
}

static void list_keys(struct config *config)
{
	FOREACH(device, config->devices, config->n_devices)
		FOREACH(name, device->spec->keys.names, SPEC_MAX_KEYS)
			if (*name)
				*APPEND(config->sensors.keys, config->sensors.n_keys) = *name;
}

static int load_rest(struct config *config, const struct document *document,
		     const struct sources *files, struct error *error)
{
	int r = groups_load(config, document, error);

	list_keys(config);
	if (r == 0)
		r = load_effects(config, document, error);
	if (r == 0)
		r = load_each(config, document, SECTION_SENSOR, sensor_load, error);
	if (r == 0)
		r = load_each(config, document, SECTION_VARIABLE, variable_load, error);
	if (r == 0)
		r = scenes_load(config, document, error);
	if (r == 0)
		r = load_daemon(config, document, error);
	for (size_t i = 0; config->discovers && i < files->count; i++)
		sources_add(&config->files, files->items[i].path, files->items[i].text);
	return r;
}

int config_build(const struct sources *files, struct config **ret, struct error *error)
{
	CLEANUP(config_freep) struct config *config = NEW(struct config, 1);
	CLEANUP(document_finish) struct document document = { section_kinds };
	int r = document_parse(&document, files, error);

	if (r == 0)
		r = load_hardware_either_way(&config, &document, error);
	if (r == 0)
		r = load_discover(config, &document, error);
	if (r == 0)
		r = load_rest(config, &document, files, error);
	if (r == 0)
		*ret = TAKE(config);
	return r;
}

int config_rebuild(const struct config *from, const char *discovered, struct config **ret,
		   struct error *error)
{
	CLEANUP(config_freep) struct config *config = NEW(struct config, 1);
	CLEANUP(document_finish) struct document document = { section_kinds };
	struct source found = { (char *)"discovered", (char *)discovered };
	int r = document_parse(&document, &from->files, error);

	config->discovers = true;
	if (r == 0)
		r = document_parse(&document, &(struct sources){ &found, 1 }, error);
	if (r == 0)
		r = load_hardware(config, &document, from, error);
	if (r == 0)
		r = load_rest(config, &document, &from->files, error);
	if (r == 0)
		*ret = TAKE(config);
	return r;
}
