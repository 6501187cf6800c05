/* SPDX-License-Identifier: MIT */
#include "net/mqtt/command.h"

#include <string.h>

#include "base/utf8.h"
#include "net/mqtt/json.h"

static int check_size(const char *payload, size_t size, struct error *error)
{
	if (size > COMMAND_MAX_SIZE)
		return error_set(error, -E2BIG, "%zu bytes are over the limit of %d", size,
				 COMMAND_MAX_SIZE);
	return strlen(payload) == size ? 0 : error_set(error, -EINVAL, "it has a NUL byte");
}

int command_check_text(const char *payload, size_t size, struct error *error)
{
	int r = check_size(payload, size, error);

	while (r == 0 && *payload)
		if (!utf8_is_printable(utf8_next(&payload)))
			r = error_set(error, -EINVAL, "it is not one line of UTF-8 text");
	return r;
}

int command_read_switch(const char *payload, size_t size, bool *ret, struct error *error)
{
	int r = check_size(payload, size, error);

	if (r < 0)
		return r;
	if (!name_equal(payload, "ON") && !name_equal(payload, "OFF"))
		return error_set(error, -EINVAL, "expected ON or OFF, not '%.32s'", payload);
	*ret = name_equal(payload, "ON");
	return 0;
}

/* Returns 1 if the object has the key, and 0 if it has not. */
static int read_number(const cJSON *object, const char *key, unsigned max, double *ret,
		       struct error *error)
{
	const cJSON *item = cJSON_GetObjectItemCaseSensitive(object, key);

	*ret = 0;
	if (!item)
		return 0;
	if (!cJSON_IsNumber(item) || !(item->valuedouble >= 0 && item->valuedouble <= max))
		return error_set(error, -EINVAL, "'%s' must be a number from 0 to %u", key, max);
	*ret = item->valuedouble;
	return 1;
}

static int read_seconds(const cJSON *json, const char *key, usec_t *ret, struct error *error)
{
	double seconds;
	int r = read_number(json, key, COMMAND_MAX_SECONDS, &seconds, error);

	*ret = (usec_t)nearest(seconds * 1000) * MSEC;
	return r;
}

static int read_state(const cJSON *json, struct light_command *command, struct error *error)
{
	const char *state = cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(json, "state"));
	double brightness;
	int r;

	if (!state || command_read_switch(state, strlen(state), &command->on, error) < 0)
		return error_set(error, -EINVAL, "'state' must be \"ON\" or \"OFF\"");
	r = read_number(json, "brightness", UINT8_MAX, &brightness, error);
	command->brightness = (unsigned)nearest(brightness);
	if (r > 0 && command->brightness == 0)
		command->on = false;
	return r;
}

static int read_color(const cJSON *json, struct light_command *command, struct error *error)
{
	static const char *const keys[] = { "r", "g", "b" };
	const cJSON *color = cJSON_GetObjectItemCaseSensitive(json, "color");

	for (size_t i = 0; color && i < ARRAY_SIZE(keys); i++) {
		double value;

		if (!cJSON_IsObject(color) ||
		    read_number(color, keys[i], UINT8_MAX, &value, error) <= 0)
			return error_set(error, -EINVAL,
					 "'color' must have r, g and b, each from 0 to 255");
		command->color = command->color << 8 | (uint32_t)nearest(value);
		command->has_color = true;
	}
	return 0;
}

static int read_effect(const cJSON *json, struct light_command *command, struct error *error)
{
	const cJSON *effect = cJSON_GetObjectItemCaseSensitive(json, "effect");

	if (!effect)
		return 0;
	if (!cJSON_IsString(effect) || name_check(effect->valuestring, error) < 0)
		return error_set(error, -EINVAL, "'effect' must be the name of an effect");
	name_copy(command->effect, effect->valuestring);
	return 0;
}

int command_read_light(const char *payload, size_t size, struct light_command *ret,
		       struct error *error)
{
	CLEANUP(cJSON_Deletep) cJSON *json = NULL;
	struct light_command command = { 0 };
	int r = check_size(payload, size, error);

	if (r < 0)
		return r;
	json = cJSON_ParseWithOpts(payload, NULL, true);
	if (!cJSON_IsObject(json))
		return error_set(error, -EINVAL, "it is not a JSON object");
	if (read_state(json, &command, error) < 0 || read_color(json, &command, error) < 0 ||
	    read_effect(json, &command, error) < 0 ||
	    read_seconds(json, "transition", &command.transition, error) < 0 ||
	    read_seconds(json, "flash", &command.flash, error) < 0)
		return -EINVAL;
	*ret = command;
	return 0;
}
