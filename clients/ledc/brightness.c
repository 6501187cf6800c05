/* SPDX-License-Identifier: MIT */
/* The verb `brightness`. */
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "base/name.h"
#include "ledc/json.h"
#include "ledc/verbs.h"
#include "values/quantity.h"

struct change {
	enum {
		CHANGE_SET,
		CHANGE_STEP,
		CHANGE_RESET,
	} kind;
	double amount;
};

/* A light or a group can have such a name too, and then it wins. */
static bool is_value(const struct ledd_state *state, const char *word)
{
	if (ledd_state_find_light(state, word) || ledd_state_find_group(state, word))
		return false;
	return name_equal(word, "default") ||
	       (*word && strchr("0123456789+-.", *word) && !word[strspn(word, "0123456789+-.,% ")]);
}

/* The sign of a step may also follow the number, as for amixer and brightnessctl. */
static int parse_change(const char *word, struct change *ret)
{
	size_t length = strlen(word);
	bool leads = *word == '+' || *word == '-';
	bool follows = !leads && length > 1 && strchr("+-", word[length - 1]);
	const char *sign = leads ? word : follows ? word + length - 1 : "";
	CLEANUP(freep) char *number = xstrndup(word + leads, length - leads - follows);
	struct error error;
	double percent;

	*ret = (struct change){ *sign ? CHANGE_STEP : CHANGE_SET };
	if (name_equal(word, "default"))
		ret->kind = CHANGE_RESET;
	else if (parse_fraction(number, &ret->amount, &error) == 0)
		ret->amount *= *sign == '-' ? -1 : 1;
	else if (*sign && parse_decimal(number, &percent, &(struct error){ 0 }) == 0)
		return ledc_error("brightness: for a step in percent add %%, as in %c%g%%", *sign,
				  MIN(percent, 100));
	else
		return ledc_error("brightness: %s", error.message);
	return 0;
}

static int step(struct ledd *ledd, const char *light, double by, double *level)
{
	int r = ledd_step_brightness(ledd, light, by, level);

	if (r != -EOPNOTSUPP)
		return r;
	/* For an older daemon. Rounded, so that ten steps of -10% reach 0 and no dim remainder. */
	*level = nearest(CLAMP(*level + by, 0, 1) * 1e9) / 1e9;
	return ledd_set_brightness(ledd, light, *level);
}

static int apply(struct ledc *ledc, const char *light, const struct change *change, double *level)
{
	int r = 0;

	switch (change->kind) {
	case CHANGE_SET:
		*level = change->amount;
		r = ledd_set_brightness(ledc->ledd, light, *level);
		break;
	case CHANGE_STEP:
		r = step(ledc->ledd, light, change->amount, level);
		break;
	case CHANGE_RESET:
		r = ledd_reset_brightness(ledc->ledd, light);
		if (r == 0)
			r = ledd_get_brightness(ledc->ledd, light, level);
		break;
	}
	return r < 0 ? ledc_fail(ledc, r) : 0;
}

static int run_overall(struct ledc *ledc, const struct ledd_state *state,
		       const struct change *change)
{
	double level = ledd_state_get_brightness(state);
	int status = change ? apply(ledc, NULL, change, &level) : 0;

	if (status == 0 && ledc->json) {
		json_begin_object(NULL);
		json_double("brightness", level);
		json_end_object();
	} else if (!change) {
		printf("%g%%\n", level * 100);
	}
	return status;
}

static bool warn_if_unseen(const struct ledd_state *state, const struct ledd_light *light)
{
	const struct ledd_list *devices = ledd_light_get_devices(light);

	if (ledd_state_get_brightness(state) == 0) {
		ledc_warn("accepted, but not visible: the overall brightness is 0 (raise it with "
			  "'ledc brightness 100%%')");
		return true;
	}
	for (size_t i = 0; i < ledd_list_size(devices); i++) {
		const struct ledd_device *device =
			ledd_state_find_device(state, ledd_list_get_string(devices, i));

		if (strcmp(ledd_device_get_state(device), "failed") == 0) {
			ledc_warn("accepted, but not visible on %s: device %s has failed: %s",
				  ledd_light_get_name(light), ledd_device_get_name(device),
				  ledd_device_get_error(device));
			return true;
		}
	}
	return false;
}

static void print_levels_json(const struct chosen_lights *selection, const double *levels)
{
	json_begin_object(NULL);
	json_begin_array("lights");
	for (size_t i = 0; i < selection->count; i++) {
		json_begin_object(NULL);
		json_string("name", ledd_light_get_name(selection->lights[i]));
		json_double("brightness", levels[i]);
		json_end_object();
	}
	json_end_array();
	json_end_object();
}

static int run_lights(struct ledc *ledc, const struct chosen_lights *selection,
		      const struct change *change)
{
	CLEANUP(freep) double *levels = NEW(double, selection->count);
	bool warned = false;

	for (size_t i = 0; i < selection->count; i++) {
		const char *name = ledd_light_get_name(selection->lights[i]);

		levels[i] = ledd_light_get_brightness(selection->lights[i]);
		if (change && apply(ledc, name, change, &levels[i]) != 0)
			return STATUS_FAILED;
		if (change && levels[i] > 0 && !warned)
			warned = warn_if_unseen(selection->state, selection->lights[i]);
		if (change || ledc->json)
			continue;
		if (selection->count > 1)
			print_safe("%s ", name);
		printf("%g%%\n", levels[i] * 100);
	}
	if (ledc->json)
		print_levels_json(selection, levels);
	return 0;
}

static int run_brightness(struct ledc *ledc)
{
	CLEANUP(selection_finish) struct chosen_lights selection = { 0 };
	const char *light = ledc->words[0], *value = light ? ledc->words[1] : NULL;
	int status = ledc_select(ledc, NULL, 0, &selection);
	struct change change;

	if (status == 0 && light && !value && is_value(selection.state, light))
		value = TAKE(light);
	if (status == 0 && light)
		status = ledc_select(ledc, ledc->words, 1, &selection);
	if (status == 0 && value)
		status = parse_change(value, &change);
	if (status != 0)
		return status;
	if (!light)
		return run_overall(ledc, selection.state, value ? &change : NULL);
	return run_lights(ledc, &selection, value ? &change : NULL);
}

const struct verb brightness_verb = {
	.name = "brightness",
	.arguments = "[LIGHT] [40% | +10% | -10% | default]",
	.summary = "show or change the brightness",
	.details =
		"Without a light it is the overall brightness, a factor on each light's own.\n"
		"A step may also be written 10%+ or 10%-. 'default' goes back to the value in the\n"
		"configuration.\n",
	.examples = "ledc brightness\n"
		    "ledc brightness 40%\n"
		    "ledc brightness ring -10%\n"
		    "ledc brightness ring default\n",
	.max_words = 2,
	.run = run_brightness,
};
