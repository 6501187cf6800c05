/* SPDX-License-Identifier: MIT */
/* Every verb, and the output that several verbs share. */
#pragma once

#include "ledc/ledc.h"

extern const struct verb brightness_verb, diagnose_verb, drive_verb, effects_verb, get_verb,
	identify_verb, image_verb, list_verb, monitor_verb, off_verb, on_verb, play_verb,
	record_verb, reload_verb, scene_verb, sensor_verb, set_verb, status_verb, stop_verb,
	stream_verb, text_verb, toggle_verb, variable_verb, watch_verb;

/* A LEDD_EVENT_LAYER_ENDED, as `ledc monitor` prints it. */
void monitor_print_ended(const struct ledc *ledc, const struct ledd_event *event);
/* Parts of a line: a layer's effect, options and time left; and the program that started it. */
void layer_print_effect(const struct ledd_layer *layer);
void layer_print_owner(const struct ledd_layer *layer);
/* A variable as a JSON object. */
void json_variable(const char *key, const struct ledd_variable *variable);
