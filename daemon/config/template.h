/* SPDX-License-Identifier: MIT */
/*
 * {SENSOR} in the options of a `play` line. A reading is put into one value, after the line has
 * been split, so it can never become an option.
 */
#pragma once

#include "effects/effect.h"
#include "sensors/spec.h"

/*
 * Adds the sensors that the options name to the list, and their bits to `named`. The result has
 * examples in the place of readings, so that the rest of the line can be checked.
 */
int template_check(const struct effect *effect, struct args *args, struct sensor_list *sensors,
		   uint64_t *named, struct args **ret, struct error *error);

/* For a scene without `when`, where braces are plain text: a warning in text, elsewhere an error.
 */
int template_refuse(const struct effect *effect, const struct args *args,
		    const struct sensor_list *sensors, struct error *error);

/* A new reference. NULL if an option that is not text lacks its reading. */
struct args *template_fill(const struct effect *effect, struct args *args,
			   const struct sensor_list *sensors, const struct reading *readings);
