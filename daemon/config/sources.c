/* SPDX-License-Identifier: MIT */
#include "config/sources.h"

#include <dirent.h>
#include <string.h>

#include "base/limits.h"
#include "base/memory.h"
#include "config/text-file.h"

/* Takes over `path`. */
static int read_file(struct sources *sources, char *path, size_t *budget, struct error *error)
{
	struct source *source = APPEND(sources->items, sources->count);

	source->path = path;
	return text_file_read(path, budget, &source->text, error);
}

static int is_drop_in(const struct dirent *file)
{
	const char *suffix = strrchr(file->d_name, '.');

	return file->d_name[0] != '.' && suffix && strcmp(suffix, ".conf") == 0;
}

static int compare_names(const struct dirent **a, const struct dirent **b)
{
	return strcmp((*a)->d_name, (*b)->d_name);
}

static int read_drop_ins(struct sources *sources, const char *directory, size_t *budget,
			 struct error *error)
{
	CLEANUP(freep) struct dirent **files = NULL;
	int n_files = scandir(directory, &files, is_drop_in, compare_names), r = 0;

	if (n_files < 0 && errno != ENOENT && errno != ENOTDIR)
		return error_set(error, -errno, "%s: cannot list it: %m", directory);
	for (int i = 0; i < n_files; i++) {
		if (r == 0)
			r = read_file(sources, xasprintf("%s/%s", directory, files[i]->d_name),
				      budget, error);
		free(files[i]);
	}
	return r;
}

int sources_read(const char *path, struct sources **ret, struct error *error)
{
	CLEANUP(sources_freep) struct sources *sources = NEW(struct sources, 1);
	CLEANUP(freep) char *directory = xasprintf("%s.d", path);
	size_t budget = LIMIT_CONFIG_BYTES;
	int r = read_file(sources, xstrdup(path), &budget, error);

	if (r == 0)
		r = read_drop_ins(sources, directory, &budget, error);
	if (r == 0)
		*ret = TAKE(sources);
	return r;
}

struct sources *sources_copy(const struct sources *sources)
{
	struct sources *copy = NEW(struct sources, 1);

	for (size_t i = 0; i < sources->count; i++)
		*APPEND(copy->items, copy->count) =
			(struct source){ xstrdup(sources->items[i].path),
					 xstrdup(sources->items[i].text) };
	return copy;
}

void sources_free(struct sources *sources)
{
	if (!sources)
		return;
	for (size_t i = 0; i < sources->count; i++) {
		free(sources->items[i].path);
		free(sources->items[i].text);
	}
	free(sources->items);
	free(sources);
}
