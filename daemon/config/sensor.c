/* SPDX-License-Identifier: MIT */
/* The [sensor] sections, and the conditions of scenes. */
#include <math.h>
#include <stdlib.h>

#include "config/internal.h"

#include "rules/condition.h"

struct sensor_keys {
	const char *file, *scale;
	unsigned decimals;
	double max;
	usec_t interval;
};

#define FIELD(name) offsetof(struct sensor_keys, name)

static const struct setting sensor_settings[] = {
	{ "file", SETTING_TEXT, FIELD(file), .max = 1024, .required = true },
	{ "max", SETTING_DECIMAL, FIELD(max) },
	{ "scale", SETTING_TEXT, FIELD(scale) },
	{ "decimals", SETTING_WHOLE, FIELD(decimals), .max = 9 },
	{ "interval", SETTING_DURATION, FIELD(interval), .min = SENSOR_SHORTEST_INTERVAL },
	{ 0 },
};

/* Unlike other numbers, it may have a sign and an exponent, as in -1e-6. */
static int parse_scale(const char *text, double *ret, struct error *error)
{
	char *end;

	*ret = strtod(text, &end);
	if (*end || !(fabs(*ret) >= 1e-12 && fabs(*ret) <= 1e12))
		return error_set_key(error, "scale",
				     "scale: '%.64s' is not a factor such as 0.001, 1e-6 or -1",
				     text);
	return 0;
}

int sensor_load(struct config *config, const struct section *section, struct args *args,
		struct error *error)
{
	struct sensor_keys keys = { 0 };
	struct sensor_spec *spec;
	double scale = 0;
	int r = settings_apply(&(struct setting_group){ sensor_settings, &keys }, 1, args, "key",
			       error);

	if (r == 0 && *keys.file != '/')
		r = error_set_key(error, "file", "file: '%.64s' must be a whole path, from /",
				  keys.file);
	if (r == 0 && args_get(args, "max") && keys.max == 0)
		r = error_set_key(error, "max", "max: it must be above 0");
	if (r == 0 && keys.scale)
		r = parse_scale(keys.scale, &scale, error);
	if (r == 0)
		r = sensor_list_add_file(&config->sensors, section->name, keys.file, keys.max,
					 keys.interval, error);
	if (r < 0)
		return r;
	spec = &config->sensors.specs[r];
	spec->scale = scale;
	spec->has_decimals = args_get(args, "decimals");
	spec->decimals = keys.decimals;
	if (keys.scale && keys.max == 0)
		spec->type = READING_NUMBER;
	return 0;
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
