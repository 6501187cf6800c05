/* SPDX-License-Identifier: MIT */
/*
 * The sections and keys of all files, merged, each with the place where it was written. A document
 * lives only during the load, and its strings point into the files' text.
 */
#pragma once

#include "base/args.h"
#include "base/error.h"

enum section_kind {
	SECTION_DAEMON,
	SECTION_DEVICE,
	SECTION_LIGHT,
	SECTION_GROUP,
	SECTION_PATTERN,
	SECTION_SENSOR,
	SECTION_SCENE,
	N_SECTION_KINDS,
};

struct source_location {
	const char *path; /* one pointer for each file */
	unsigned line;
};

struct entry {
	struct source_location location;
	const char *key;
	/*
	 * Holds a '\n' for each line that it goes on by, so any word's line can be counted. Empty
	 * where it takes back an earlier file's value.
	 */
	const char *value;
};

struct section {
	enum section_kind kind;
	const char *name;
	struct source_location location; /* of its first header */
	struct source_location latest;	 /* of its last */
	struct entry *entries;
	size_t n_entries;
};

struct source {
	char *path, *text;
};

struct document {
	struct source *sources;
	size_t n_sources;
	struct section *sections[N_SECTION_KINDS];
	size_t n_sections[N_SECTION_KINDS];
};

void document_finish(struct document *document);

/* The section for a header, new or from an earlier file. It moves when the next is opened. */
int document_open_section(struct document *document, const char *kind, const char *name,
			  struct source_location location, struct section **ret,
			  struct error *error);
int section_add(struct section *section, const struct entry *entry, struct error *error);

/* NULL if the key is not set. */
const struct entry *section_get(const struct section *section, const char *key);
/* A scene's `play` line, the one key that may repeat. */
bool section_is_play(const struct section *section, const struct entry *entry);
/* Every key but `play`, with each value on one line. */
struct args *section_args(const struct section *section);

/* Each puts "FILE:LINE: " before the error's message, and returns `code`. */
int location_fail(struct source_location location, int code, struct error *error);
/* The line that holds `at`, which points into the value; the key is named too. */
int entry_fail(const struct entry *entry, const char *at, int code, struct error *error);
/* The line of error->key, or else of the header. */
int section_fail(const struct section *section, int code, struct error *error);
