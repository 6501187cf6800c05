/* SPDX-License-Identifier: MIT */
/*
 * {NAME} in the options of a `play` line, for a sensor or a variable. A reading is put into one
 * value, after the line has been split, so it can never become an option.
 */
#pragma once

#include "effects/effect.h"
#include "sensors/spec.h"

/*
 * Adds the sensors that the options name to the list and to `named`. The result has examples in
 * the place of readings, so that the rest of the line can be checked. In a scene without a
 * condition, braces are plain text unless the line names a variable.
 */
int template_check(const struct effect *effect, struct args *args, bool has_condition,
		   struct sensor_list *sensors, struct sensor_set *named, struct args **ret,
		   struct error *error);

/*
 * A new reference, or NULL if an option that is not text lacks its reading. If that reading is a
 * variable's, it will not come by itself, and `gone` is set.
 */
struct args *template_fill(const struct effect *effect, struct args *args,
			   const struct sensor_list *sensors, const struct reading *readings,
			   bool *gone);

/* Whether the option `key` has a {NAME} of a sensor in the set. */
bool template_follows(const struct args *args, const char *key, const struct sensor_list *sensors,
		      const struct sensor_set *set);
