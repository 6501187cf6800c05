/* SPDX-License-Identifier: MIT */
/*
 * A backup's file is a row of strings that each end in NUL: the kind, the directory in /sys, "held"
 * or "restoring", a name and a value for each attribute, and an empty string.
 */
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "base/log.h"
#include "ledclass/internal.h"

#define MAX_FILE_SIZE 65536

static const char *const kind_names[] = { [BACKUP_LED] = "led", [BACKUP_DISPLAY] = "display" };

static char *path_of(const char *directory, const struct backup *backup, const char *prefix)
{
	char *path =
		xasprintf("%s/%s%s%s", directory, prefix, kind_names[backup->kind], backup->folder);

	for (char *slash = path + strlen(directory) + 1; (slash = strchr(slash, '/'));)
		*slash = '!';
	return path;
}

static int write_file(const char *temporary, const char *path, const struct backup *backup)
{
	FILE *stream = file_create(temporary);

	if (!stream)
		return -errno;
	fprintf(stream, "%s%c%s%c%s%c", kind_names[backup->kind], 0, backup->folder, 0,
		backup->restoring ? "restoring" : "held", 0);
	FOREACH(item, backup->saved->items, backup->saved->count)
		fprintf(stream, "%s%c%s%c", item->key, 0, item->value.text, 0);
	fputc(0, stream);
	return file_commit(stream, temporary, path, false);
}

int backup_file_store(const char *directory, const struct backup *backup)
{
	CLEANUP(freep) char *path = path_of(directory, backup, "");
	CLEANUP(freep) char *temporary = path_of(directory, backup, ".");
	CLEANUP(freep) char *parent = xstrndup(directory, strrchr(directory, '/') - directory);
	int r = 0;

	if (backup->saved) {
		(void)mkdir(parent, 0755);
		(void)mkdir(directory, 0700);
		r = write_file(temporary, path, backup);
	}
	/* No file is better than a file that is out of date. */
	if (r < 0 || !backup->saved)
		(void)unlink(path);
	return r;
}

/* At the end of the text, returns the empty string that the buffer has there. */
static const char *next_string(const char **at, const char *end)
{
	const char *string = *at;

	*at = MIN(string + strlen(string) + 1, end);
	return string;
}

static bool parse(const char *at, const char *end, struct backup *backup)
{
	CLEANUP(args_unrefp) struct args *saved = args_new();
	const char *kind = next_string(&at, end), *folder = next_string(&at, end), *name;

	backup->kind = strcmp(kind, kind_names[BACKUP_LED]) == 0 ? BACKUP_LED : BACKUP_DISPLAY;
	backup->restoring = strcmp(next_string(&at, end), "restoring") == 0;
	while (*(name = next_string(&at, end))) {
		if (strstr(name, ".."))
			return false;
		args_set(saved, name, TEXT_VALUE(next_string(&at, end)));
	}
	if (name + 1 != end || strcmp(kind, kind_names[backup->kind]) != 0 ||
	    strstr(folder, "/sys/") != folder || strstr(folder, "/../"))
		return false;
	backup->folder = xstrdup(folder);
	backup->saved = TAKE(saved);
	return true;
}

bool backup_file_load(const char *directory, const char *name, struct backup *backup)
{
	CLEANUP(freep) char *path = xasprintf("%s/%s", directory, name);
	CLEANUP(freep) char *text = NEW(char, MAX_FILE_SIZE + 1);
	CLEANUP(fclosep) FILE *stream = NULL;
	struct error ignored;

	if (file_open(path, MAX_FILE_SIZE, &stream, &ignored) == 0 &&
	    parse(text, text + fread(text, 1, MAX_FILE_SIZE, stream), backup))
		return true;
	log_warning("%s: not the saved state of an LED or a display; removing it", path);
	(void)unlink(path);
	return false;
}
