/* SPDX-License-Identifier: MIT */
/* The verb `effects`. */
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "base/name.h"
#include "ledc/json.h"
#include "ledc/verbs.h"

struct effect_description {
	const char *name, *help;
	struct ledd_list *options;
};

static void json_option(const struct ledd_option *option)
{
	json_begin_object(NULL);
	json_string("name", ledd_option_get_name(option));
	json_string("type", ledd_option_get_type(option));
	json_string("help", ledd_option_get_help(option));
	json_string("default", ledd_option_get_default(option));
	json_strings("choices", ledd_option_get_choices(option));
	json_string("scope", ledd_option_get_scope(option));
	json_end_object();
}

static void json_effects(const struct effect_description *effects, size_t count)
{
	json_begin_object(NULL);
	json_begin_array("effects");
	for (size_t i = 0; i < count; i++) {
		json_begin_object(NULL);
		json_string("name", effects[i].name);
		json_string("help", effects[i].help);
		json_begin_array("options");
		for (size_t j = 0; j < ledd_list_size(effects[i].options); j++)
			json_option(ledd_list_get_option(effects[i].options, j));
		json_end_array();
		json_end_object();
	}
	json_end_array();
	json_end_object();
}

static void print_option(const struct ledd_option *option)
{
	const struct ledd_list *choices = ledd_option_get_choices(option);

	print_safe("  %-11s %-9s %s", ledd_option_get_name(option), ledd_option_get_type(option),
		   ledd_option_get_help(option));
	for (size_t i = 0; i < ledd_list_size(choices); i++)
		print_safe("%s%s", i > 0 ? ", " : ": ", ledd_list_get_string(choices, i));
	if (ledd_option_get_default(option))
		print_safe(" (%s)", ledd_option_get_default(option));
	putchar('\n');
}

static void print_option_briefly(const struct ledd_option *option)
{
	const char *fallback = ledd_option_get_default(option);

	print_safe(" %s=%s", ledd_option_get_name(option), fallback ? fallback : "");
}

static void print_options(const struct effect_description *effect, const char *scope,
			  void (*print)(const struct ledd_option *))
{
	for (size_t i = 0; i < ledd_list_size(effect->options); i++) {
		const struct ledd_option *option = ledd_list_get_option(effect->options, i);

		if (strcmp(ledd_option_get_scope(option), scope) == 0)
			print(option);
	}
}

static void print_effects(const struct effect_description *effects, size_t count)
{
	if (count == 1) {
		print_safe("%s: %s", effects->name, effects->help);
		putchar('\n');
		print_options(effects, "effect", print_option);
	}
	for (size_t i = 0; count > 1 && i < count; i++) {
		print_safe("%-10s %s", effects[i].name, effects[i].help);
		printf("\n%12s", "");
		print_options(&effects[i], "effect", print_option_briefly);
		putchar('\n');
	}
	puts("\nEvery layer takes:");
	print_options(effects, "layer", print_option);
}

/* The daemon is asked even about a name that is not listed, since it knows the nearest one. */
static struct effect_description *choose(const struct ledd_state *state, const char *wanted,
					 size_t *count)
{
	const struct ledd_list *names = ledd_state_get_effects(state);
	struct effect_description *effects = NULL;

	for (size_t i = 0; i < ledd_list_size(names); i++)
		if (!wanted || name_equal(wanted, ledd_list_get_string(names, i)))
			APPEND(effects, *count)->name = ledd_list_get_string(names, i);
	if (*count == 0)
		APPEND(effects, *count)->name = wanted;
	return effects;
}

static int run_effects(struct ledc *ledc)
{
	CLEANUP(ledd_state_freep) struct ledd_state *state = NULL;
	CLEANUP(freep) struct effect_description *effects = NULL;
	int r = ledd_get_state(ledc->ledd, &state);
	size_t count = 0;

	if (r < 0)
		return ledc_fail(ledc, r);
	effects = choose(state, ledc->words[0], &count);
	for (size_t i = 0; r == 0 && i < count; i++) {
		effects[i].help = ledd_state_get_effect_help(state, effects[i].name);
		r = ledd_describe_effect(ledc->ledd, effects[i].name, &effects[i].options);
	}

	if (r == 0)
		(ledc->json ? json_effects : print_effects)(effects, count);
	for (size_t i = 0; i < count; i++)
		ledd_list_free(effects[i].options);
	return r < 0 ? ledc_fail(ledc, r) : 0;
}

const struct verb effects_verb = {
	.name = "effects",
	.arguments = "[EFFECT]",
	.summary = "show the effects and their options",
	.details =
		"Patterns from the configuration are among them. With a name, each option of that\n"
		"effect is explained, with its default in brackets.\n",
	.examples = "ledc effects\n"
		    "ledc effects breathe\n",
	.max_words = 1,
	.run = run_effects,
};
