/* SPDX-License-Identifier: MIT */
/*
 * Reads INI files into a document: the sections and keys of all files, merged, each with the place
 * where it was written. The caller says which kinds of section exist, and gives the keys a meaning.
 */
#pragma once

#include "base/error.h"
#include "base/warning.h"
#include "values/args.h"

#define INI_MAX_KINDS 12

/* The text of the files, in the order in which they apply. */
struct sources {
	struct source {
		char *path, *text;
	} * items;
	size_t count;
};

/* Reads PATH, then PATH.d/NAME.conf in the order of their names, as UTF-8 with '\n' line ends. */
int sources_read(const char *path, struct sources *sources, struct error *error);
/* Appends a copy of one file's text. */
struct source *sources_add(struct sources *sources, const char *path, const char *text);
void sources_finish(struct sources *sources);

/* What a section's values hold, as far as that decides whether '#' or ';' starts a comment. */
enum value_syntax {
	SYNTAX_PLAIN,
	SYNTAX_OUTPUTS, /* lists such as 1-3 7-9 */
	SYNTAX_COLORS,	/* words, of which any may be #rrggbb */
	SYNTAX_STEPS,	/* colours and times, where even a line may start with #rrggbb */
};

struct section_kind {
	const char *name;
	unsigned limit; /* of sections; 0 for a single section that has no name, such as [daemon] */
	enum value_syntax syntax;
	const char *repeated_key; /* may be given up to LIMIT_SCENE_LINES times */
	const char *empty_key;	  /* may have no value */
	const char *names_key;	  /* a list in which quotes mark one name that has spaces */
};

struct source_location {
	const char *path; /* the same pointer for all lines of a file */
	unsigned line;
};

struct entry {
	struct source_location location;
	const char *key;
	/*
	 * Has a '\n' for each continuation line, so that the line of any word can be counted. An
	 * empty value cancels the value of an earlier file.
	 */
	const char *value;
};

struct section {
	const struct section_kind *kind;
	const char *name;
	struct source_location location; /* of the first header */
	struct source_location latest;	 /* of the last header */
	struct entry *entries;
	size_t n_entries;
};

/* Set `kinds` and zero the rest. All strings point into the document's own copy of the files. */
struct document {
	const struct section_kind *kinds; /* ends with a row that has no name */
	struct sources sources;
	struct section *sections[INI_MAX_KINDS]; /* by the index of their kind */
	size_t n_sections[INI_MAX_KINDS];
};

/* Adds the files to the document, which needs document_finish() even after a failure. */
int document_parse(struct document *document, const struct sources *files, struct error *error);
void document_finish(struct document *document);

/*
 * Turns one quoted name in each `names_key`, as in `leds = "ACT PWR"`, into several names. Returns
 * false if no line has such quotes.
 */
bool document_split_names(struct document *document, size_t kind);

/* NULL if the key is not set. */
const struct entry *section_get(const struct section *section, const char *key);
/* Whether the entry has the section's `repeated_key`. */
bool section_repeats(const struct section *section, const struct entry *entry);
/* Every key but the repeated one, with each value joined into one line. */
struct args *section_args(const struct section *section);

/* These three put "FILE:LINE: " before the error's message, and return `code`. */
int location_fail(struct source_location location, int code, struct error *error);
/* Names the key, and the line that holds `at`, which points into the value. */
int entry_fail(const struct entry *entry, const char *at, int code, struct error *error);
/* Names the line of error->key and error->word, or else that of the header. */
int section_fail(const struct section *section, int code, struct error *error);

/* These three give a line to each collected warning that has none yet. */
void location_warn(struct source_location location);
/* Gives the line of the warning's key, or else that of the header. */
void section_warn(const struct section *section);
/* Gives the entry's line, but drops a warning that a key of the section has already earned. */
void entry_warn(const struct section *section, const struct entry *entry);

/* For the parser: finds or adds the section of a header. Adding one moves the others. */
int document_open_section(struct document *document, const char *kind, const char *name,
			  struct source_location location, struct section **ret,
			  struct error *error);
int section_add(struct section *section, const struct entry *entry, struct error *error);
