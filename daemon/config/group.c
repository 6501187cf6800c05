/* SPDX-License-Identifier: MIT */
/* The [group] sections. */
#include "config/internal.h"

#include "base/memory.h"
#include "base/words.h"

int select_or_warn(const struct config *config, const char *name, struct selection *selection,
		   struct error *error)
{
	if (config_select(config, name, selection, NULL) == 0)
		return 0;
	if (!config->discovers || name_check(name, error) < 0)
		return config_select(config, name, selection, error);
	/* The search for the nearest spelling goes through all lights. */
	if (warning_is_worth_advice())
		config_select(config, name, selection, error);
	else
		error_format(error, NULL, "unknown light '%s'", name);
	warn_key(NULL, "left out until it is discovered: %s", error->message);
	return 0;
}

static int select_list(const struct config *config, const struct entry *entry,
		       struct selection *selection, struct error *error)
{
	const char *rest = entry ? entry->value : "";
	struct word word;

	while (word_next(&rest, &word))
		if (select_or_warn(config, word.text, selection, error) < 0)
			return entry_fail(entry, word.at, -EINVAL, error);
	if (entry)
		location_warn(entry->location);
	return 0;
}

static int mirror(const struct config *config, const struct entry *entry, struct selection *lights,
		  struct error *error)
{
	CLEANUP(selection_finish) struct selection mirrored = { 0 };
	int r = select_list(config, entry, &mirrored, error);

	for (size_t i = 0; r == 0 && i < mirrored.count; i++) {
		struct member *member = selection_find(lights, mirrored.members[i].light);

		if (!member) {
			error_format(error, NULL, "'%s' is not one of the group's lights",
				     config->lights[mirrored.members[i].light].name);
			return entry_fail(entry, entry->value, -EINVAL, error);
		}
		member->mirrored = !member->mirrored;
	}
	return r;
}

static int check_section(const struct config *config, const struct section *section,
			 struct error *error)
{
	static const struct setting settings[] = {
		{ "lights", SETTING_TEXT, .help = "the lights that it stands for",
		  .required = true },
		{ "mirrored", SETTING_TEXT },
		{ 0 },
	};
	CLEANUP(args_unrefp) struct args *args = section_args(section);
	const char *unused;

	if (name_equal(section->name, "all"))
		return error_set(error, -EINVAL, "'all' means every light: choose another name");
	if (config_find_light(config, section->name, NULL) >= 0)
		return error_set(error, -EINVAL, "a light has that name already");
	return settings_apply(&(struct setting_group){ settings, &unused }, 1, args, "key", error);
}

/* Without this check, the name of a later group would be reported as an unknown light. */
static int check_order(const struct config *config, const struct section *section, size_t n_left,
		       struct error *error)
{
	const char *rest = section_get(section, "lights")->value;
	struct word word;

	while (word_next(&rest, &word))
		for (size_t i = 0; i < n_left; i++)
			if (name_equal(word.text, section[i].name) &&
			    config_find_light(config, word.text, NULL) < 0)
				return error_set_key(error, "lights",
						     "lights: the group '%s' must come earlier in "
						     "the file than a group that contains it",
						     word.text);
	return 0;
}

/* `n_left` counts this section and the groups that follow it. */
static int load_group(struct config *config, const struct section *section, size_t n_left,
		      struct error *error)
{
	struct group_config *group = &config->groups[config->n_groups];
	int r = check_section(config, section, error);

	if (r == 0)
		r = check_order(config, section, n_left, error);
	if (r < 0)
		return section_fail(section, r, error);
	name_copy(group->name, section->name);
	r = select_list(config, section_get(section, "lights"), &group->lights, error);
	if (r == 0)
		r = mirror(config, section_get(section, "mirrored"), &group->lights, error);
	config->n_groups++;
	return r;
}

int groups_load(struct config *config, const struct document *document, struct error *error)
{
	size_t count = document->n_sections[SECTION_GROUP];
	int r = 0;

	config->groups = NEW(struct group_config, count);
	for (size_t i = 0; r == 0 && i < count; i++)
		r = load_group(config, &document->sections[SECTION_GROUP][i], count - i, error);
	return r;
}
