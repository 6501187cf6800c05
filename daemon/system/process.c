/* SPDX-License-Identifier: MIT */
/* A client's reply waits for these reads, so each file is read once, and without stdio. */
#include "system/process.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/utf8.h"

/* Leaves `text` empty if the process is gone. */
static void read_proc(uint32_t pid, const char *file, char *text, size_t size)
{
	char path[32];

	snprintf(path, sizeof(path), "/proc/%u/%s", (unsigned)pid, file);
	file_read_text(path, text, size);
}

/* Reads the process's name, and returns its parent or 0. */
static uint32_t read_stat(uint32_t pid, char *name, size_t size)
{
	char text[128], *first, *last;

	/* "PID (NAME) STATE PARENT ...", where the name may hold anything, brackets too. */
	read_proc(pid, "stat", text, sizeof(text));
	first = strchr(text, '(');
	last = strrchr(text, ')');
	if (!first || !last || strlen(last) < strlen(") S 1"))
		return 0;
	*last = '\0';
	utf8_copy_printable(name, size, first + 1);
	return (uint32_t)strtoul(last + strlen(") S "), NULL, 10);
}

const char *process_find_unit(char *cgroups)
{
	const char *unit = "";

	for (const char *part; (part = strsep(&cgroups, "/\n"));) {
		const char *kind = strrchr(part, '.');

		if (kind && (strcmp(kind, ".service") == 0 || strcmp(kind, ".scope") == 0))
			unit = part;
	}
	return unit;
}

void process_describe(struct owner *owner)
{
	uint32_t parent = read_stat(owner->pid, owner->program, sizeof(owner->program));
	char cgroups[4096];

	if (parent > 1)
		read_stat(parent, owner->parent, sizeof(owner->parent));
	read_proc(owner->pid, "cgroup", cgroups, sizeof(cgroups));
	utf8_copy_printable(owner->unit, sizeof(owner->unit), process_find_unit(cgroups));
}
