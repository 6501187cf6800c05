/* SPDX-License-Identifier: MIT */
/* Conditions, and readings that are set by hand. */
#pragma once

#include "rules/condition.h"
#include "unit/unit.h"

struct rules_rig {
	struct sensor_list sensors;
	struct reading readings[LIMIT_SENSORS];
};

/* It has the file sensors `lid`, and `volume` with a max. */
static inline void rig_init(struct rules_rig *rig)
{
	struct error error;

	*rig = (struct rules_rig){ 0 };
	assert_int_equal(sensor_list_add_file(&rig->sensors, "lid", "/lid", 0, 0, &error), 0);
	assert_int_equal(sensor_list_add_file(&rig->sensors, "volume", "/v", 31, 0, &error), 1);
}

static inline struct condition *rig_parse(struct rules_rig *rig, const char *text)
{
	struct condition *condition = NULL;
	struct error error;
	const char *at;

	if (condition_parse(text, &rig->sensors, &condition, &at, &error) < 0)
		fail_msg("%s: %s", text, error.message);
	return condition;
}

/* "?" is a failed read. A sensor that was never set is pending. */
static inline void rig_set(struct rules_rig *rig, const char *name, const char *text)
{
	struct error error;
	int index = sensor_list_use(&rig->sensors, name, &error);

	assert_true(index >= 0);
	rig->readings[index] = (struct reading){ READING_UNKNOWN };
	if (strcmp(text, "?") != 0 &&
	    sensor_spec_parse(&rig->sensors.specs[index], text, &rig->readings[index], &error) < 0)
		fail_msg("%s", error.message);
}
