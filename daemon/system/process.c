/* SPDX-License-Identifier: MIT */
#include "system/process.h"

#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <systemd/sd-login.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/utf8.h"

/* Reads the process's name, and returns its parent or 0. */
static uint32_t read_stat(uint32_t pid, char *name, size_t size)
{
	char path[32], text[128], *first, *last;
	ssize_t length;
	int fd;

	snprintf(path, sizeof(path), "/proc/%u/stat", (unsigned)pid);
	fd = open(path, O_RDONLY | O_CLOEXEC);
	if (fd < 0)
		return 0;
	length = read(fd, text, sizeof(text) - 1);
	close(fd);
	text[MAX(length, 0)] = '\0';

	/* "PID (NAME) STATE PARENT ...", where the name may hold anything, brackets too. */
	first = strchr(text, '(');
	last = strrchr(text, ')');
	if (!first || !last || strlen(last) < strlen(") S 1"))
		return 0;
	*last = '\0';
	utf8_copy_printable(name, size, first + 1);
	return (uint32_t)strtoul(last + strlen(") S "), NULL, 10);
}

void process_describe(struct owner *owner)
{
	uint32_t parent = read_stat(owner->pid, owner->program, sizeof(owner->program));
	CLEANUP(freep) char *unit = NULL;

	if (parent > 1)
		read_stat(parent, owner->parent, sizeof(owner->parent));

	/* To systemd a pid of 0 is ledd itself. */
	if (owner->pid == 0 || sd_pid_get_unit((pid_t)owner->pid, &unit) < 0)
		return;
	utf8_copy_printable(owner->unit, sizeof(owner->unit), unit);
	if (strncmp(unit, "user@", strlen("user@")) == 0) {
		CLEANUP(freep) char *user_unit = NULL;

		if (sd_pid_get_user_unit((pid_t)owner->pid, &user_unit) >= 0)
			utf8_copy_printable(owner->unit, sizeof(owner->unit), user_unit);
	}
}
