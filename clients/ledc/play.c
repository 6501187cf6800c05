/* SPDX-License-Identifier: MIT */
/* The verbs that start layers and scenes. */
#include <ctype.h>
#include <string.h>

#include "base/memory.h"
#include "ledc/playback.h"
#include "ledc/verbs.h"
#include "values/color.h"
#include "values/quantity.h"

#define STAYING "[--wait] [[--optional] -- COMMAND...]"
#define OFF "color=off"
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

/* The value of the last KEY=VALUE with this key among the words from `first` on, or NULL. */
static const char *find_option(const struct ledc *ledc, size_t first, const char *key)
{
	for (size_t i = ledc->n_words; i-- > first;) {
		size_t length = strcspn(ledc->words[i], "=");
		CLEANUP(freep) char *given = xstrndup(ledc->words[i], length);

		if (ledc->words[i][length] && key_equal(given, key))
			return ledc->words[i] + length + 1;
	}
	return NULL;
}

/*
 * Returns the colour at words[*next] as an option, and moves *next past the colour. "light blue"
 * and "255, 0, 0" need no quotes, but no word is joined to a complete colour such as "orange".
 */
static char *take_color(const struct ledc *ledc, size_t *next)
{
	const char *first = ledc->words[(*next)++];
	char *option = xasprintf("color=%s", first);

	if (*first == '#' || (ledc->words[*next] && color_find_name(first, &(struct color){ 0 })))
		return option;
	while (ledc->words[*next] && !strchr(ledc->words[*next], '=')) {
		CLEANUP(freep) char *before = option;

		option = xasprintf("%s %s", before, ledc->words[(*next)++]);
	}
	return option;
}

/* After an effect, "40%", "3" and "1s" are more likely the values of other options. */
static bool is_plainly_color(const char *text)
{
	size_t length = strlen(text);

	if (isdigit((unsigned char)*text) && toupper((unsigned char)text[length - 1]) == 'K')
		return true;
	return strpbrk(text, "#(,") || strncmp(text, "0x", 2) == 0 ||
	       (length == 6 && strspn(text, "0123456789abcdefABCDEF") == 6) ||
	       color_find_name(text, &(struct color){ 0 });
}

static int run_play(struct ledc *ledc)
{
	CLEANUP(freep) char *color = NULL;
	size_t end = 2;

	if (ledc->words[2] && !strchr(ledc->words[2], '=') && !name_equal(ledc->words[1], "text"))
		color = take_color(ledc, &end);
	if (color && is_plainly_color(color + strlen("color=")))
		return play(ledc, ledc->words[1], color, end);
	if (color && isalpha((unsigned char)*ledc->words[2]))
		return ledc_usage(ledc, "'%s' is not KEY=VALUE, and not a colour", ledc->words[2]);
	return play(ledc, ledc->words[1], NULL, 2);
}

const struct verb play_verb = {
	.name = "play",
	.arguments = "LIGHT EFFECT [COLOUR] [KEY=VALUE...] " STAYING,
	.summary = "play an effect",
	.details =
		"With --wait, ledc returns when the layer ends. With a command, the layer lasts\n"
		"while the command runs, and its exit status is passed on. With --optional, the\n"
		"command runs even if the layer cannot be played.\n" OPTIONS_HINT,
	.examples = "ledc play status breathe color=blue period=2s\n"
		    "ledc play status blink red repeat=3 --wait\n"
		    "ledc play ring,meter progress value=40% name=download priority=60\n"
		    "ledc play ring spin -- make\n",
	.min_words = 2,
	.max_words = MANY,
	.flags = { "--wait" },
	.takes_command = true,
	.run = run_play,
};

static int run_set(struct ledc *ledc)
{
	CLEANUP(freep) char *color = NULL;
	size_t end = 1;

	if (ledc->n_words < 2)
		return ledc_usage(ledc, "%s",
				  strchr(ledc->words[0], '=')
					  ? "a space goes between the light and the colour"
					  : "a colour is missing; the shell takes an unquoted "
					    "# for a comment, so write '#ff8000' or ff8000");
	if (strchr(ledc->words[1], '=') && !find_option(ledc, 1, "color"))
		return ledc_usage(ledc, "the colour comes first, or is written color=COLOUR");
	if (!strchr(ledc->words[1], '='))
		color = take_color(ledc, &end);
	/* As in /sys/class/leds. */
	if (color && (strcmp(color, "color=0") == 0 || strcmp(color, "color=1") == 0))
		return play(ledc, "solid", *ledc->words[1] == '1' ? "color=white" : OFF, end);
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

static int run_on(struct ledc *ledc)
{
	return play(ledc, "solid", NULL, 1);
}

const struct verb on_verb = {
	.name = "on",
	.arguments = "LIGHT [KEY=VALUE...] " STAYING,
	.summary = "show white",
	.examples = "ledc on status\n"
		    "ledc on status timeout=2s\n",
	.min_words = 1,
	.max_words = MANY,
	.flags = { "--wait" },
	.takes_command = true,
	.run = run_on,
};

static int run_off(struct ledc *ledc)
{
	return play(ledc, "solid", OFF, 1);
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

static bool is_lit(const struct ledd_layer *layer)
{
	return layer && (strcmp(ledd_layer_get_effect(layer), "solid") != 0 ||
			 ledd_layer_get_uint(layer, "color") != 0);
}

static int run_toggle(struct ledc *ledc)
{
	CLEANUP(selection_finish) struct chosen_lights selection = { 0 };
	CLEANUP(playback_finish) struct playback playback = { ledc, start_effect, (void *)"solid" };
	const char *name = find_option(ledc, 1, "name");
	int status = playback_add_words(&playback, 1);
	bool lit = false;

	if (status == 0)
		status = ledc_select(ledc, ledc->words, 1, &selection);
	for (size_t i = 0; status == 0 && i < selection.count; i++)
		lit |= is_lit(find_layer(ledd_light_get_layers(selection.lights[i]),
					 name ? name : "default"));
	if (lit) {
		playback_remove_option(&playback, "color");
		playback_remove_option(&playback, "colour");
		playback_add_option(&playback, OFF);
	}
	return status != 0 ? status : playback_run(&playback);
}

const struct verb toggle_verb = {
	.name = "toggle",
	.arguments = "LIGHT [KEY=VALUE...]",
	.summary = "'off' if the default layer is lit, or else 'on'",
	.details =
		"Several lights all go off if any of them is lit. With name=, that layer counts.\n",
	.examples = "ledc toggle status\n"
		    "ledc toggle ring color=orange transition=300ms\n",
	.min_words = 1,
	.max_words = MANY,
	.run = run_toggle,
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
	bool resumes = has_switch && name_equal(ledc->words[1], "auto");
	int r;

	if (has_switch && !resumes && parse_switch(ledc->words[1], &on, &(struct error){ 0 }) < 0)
		return ledc_usage(ledc, "'%s' is neither on nor off, nor auto", ledc->words[1]);
	if (on && !resumes) {
		int status = playback_add_words(&playback, has_switch ? 2 : 1);

		return status != 0 ? status : playback_run(&playback);
	}

	if (ledc->n_words > 2 || ledc->command || ledc_flag(ledc, "--wait"))
		return ledc_usage(ledc, "nothing may follow '%s'", ledc->words[1]);
	r = (resumes ? ledd_resume_scene : ledd_deactivate)(ledc->ledd, ledc->words[0]);
	return r < 0 ? ledc_fail(ledc, r) : 0;
}

const struct verb scene_verb = {
	.name = "scene",
	.arguments = "NAME [on | off | auto] [KEY=VALUE...] " STAYING,
	.summary = "start or end a scene from the configuration",
	.details =
		"A layer's option goes to each of its layers, and an effect's option to those "
		"that\n"
		"take it. With a command, the scene lasts until the last such command has ended.\n"
		"'auto' hands a scene that was stopped or started by hand back to its condition.\n"
		"'ledc list' shows the scenes.\n",
	.examples = "ledc scene low-battery\n"
		    "ledc scene low-battery off\n"
		    "ledc scene low-battery auto\n"
		    "ledc scene updating --optional -- apt-get upgrade\n",
	.min_words = 1,
	.max_words = MANY,
	.flags = { "--wait" },
	.takes_command = true,
	.run = run_scene,
};
