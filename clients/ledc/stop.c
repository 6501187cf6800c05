/* SPDX-License-Identifier: MIT */
/* The verb `stop`. */
#include "base/name.h"
#include "ledc/verbs.h"
#include "values/args.h"

/* `said` has the scenes and the names of layers that have been reported. */
static void report_layer(const struct ledc *ledc, const struct ledd_layer *layer,
			 const char *absent, struct args *said)
{
	const char *scene = ledd_layer_get_string(layer, "scene");
	const char *name = *scene ? scene : ledd_layer_get_name(layer);
	const char *light = ledd_layer_get_light(layer), *effect = ledd_layer_get_effect(layer);

	if (args_get(said, name))
		return;
	args_set(said, name, TEXT_VALUE(""));
	if (absent && said->count == 1)
		ledc_warn("%s has no layer '%s'", ledc->words[0], absent);
	if (*scene)
		ledc_warn("%s still plays the scene '%s'; end it with 'ledc scene %s off'", light,
			  name, name);
	else
		ledc_warn("%s still plays %s, in a layer that is called '%s'; end it with 'ledc "
			  "stop %s %s'",
			  light, effect, name, ledc->words[0], name);
}

/* `absent` is the name that was to be stopped and that no layer has, or NULL. */
static void report_playing(const struct ledc *ledc, const struct chosen_lights *selection,
			   const char *absent)
{
	CLEANUP(args_unrefp) struct args *said = args_new();

	for (size_t i = 0; i < selection->count; i++) {
		const struct ledd_list *layers = ledd_light_get_layers(selection->lights[i]);

		for (size_t j = 0; j < ledd_list_size(layers); j++)
			report_layer(ledc, ledd_list_get_layer(layers, j), absent, said);
	}
}

static bool has_layer(const struct chosen_lights *selection, const char *name)
{
	for (size_t i = 0; i < selection->count; i++)
		if (find_layer(ledd_light_get_layers(selection->lights[i]), name) ||
		    find_layer(ledd_light_get_fading(selection->lights[i]), name))
			return true;
	return false;
}

static int run_stop(struct ledc *ledc)
{
	CLEANUP(selection_finish) struct chosen_lights before = { 0 }, after = { 0 };
	const char *layer = ledc_flag(ledc, "--all") ? "*" : ledc->words[1];
	int status;

	if (ledc_flag(ledc, "--all") && ledc->words[1])
		return ledc_usage(ledc, "give a layer or --all, not both");
	status = ledc_select(ledc, ledc->words, 1, &before);
	for (size_t i = 0; status == 0 && i < before.count; i++) {
		int r = ledd_stop(ledc->ledd, ledd_light_get_name(before.lights[i]), layer);

		if (r < 0)
			status = ledc_fail(ledc, r);
	}
	if (status != 0 || (layer && (name_equal(layer, "*") || has_layer(&before, layer))))
		return status;

	/* The user may have expected a dark light. That is no error, since scripts stop blindly. */
	if (ledd_get_state(ledc->ledd, &after.state) == 0 &&
	    ledc_select(ledc, ledc->words, 1, &after) == 0)
		report_playing(ledc, &after, layer);
	return 0;
}

const struct verb stop_verb = {
	.name = "stop",
	.arguments = "LIGHT [LAYER | --all]",
	.summary = "take a layer away, so that what lies beneath shows",
	.details = "Without a name it stops the layers 'default', 'dim' and 'temporary'.\n"
		   "'ledc status' shows the names. A layer that is fading ends at once.\n"
		   "If other layers still play, ledc says how to end them.\n",
	.examples = "ledc stop status\n"
		    "ledc stop ring download\n"
		    "ledc stop all --all\n",
	.min_words = 1,
	.max_words = 2,
	.flags = { "--all" },
	.run = run_stop,
};
