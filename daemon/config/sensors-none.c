/* SPDX-License-Identifier: MIT */
/* For a build without sensors: refuses all that needs them. */
#include "config/internal.h"
#include "config/template.h"
#include "parts/parts.h"

int sensor_load(struct config *config, const struct section *section, struct args *args,
		struct error *error)
{
	return error_set(error, -EINVAL, NO_SENSORS);
}

int variable_load(struct config *config, const struct section *section, struct args *args,
		  struct error *error)
{
	return error_set(error, -EINVAL, NO_SENSORS);
}

int when_load(struct config *config, struct scene_config *scene, const struct section *section,
	      struct error *error)
{
	if (!section_get(section, "when"))
		return 0;
	return section_fail(section, error_set_key(error, "when", "when: " NO_SENSORS), error);
}

int template_check(const struct effect *effect, struct args *args, bool has_condition,
		   struct sensor_list *sensors, struct sensor_set *named, struct args **ret,
		   struct error *error)
{
	FOREACH(arg, args->items, args->count)
		if (arg->value.type == VALUE_TEXT && arg->value.text[0] == '{' &&
		    !name_equal(arg->key, "text") && !name_equal(arg->key, "format"))
			return error_set_key(error, arg->key, "%s: " NO_SENSORS, arg->key);
	*ret = args_ref(args);
	return 0;
}
