/* SPDX-License-Identifier: MIT */
/* Gives lights and devices names that are valid, unique, and the same at every boot. */
#include <string.h>

#include "base/memory.h"
#include "discover/internal.h"

void names_finish(struct names *names)
{
	free(names->given);
}

static bool is_free(const struct names *names, const char *name)
{
	for (size_t i = 0; i < names->n_given; i++)
		if (name_equal(names->given[i], name))
			return false;
	return !configured_has_name(names->configured, name) && !name_equal(name, "all");
}

/* Takes "STEM-SUFFIX" if it is free. The stem is cut short where the two are too long. */
static bool try_name(struct names *names, const char *stem, const char *suffix,
		     char name[NAME_SIZE])
{
	size_t length = MIN(strlen(stem), LIMIT_NAME - (*suffix ? strlen(suffix) + 1 : 0));
	CLEANUP(freep) char *text = NULL;

	length -= stem[length - 1] == '-';
	text = xasprintf("%.*s%s%s", (int)length, stem, *suffix ? "-" : "", suffix);
	if (!is_free(names, text))
		return false;
	name_copy(name, text);
	name_copy(*APPEND(names->given, names->n_given), text);
	return true;
}

void names_give(struct names *names, const char *wanted, char name[NAME_SIZE])
{
	char number[12] = "";

	for (unsigned n = 2; !try_name(names, wanted, number, name); n++)
		snprintf(number, sizeof(number), "%u", n);
}

/* Among lights that want one name, it goes to the one with no device and the most colours. */
static bool deserves_name(const struct found_lights *lights, const struct found_light *light)
{
	for (size_t i = 0; i < lights->count; i++) {
		const struct found_light *other = &lights->items[i];

		if (other == light || other->first->removable ||
		    strcmp(other->wanted, light->wanted) != 0)
			continue;
		if (*light->first->label.device ||
		    (!*other->first->label.device && other->n_colors > light->n_colors))
			return false;
	}
	return true;
}

/* Its device or its colour tells it from the one that has its name; failing those, a number. */
static void give_other_name(struct names *names, struct found_light *light)
{
	const struct label *label = &light->first->label;
	CLEANUP(freep) char *qualified = xasprintf("%s-%s", label->device, light->wanted);

	if (*label->device && !label->pad && strlen(qualified) <= LIMIT_NAME &&
	    try_name(names, qualified, "", light->name))
		return;
	if (!label->pad && light->n_colors == 1 && light->colors[0] != LED_NO_COLOR &&
	    try_name(names, light->wanted, led_color_names[light->colors[0]], light->name))
		return;
	names_give(names, light->wanted, light->name);
}

static void give_to_kind(struct names *names, struct found_lights *lights, bool removable)
{
	struct found_light *end = lights->items + lights->count;

	for (struct found_light *light = lights->items; light < end; light++)
		if (!*light->name && light->first->removable == removable &&
		    (removable || deserves_name(lights, light)))
			try_name(names, light->wanted, "", light->name);
	for (struct found_light *light = lights->items; light < end; light++)
		if (!*light->name && light->first->removable == removable)
			give_other_name(names, light);
}

static char *owner_of(const struct found_light *light)
{
	return xasprintf("%s/%s", light->first->name, light->wanted);
}

static void keep_name(struct names *names, struct found_light *light,
		      const struct discovery *before)
{
	CLEANUP(freep) char *owner = owner_of(light);
	const char *name = remembered_find(before, owner);

	if (name && !*light->name)
		try_name(names, name, "", light->name);
}

void names_give_lights(struct names *names, struct found_lights *lights,
		       const struct discovery *before)
{
	if (lights->count == 0)
		return;
	give_to_kind(names, lights, false);
	for (size_t i = 0; before && i < lights->count; i++)
		keep_name(names, &lights->items[i], before);
	give_to_kind(names, lights, true);
}

void names_remember(const struct found_lights *lights, struct discovery *discovery)
{
	for (size_t i = 0; i < lights->count; i++) {
		CLEANUP(freep) char *owner = owner_of(&lights->items[i]);

		if (lights->items[i].first->removable)
			remembered_add(discovery, lights->items[i].name, owner);
	}
}
