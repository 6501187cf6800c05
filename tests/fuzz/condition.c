/* SPDX-License-Identifier: MIT */
/* A scene's `when`, and then the same text as a value of each sensor that it names. */
#include <string.h>

#include "fuzz/fuzz.h"
#include "rules/condition.h"

/* With nothing read, a condition can be true only through `always`. */
static void check_unknown(const struct condition *condition)
{
	struct reading readings[LIMIT_SENSORS];

	for (size_t i = 0; i < LIMIT_SENSORS; i++)
		readings[i] = (struct reading){ READING_UNKNOWN };
	if (!strcasestr(condition->text, "always"))
		require(condition_test(condition, readings, &(uint32_t){ 0 }) == TRUTH_UNKNOWN);
}

/* The same readings give the same answer again, whatever was held before. */
static void check_steady(const struct condition *condition, const struct sensor_list *sensors,
			 unsigned seed)
{
	struct reading readings[LIMIT_SENSORS];
	uint32_t held = seed * 2654435761U;
	enum truth truth;

	for (size_t i = 0; i < sensors->count; i++)
		readings[i] = reading_from_number(sensors->specs[i].type, seed % 101 / 100.0);
	truth = condition_test(condition, readings, &held);
	require(condition_test(condition, readings, &held) == truth);
	require(condition_minutes_to_change(condition, seed % MINUTES_A_DAY) <= MINUTES_A_DAY);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	CLEANUP(freep) char *text = xstrndup((const char *)data, size);
	CLEANUP(sensor_list_finish) struct sensor_list sensors = { 0 };
	CLEANUP(condition_freep) struct condition *condition = NULL;
	struct reading reading;
	struct error error;
	const char *at;

	sensor_list_add_file(&sensors, "lid", "/lid", 0, 0, &error);
	sensor_list_add_file(&sensors, "volume", "/volume", 31, 0, &error);
	if (succeeded(condition_parse(text, &sensors, &condition, &at, &error), &error)) {
		require(condition->n_terms >= 1 && condition->n_terms <= LIMIT_CONDITION_TERMS);
		check_unknown(condition);
		check_steady(condition, &sensors, (unsigned)size);
	}
	require(at >= text && at <= text + strlen(text));
	for (enum reading_type type = 0; type <= READING_ANY; type++)
		succeeded(reading_parse(type, text, &reading, &error), &error);
	return 0;
}
