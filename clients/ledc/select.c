/* SPDX-License-Identifier: MIT */
/* Turns the names of lights and groups on the command line into lights. */
#include <string.h>

#include "base/memory.h"
#include "base/name.h"
#include "ledc/ledc.h"

static int fail_unknown(const struct ledc *ledc, const struct ledd_state *state,
			const struct spelling *spelling, const char *what)
{
	struct error error;

	spelling_fail(spelling, what, &error);
	ledc_warn("%s%s", error.message, spelling->count ? "" : ": " NO_DEVICE_ADVICE);
	advise_command(ledc, state, "");
	return STATUS_FAILED;
}

static void add_light(struct chosen_lights *selection, const struct ledd_light *light,
		      bool mirrored)
{
	if (!light) /* a group may name one that has just come or gone */
		return;
	for (size_t i = 0; i < selection->count; i++)
		if (selection->lights[i] == light)
			return;
	selection->mirrored[selection->count] = mirrored;
	*APPEND(selection->lights, selection->count) = light;
}

static int add_name(const struct ledc *ledc, struct chosen_lights *selection, const char *name)
{
	const struct ledd_list *lights = ledd_state_get_lights(selection->state);
	const struct ledd_light *light = ledd_state_find_light(selection->state, name);
	const struct ledd_list *groups = ledd_state_get_groups(selection->state);
	const struct ledd_group *group = ledd_state_find_group(selection->state, name);
	struct spelling spelling = { .word = name };

	if (light) {
		add_light(selection, light, false);
		return 0;
	}
	if (group) {
		for (size_t i = 0; (name = ledd_group_get_light(group, i)); i++)
			add_light(selection, ledd_state_find_light(selection->state, name),
				  ledd_group_get_mirrored(group, i));
		return 0;
	}
	if (name_equal(name, "all")) {
		for (size_t i = 0; i < ledd_list_size(lights); i++)
			add_light(selection, ledd_list_get_light(lights, i), false);
		return 0;
	}
	for (size_t i = 0; i < ledd_list_size(lights); i++)
		spelling_offer(&spelling, ledd_light_get_name(ledd_list_get_light(lights, i)));
	for (size_t i = 0; i < ledd_list_size(groups); i++)
		spelling_offer(&spelling, ledd_group_get_name(ledd_list_get_group(groups, i)));
	return fail_unknown(ledc, selection->state, &spelling, "light");
}

static int add_word(const struct ledc *ledc, struct chosen_lights *selection, const char *word)
{
	CLEANUP(freep) char *names = xstrdup(word);
	int status = 0;

	for (char *rest = names; rest && status == 0;)
		status = add_name(ledc, selection, strsep(&rest, ","));
	return status;
}

int ledc_select(struct ledc *ledc, const char *const *words, size_t n_words,
		struct chosen_lights *ret)
{
	int status = 0, r = ret->state ? 0 : ledd_get_state(ledc->ledd, &ret->state);

	if (r < 0)
		return ledc_fail(ledc, r);
	free(TAKE(ret->lights));
	free(ret->mirrored);
	ret->mirrored = NEW(bool, ledd_list_size(ledd_state_get_lights(ret->state)));
	ret->count = 0;
	if (n_words == 0)
		return add_name(ledc, ret, "all");
	for (size_t i = 0; i < n_words && status == 0; i++)
		status = add_word(ledc, ret, words[i]);
	return status;
}

void selection_finish(struct chosen_lights *selection)
{
	ledd_state_free(selection->state);
	free(selection->lights);
	free(selection->mirrored);
	*selection = (struct chosen_lights){ 0 };
}

int ledc_find_device(const struct ledc *ledc, const struct ledd_state *state,
		     const struct ledd_device **ret)
{
	const struct ledd_list *devices = ledd_state_get_devices(state);
	struct spelling spelling = { .word = ledc->words[0] };

	*ret = ledd_state_find_device(state, spelling.word);
	if (*ret)
		return 0;
	for (size_t i = 0; i < ledd_list_size(devices); i++)
		spelling_offer(&spelling, ledd_device_get_name(ledd_list_get_device(devices, i)));
	return fail_unknown(ledc, state, &spelling, "device");
}

const struct ledd_layer *find_layer(const struct ledd_list *layers, const char *name)
{
	for (size_t i = 0; i < ledd_list_size(layers); i++)
		if (name_equal(ledd_layer_get_name(ledd_list_get_layer(layers, i)), name))
			return ledd_list_get_layer(layers, i);
	return NULL;
}

bool names_contain(const struct ledd_list *names, const char *name)
{
	for (size_t i = 0; i < ledd_list_size(names); i++)
		if (name_equal(ledd_list_get_string(names, i), name))
			return true;
	return false;
}
