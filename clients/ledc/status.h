/* SPDX-License-Identifier: MIT */
/* What the files of the verbs `list`, `status` and `sensor` share. */
#pragma once

#include "ledc/ledc.h"

/* Where lights were named, only their devices are shown. */
bool status_shows_device(const struct ledc *ledc, const struct chosen_lights *selection,
			 const struct ledd_device *device);
void status_print_json(const struct ledc *ledc, const struct chosen_lights *selection);
/* The light's name, its layers top first, and the triggers that have its LEDs. */
void status_print_stack(const struct ledd_light *light);
/* Names the rules that were stopped by hand, if there are any, and says how to resume one. */
void status_print_stopped(const struct ledd_state *state);
