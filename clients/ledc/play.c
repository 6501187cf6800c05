/* SPDX-License-Identifier: MIT */
/* The verbs that start and stop layers. */
#include <string.h>

#include "base/memory.h"
#include "ledc/playback.h"
#include "ledc/verbs.h"
#include "values/color.h"
#include "values/quantity.h"

#define STAYING "[--wait] [-- COMMAND...]"
#define OPTIONS_HINT "'ledc effects' lists the options.\n"

static int start_effect(struct playback *playback)
{
	struct ledc *ledc = playback->ledc;
	CLEANUP(ledd_list_freep) struct ledd_list *list = NULL;
	CLEANUP(freep) const struct ledd_layer **layers = NULL;
	int r = ledd_play(ledc->ledd, ledc->words[0], playback->userdata, playback->options, &list);

	if (r < 0)
		return ledc_fail(ledc, r);
	if (ledd_list_size(list) == 0)
		return ledc_error("there is no light: " NO_DEVICE_ADVICE);

	layers = NEW(const struct ledd_layer *, ledd_list_size(list));
	for (size_t i = 0; i < ledd_list_size(list); i++)
		layers[i] = ledd_list_get_layer(list, i);
	return playback_take(playback, layers, ledd_list_size(list));
}

/* `option` may be NULL. The rest are the words from `first` on. */
static int play(struct ledc *ledc, const char *effect, const char *option, size_t first)
{
	CLEANUP(playback_finish) struct playback playback = { ledc, start_effect, (void *)effect };
	int status;

	if (option)
		playback_add_option(&playback, option);
	status = playback_add_words(&playback, first);
	return status != 0 ? status : playback_run(&playback);
}

static int run_play(struct ledc *ledc)
{
	return play(ledc, ledc->words[1], NULL, 2);
}

const struct verb play_verb = {
	.name = "play",
	.arguments = "LIGHT EFFECT [KEY=VALUE...] " STAYING,
	.summary = "play an effect",
	.details =
		"With --wait, ledc returns when the layer ends. With a command, the layer lasts\n"
		"while the command runs, and its exit status is passed on.\n" OPTIONS_HINT,
	.examples = "ledc play status breathe color=blue period=2s\n"
		    "ledc play status blink color=red repeat=3 --wait\n"
		    "ledc play ring,meter progress value=40% name=download priority=60\n"
		    "ledc play ring spin -- make\n",
	.min_words = 2,
	.max_words = MANY,
	.flags = { "--wait" },
	.takes_command = true,
	.run = run_play,
};

/* "light blue" and "255, 0, 0" need no quotes. After a whole colour, another word is a slip. */
static size_t count_color_words(const char *const *words)
{
	size_t count = 1;

	if (*words[0] == '#' ||
	    color_from_name(words[0], &(struct color){ 0 }, &(struct error){ 0 }) == 0)
		return 1;
	while (words[count] && !strchr(words[count], '='))
		count++;
	return count;
}

static int run_set(struct ledc *ledc)
{
	CLEANUP(freep) char *color = NULL;
	size_t end;

	if (ledc->n_words < 2)
		return ledc_usage(ledc, "a colour is missing; the shell takes an unquoted # for a "
					"comment, so write '#ff8000' or ff8000");
	if (strchr(ledc->words[1], '='))
		return ledc_usage(ledc, "the colour comes first and bare, not '%s'",
				  ledc->words[1]);
	color = xasprintf("color=%s", ledc->words[1]);
	end = ledc->n_words > 2 ? 1 + count_color_words(&ledc->words[1]) : 2;
	for (size_t i = 2; i < end; i++) {
		CLEANUP(freep) char *before = color;

		color = xasprintf("%s %s", before, ledc->words[i]);
	}
	return play(ledc, "solid", color, end);
}

const struct verb set_verb = {
	.name = "set",
	.arguments = "LIGHT COLOUR [KEY=VALUE...] " STAYING,
	.summary = "show one colour",
	.details = OPTIONS_HINT,
	.examples = "ledc set status red\n"
		    "ledc set all '#ff8000' transition=500ms\n"
		    "ledc set status light blue\n"
		    "ledc set ring 2700K persist=yes\n"
		    "ledc set status green timeout=2s\n",
	.min_words = 1,
	.max_words = MANY,
	.flags = { "--wait" },
	.takes_command = true,
	.run = run_set,
};

static int run_off(struct ledc *ledc)
{
	return play(ledc, "solid", "color=off", 1);
}

const struct verb off_verb = {
	.name = "off",
	.arguments = "LIGHT [KEY=VALUE...] " STAYING,
	.summary = "show black",
	.details = "Black is a layer like any other. To take a layer away, use 'ledc stop'.\n",
	.examples = "ledc off status\n"
		    "ledc off all name=night priority=90 timeout=8h\n",
	.min_words = 1,
	.max_words = MANY,
	.flags = { "--wait" },
	.takes_command = true,
	.run = run_off,
};

static int run_text(struct ledc *ledc)
{
	CLEANUP(freep) char *text = xasprintf("text=%s", ledc->words[1]);

	return play(ledc, "text", text, 2);
}

const struct verb text_verb = {
	.name = "text",
	.arguments = "LIGHT TEXT [KEY=VALUE...] " STAYING,
	.summary = "show text on a matrix or on digits",
	.details = "Text that does not fit scrolls. 'ledc effects text' lists the options.\n",
	.examples = "ledc text display 12:34\n"
		    "ledc text panel 'Hello, world' color=orange repeat=1 --wait\n",
	.min_words = 2,
	.max_words = MANY,
	.flags = { "--wait" },
	.takes_command = true,
	.run = run_text,
};

/* A layer that is not there is no error, but 'stop status blink' is most likely a slip. */
static void warn_if_effect(const struct ledd_light *light, const char *word)
{
	const struct ledd_list *layers = ledd_light_get_layers(light);
	const char *meant = NULL;

	for (size_t i = ledd_list_size(layers); i-- > 0;) {
		const struct ledd_layer *layer = ledd_list_get_layer(layers, i);

		if (name_equal(word, ledd_layer_get_name(layer)))
			return;
		if (name_equal(word, ledd_layer_get_effect(layer)))
			meant = ledd_layer_get_name(layer);
	}
	if (meant)
		ledc_warn("%s has no layer '%s'; the one that plays that effect is called '%s'",
			  ledd_light_get_name(light), word, meant);
}

static int run_stop(struct ledc *ledc)
{
	CLEANUP(selection_finish) struct chosen_lights selection = { 0 };
	const char *layer = ledc_flag(ledc, "--all") ? "*" : ledc->words[1];
	int status;

	if (ledc_flag(ledc, "--all") && ledc->words[1])
		return ledc_usage(ledc, "give a layer or --all, not both");
	status = ledc_select(ledc, ledc->words, 1, &selection);
	for (size_t i = 0; status == 0 && i < selection.count; i++) {
		int r = ledd_stop(ledc->ledd, ledd_light_get_name(selection.lights[i]), layer);

		if (r < 0)
			status = ledc_fail(ledc, r);
		else if (layer)
			warn_if_effect(selection.lights[i], layer);
	}
	return status;
}

const struct verb stop_verb = {
	.name = "stop",
	.arguments = "LIGHT [LAYER | --all]",
	.summary = "take a layer away, so that what lies beneath shows",
	.details = "Without a name it stops the layers 'default', 'dim' and 'temporary'.\n"
		   "'ledc status' shows the names. A layer that is fading ends at once.\n",
	.examples = "ledc stop status\n"
		    "ledc stop ring download\n"
		    "ledc stop all --all\n",
	.min_words = 1,
	.max_words = 2,
	.flags = { "--all" },
	.run = run_stop,
};

/* Activating has no answer, so the scene's layers are looked up afterwards. */
static int start_scene(struct playback *playback)
{
	struct ledc *ledc = playback->ledc;
	CLEANUP(selection_finish) struct chosen_lights all = { 0 };
	CLEANUP(freep) const struct ledd_layer **layers = NULL;
	int r = ledd_activate(ledc->ledd, ledc->words[0], playback->options);
	int status = r < 0 ? ledc_fail(ledc, r) : ledc_select(ledc, NULL, 0, &all);
	size_t count = 0;

	if (status != 0)
		return status;
	for (size_t i = 0; i < all.count; i++) {
		const struct ledd_list *stack = ledd_light_get_layers(all.lights[i]);

		for (size_t j = 0; j < ledd_list_size(stack); j++) {
			const struct ledd_layer *layer = ledd_list_get_layer(stack, j);

			if (name_equal(ledd_layer_get_string(layer, "scene"), ledc->words[0]))
				*APPEND(layers, count) = layer;
		}
	}
	return playback_take(playback, layers, count);
}

static int run_scene(struct ledc *ledc)
{
	CLEANUP(playback_finish)
	struct playback playback = { ledc, start_scene, .scene = ledc->words[0] };
	bool has_switch = ledc->words[1] && !strchr(ledc->words[1], '='), on = true;
	int r;

	if (has_switch && parse_switch(ledc->words[1], &on, &(struct error){ 0 }) < 0)
		return ledc_usage(ledc, "'%s' is neither on nor off", ledc->words[1]);
	if (on) {
		int status = playback_add_words(&playback, has_switch ? 2 : 1);

		return status != 0 ? status : playback_run(&playback);
	}

	if (ledc->n_words > 2 || ledc->command || ledc_flag(ledc, "--wait"))
		return ledc_usage(ledc, "nothing may follow '%s'", ledc->words[1]);
	r = ledd_deactivate(ledc->ledd, ledc->words[0]);
	return r < 0 ? ledc_fail(ledc, r) : 0;
}

const struct verb scene_verb = {
	.name = "scene",
	.arguments = "NAME [on | off] [KEY=VALUE...] " STAYING,
	.summary = "start or end a scene from the configuration",
	.details =
		"A layer's option goes to each of its layers, and an effect's option to those "
		"that\n"
		"take it. With a command, the scene lasts until the last such command has ended.\n"
		"'ledc list' shows the scenes.\n",
	.examples = "ledc scene low-battery\n"
		    "ledc scene low-battery off\n"
		    "ledc scene updating -- apt-get upgrade\n",
	.min_words = 1,
	.max_words = MANY,
	.flags = { "--wait" },
	.takes_command = true,
	.run = run_scene,
};
