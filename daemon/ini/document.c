/* SPDX-License-Identifier: MIT */
#include "ini/document.h"

#include <string.h>

#include "base/memory.h"
#include "base/name.h"
#include "base/words.h"

void document_finish(struct document *document)
{
	for (unsigned kind = 0; kind < INI_MAX_KINDS; kind++) {
		for (size_t i = 0; i < document->n_sections[kind]; i++)
			free(document->sections[kind][i].entries);
		free(document->sections[kind]);
	}
	sources_finish(&document->sources);
}

static int find_kind(const struct section_kind *kinds, const char *word, struct error *error)
{
	struct spelling spelling = { .word = word };

	for (int kind = 0; kinds[kind].name; kind++)
		if (name_equal(word, kinds[kind].name))
			return kind;
	for (; kinds->name; kinds++)
		spelling_offer(&spelling, kinds->name);
	return spelling_fail(&spelling, "section", error);
}

static int check_section_name(const struct section_kind *kind, const char *name,
			      struct error *error)
{
	if (kind->limit == 0)
		return *name ? error_set(error, -EINVAL, "[%s] takes no name", kind->name) : 0;
	if (!*name)
		return error_set(error, -EINVAL, "the section needs a name, as in [%s NAME]",
				 kind->name);
	return name_check(name, error);
}

static int reopen(struct section *section, struct source_location location, struct error *error)
{
	if (section->latest.path == location.path && section->kind->limit > 0)
		return error_set(error, -EINVAL, "[%s %s] is given twice; the first is on line %u",
				 section->kind->name, section->name, section->latest.line);
	section->latest = location;
	return 0;
}

int document_open_section(struct document *document, const char *kind, const char *name,
			  struct source_location location, struct section **ret,
			  struct error *error)
{
	const struct section_kind *kinds = document->kinds;
	int k = find_kind(kinds, kind, error);
	int r = k < 0 ? k : check_section_name(&kinds[k], name, error);

	if (r < 0)
		return r;
	for (size_t i = 0; i < document->n_sections[k]; i++) {
		if (name_equal(document->sections[k][i].name, name)) {
			*ret = &document->sections[k][i];
			return reopen(*ret, location, error);
		}
	}
	if (kinds[k].limit > 0 && document->n_sections[k] == kinds[k].limit)
		return error_set(error, -E2BIG, "over the limit of %u %ss", kinds[k].limit,
				 kinds[k].name);
	*ret = APPEND(document->sections[k], document->n_sections[k]);
	**ret = (struct section){ &kinds[k], name, location, location };
	return 0;
}

bool section_repeats(const struct section *section, const struct entry *entry)
{
	return section->kind->repeated_key && name_equal(entry->key, section->kind->repeated_key);
}

/* Drops what earlier files said of the entry's key. True if there was any. */
static bool drop_overridden(struct section *section, const struct entry *entry)
{
	size_t before = section->n_entries;

	section->n_entries = 0;
	for (size_t i = 0; i < before; i++) {
		const struct entry *old = &section->entries[i];

		if (old->location.path == entry->location.path || !key_equal(old->key, entry->key))
			section->entries[section->n_entries++] = *old;
	}
	return section->n_entries < before;
}

static int check_room(const struct section *section, const struct entry *entry, struct error *error)
{
	bool repeats = section_repeats(section, entry);
	size_t alike = 0;

	for (size_t i = 0; i < section->n_entries; i++) {
		const struct entry *old = &section->entries[i];

		if (!repeats && key_equal(old->key, entry->key))
			return error_set(error, -EINVAL,
					 "'%.64s' is given twice; the first is on line %u",
					 entry->key, old->location.line);
		alike += section_repeats(section, old) == repeats;
	}
	if (repeats && alike == LIMIT_SCENE_LINES)
		return error_set(error, -E2BIG, "over the limit of %d %s lines in a %s",
				 LIMIT_SCENE_LINES, section->kind->repeated_key,
				 section->kind->name);
	if (!repeats && alike == LIMIT_OPTIONS)
		return error_set(error, -E2BIG, "over the limit of %d keys in a section",
				 LIMIT_OPTIONS);
	return 0;
}

int section_add(struct section *section, const struct entry *entry, struct error *error)
{
	bool may_be_empty =
		drop_overridden(section, entry) ||
		(section->kind->empty_key && name_equal(entry->key, section->kind->empty_key));
	int r = check_room(section, entry, error);

	if (r < 0)
		return r;
	/* Taking a forgotten value for "not set" could lift a current limit. */
	if (!*entry->value && !may_be_empty)
		return error_set(error, -EINVAL, "'%.64s' has no value", entry->key);
	*APPEND(section->entries, section->n_entries) = *entry;
	return 0;
}

const struct entry *section_get(const struct section *section, const char *key)
{
	for (size_t i = 0; i < section->n_entries; i++)
		if (*section->entries[i].value && key_equal(section->entries[i].key, key))
			return &section->entries[i];
	return NULL;
}

static char *join_lines(const char *value)
{
	char *joined = xstrdup(value), *to = joined;

	for (value += strspn(value, "\n"); *value; value++)
		if (*value != '\n' || value[1] != '\n')
			*to++ = *value == '\n' ? ' ' : *value;
	*to = '\0';
	return joined;
}

struct args *section_args(const struct section *section)
{
	struct args *args = args_new();

	for (size_t i = 0; i < section->n_entries; i++) {
		const struct entry *entry = &section->entries[i];

		if (*entry->value && !section_repeats(section, entry)) {
			CLEANUP(freep) char *value = join_lines(entry->value);

			args_set(args, entry->key, TEXT_VALUE(value));
		}
	}
	return args;
}

int location_fail(struct source_location location, int code, struct error *error)
{
	error_name_key(error, NULL);
	return error_wrap(error, code, "%s:%u", location.path, location.line);
}

static struct source_location place_in_value(const struct entry *entry, const char *at)
{
	struct source_location location = entry->location;

	for (const char *p = entry->value; p < at; p++)
		location.line += *p == '\n';
	return location;
}

int entry_fail(const struct entry *entry, const char *at, int code, struct error *error)
{
	error_prepend(error, "%s", entry->key);
	return location_fail(place_in_value(entry, at), code, error);
}

/* Where the word stands in the value; the value's start if that is nowhere or in several places. */
static const char *find_word(const char *value, const char *word)
{
	size_t length = strlen(word);
	const char *found = NULL;

	for (const char *at = value; length > 0 && *at; at++) {
		if (strncmp(at, word, length) != 0 || !strchr(BLANKS ",:", at[length]) ||
		    (at > value && !strchr(BLANKS ",:", at[-1])))
			continue;
		if (found)
			return value;
		found = at;
	}
	return found ? found : value;
}

int section_fail(const struct section *section, int code, struct error *error)
{
	const struct entry *entry = section_get(section, error->key);

	if (entry)
		return location_fail(place_in_value(entry, find_word(entry->value, error->word)),
				     code, error);
	error_prepend(error, "[%s%s%s]", section->kind->name, *section->name ? " " : "",
		      section->name);
	return location_fail(section->location, code, error);
}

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
