/* SPDX-License-Identifier: MIT */
/* `key:NAME`: whether a front-panel key is down. The service passes on what the devices report. */
#include "sensors/internal.h"

const struct sensor_kind key_sensor = {
	"key",
	.example = "power",
	.longest_argument = LIMIT_NAME,
	.needs_argument = true,
	.type = READING_SWITCH,
};

const char *sensor_spec_key(const struct sensor_spec *spec)
{
	return spec->kind == &key_sensor ? spec->argument : NULL;
}

int key_check(const struct sensor_list *list, const char *name, struct error *error)
{
	struct spelling spelling = { .word = name };

	FOREACH(key, list->keys, list->n_keys)
		if (name_equal(*key, name))
			return 0;
	if (list->n_keys == 0)
		return error_set(error, -EINVAL, "unknown key '%s': no [device] has 'keys'", name);
	FOREACH(key, list->keys, list->n_keys)
		spelling_offer(&spelling, *key);
	return spelling_fail(&spelling, "key", error);
}
