/* SPDX-License-Identifier: MIT */
/* The [sensor] sections, and the conditions of scenes. */
#include "config/internal.h"

#include "rules/condition.h"

struct sensor_keys {
	const char *file;
	double max;
	usec_t interval;
};

#define FIELD(name) offsetof(struct sensor_keys, name)

static const struct setting sensor_settings[] = {
	{ "file", SETTING_TEXT, FIELD(file), .max = 1024, .required = true },
	{ "max", SETTING_DECIMAL, FIELD(max) },
	{ "interval", SETTING_DURATION, FIELD(interval), .min = SENSOR_SHORTEST_INTERVAL },
	{ 0 },
};

int sensor_load(struct config *config, const struct section *section, struct args *args,
		struct error *error)
{
	struct sensor_keys keys = { 0 };
	int r = settings_apply(&(struct setting_group){ sensor_settings, &keys }, 1, args, "key",
			       error);

	if (r == 0 && *keys.file != '/')
		r = error_set_key(error, "file", "file: '%.64s' must be a whole path, from /",
				  keys.file);
	if (r == 0 && args_get(args, "max") && keys.max == 0)
		r = error_set_key(error, "max", "max: it must be above 0");
	if (r == 0)
		r = sensor_list_add_file(&config->sensors, section->name, keys.file, keys.max,
					 keys.interval, error);
	return r;
}

int when_load(struct config *config, struct scene_config *scene, const struct section *section,
	      struct error *error)
{
	const struct entry *entry = section_get(section, "when");
	const char *at;
	int r = entry ? condition_parse(entry->value, &config->sensors, &scene->when, &at, error)
		      : 0;

	return r < 0 ? entry_fail(entry, at, r, error) : 0;
}
