/* SPDX-License-Identifier: MIT */
/*
 * What a discovery must know of earlier discoveries in this boot: the names of removable lights,
 * and the Ethernet ports' LEDs that have had a trigger. A file in the runtime directory, with a
 * line "NAME OWNER" for each, carries both over a restart.
 */
#include <string.h>
#include <sys/stat.h>

#include "base/file.h"
#include "base/log.h"
#include "base/memory.h"
#include "discover/internal.h"

#define MAX_FILE_SIZE (1024 * 1024)

static const char *directory;

void discover_remember_in(const char *runtime_directory)
{
	directory = runtime_directory;
}

void remembered_add(struct discovery *discovery, const char *name, const char *owner)
{
	struct discovered_name *entry = APPEND(discovery->names, discovery->n_names);

	name_copy(entry->name, name);
	entry->owner = xstrdup(owner);
}

const char *remembered_find(const struct discovery *discovery, const char *owner)
{
	FOREACH(entry, discovery->names, discovery->n_names)
		if (strcmp(entry->owner, owner) == 0)
			return entry->name;
	return NULL;
}

struct discovery *remembered_load(void)
{
	CLEANUP(freep) char *path = directory ? xasprintf("%s/discovered", directory) : NULL;
	struct discovery *discovery = NEW(struct discovery, 1);
	CLEANUP(fclosep) FILE *file = NULL;
	CLEANUP(freep) char *line = NULL;
	struct error ignored;
	size_t size = 0;

	if (!path || file_open(path, MAX_FILE_SIZE, &file, &ignored) < 0)
		return discovery;
	while (getline(&line, &size, file) > 0) {
		char *space = strchr(line, ' ');

		if (!space)
			continue;
		line[strcspn(line, "\n")] = '\0';
		*space = '\0';
		if (name_check(line, &ignored) == 0)
			remembered_add(discovery, line, space + 1);
	}
	return discovery;
}

static bool remembers_the_same(const struct discovery *a, const struct discovery *b)
{
	for (size_t i = 0; i < a->n_names && i < b->n_names; i++)
		if (strcmp(a->names[i].name, b->names[i].name) != 0 ||
		    strcmp(a->names[i].owner, b->names[i].owner) != 0)
			return false;
	return a->n_names == b->n_names;
}

void remembered_save(const struct discovery *discovery, const struct discovery *before)
{
	CLEANUP(freep) char *path = NULL, *temporary = NULL;
	FILE *file;
	int r;

	if (!directory || remembers_the_same(discovery, before))
		return;
	path = xasprintf("%s/discovered", directory);
	temporary = xasprintf("%s.new", path);
	(void)mkdir(directory, 0755);
	file = file_create(temporary);
	r = file ? 0 : -errno;
	if (file) {
		FOREACH(entry, discovery->names, discovery->n_names)
			fprintf(file, "%s %s\n", entry->name, entry->owner);
		r = file_commit(file, temporary, path, false);
	}
	if (r < 0)
		log_warning("%s: cannot save: %s; after a restart, lights may get other names",
			    path, strerror(-r));
}
