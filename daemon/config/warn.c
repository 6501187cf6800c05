/* SPDX-License-Identifier: MIT */
#include "config/warn.h"

#include "base/memory.h"

static char *format_place(struct source_location location)
{
	return xasprintf("%s:%u", location.path, location.line);
}

static void place_at(struct warning *warning, struct source_location location)
{
	CLEANUP(freep) char *place = format_place(location);

	warning_place(warning, place);
}

static struct source_location locate(const struct section *section, const struct warning *warning)
{
	const struct entry *entry = warning->key ? section_get(section, warning->key) : NULL;

	return entry ? entry->location : section->location;
}

void location_warn(struct source_location location)
{
	for (struct warning *warning; (warning = warning_unplaced());)
		place_at(warning, location);
}

void section_warn(const struct section *section)
{
	for (struct warning *warning; (warning = warning_unplaced());)
		place_at(warning, locate(section, warning));
}

void entry_warn(const struct section *section, const struct entry *entry)
{
	for (struct warning *warning; (warning = warning_unplaced());) {
		CLEANUP(freep) char *inherited = format_place(locate(section, warning));

		if (warning_is_known(warning->message, inherited))
			warning_place(warning, NULL);
		else
			place_at(warning, entry->location);
	}
}
