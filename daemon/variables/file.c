/* SPDX-License-Identifier: MIT */
/*
 * The saved values, in files apart from the rest of the state, which a ledd without variables can
 * therefore still open. docs/internals/state-format.md has the format.
 */
#include <ctype.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "base/log.h"
#include "base/memory.h"
#include "system/process.h"
#include "variables/internal.h"

#define HEADER "ledd-variables 1"
#define MAX_BYTES (4U << 20)

struct variables_file {
	char *directory, *path;
	bool lasting;
	struct saver saver;

	/* Once the saver has started, only its thread uses these. */
	char *written; /* what the disk holds, or NULL if that is not known */
};

void assignments_finish(struct assignments *assignments)
{
	FOREACH(item, assignments->items, assignments->count) {
		free(item->value);
		free(item->holder);
	}
	free(assignments->items);
}

static char *format(const struct assignments *assignments, bool lasting)
{
	size_t size = sizeof(HEADER) + 1;
	char *text, *end;

	FOREACH(item, assignments->items, assignments->count)
		size += 16 + NAME_SIZE + 3 * strlen(item->value) +
			(item->holder ? strlen(item->holder) : 0);
	text = xmalloc(size);
	end = stpcpy(text, HEADER "\n");
	FOREACH(item, assignments->items, assignments->count) {
		if (lasting && !item->persist)
			continue;
		if (item->holder)
			end += sprintf(end, "hold %s %s ", item->holder, item->name);
		else
			end += sprintf(end, "%s %s ", item->persist ? "set" : "temporary",
				       item->name);
		for (const unsigned char *at = (unsigned char *)item->value; *at; at++)
			end += sprintf(end, *at < ' ' || *at == '%' ? "%%%02X" : "%c", *at);
		end = stpcpy(end, "\n");
	}
	return text;
}

static bool unescape(char *text)
{
	for (const char *from = text; *from; from++) {
		if (*from != '%') {
			*text++ = *from;
			continue;
		}
		if (!isxdigit((unsigned char)from[1]) || !isxdigit((unsigned char)from[2]))
			return false;
		*text++ = (char)strtoul((char[]){ from[1], from[2], 0 }, NULL, 16);
		from += 2;
	}
	*text = '\0';
	return true;
}

/* The name goes into a match rule. */
static bool is_bus_name(const char *name)
{
	return *name == ':' && strlen(name) < SENDER_SIZE && !name[strspn(name, ":.0123456789")];
}

static bool parse_line(char *rest, bool lasting, struct assignments *assignments)
{
	const char *kind = strsep(&rest, " "), *holder = NULL, *name;
	bool persist = strcmp(kind, "set") == 0;
	struct assignment *item;

	if (!rest || (lasting && !persist))
		return false;
	if (strcmp(kind, "hold") == 0)
		holder = strsep(&rest, " ");
	else if (!persist && strcmp(kind, "temporary") != 0)
		return false;
	name = strsep(&rest, " ");
	if (!rest || name_check(name, &(struct error){ 0 }) < 0 || !unescape(rest) ||
	    (holder && !is_bus_name(holder)) ||
	    assignments->count == 2 * LIMIT_VARIABLES + LIMIT_HOLDS)
		return false;
	item = APPEND(assignments->items, assignments->count);
	*item = (struct assignment){ "", xstrdup(rest), holder ? xstrdup(holder) : NULL, persist };
	name_copy(item->name, name);
	return true;
}

/* A line without its newline was cut short, and might pass for another value. */
static int parse(const struct variables_file *file, FILE *stream, struct assignments *ret,
		 struct error *error)
{
	CLEANUP(freep) char *line = NULL;
	unsigned number = 1, damaged = 0;
	size_t room = 0;
	ssize_t length = getline(&line, &room, stream);

	if (length > 0 && strcmp(line, HEADER "\n") != 0)
		return error_set(error, -EBADMSG, "it does not start with '" HEADER "'");
	while ((length = getline(&line, &room, stream)) > 0) {
		bool whole = line[length - 1] == '\n' && strlen(line) == (size_t)length;

		line[length - 1] = '\0';
		number++;
		if (!(whole && parse_line(line, file->lasting, ret)) && damaged++ == 0)
			log_warning("%s:%u: this line is damaged, and is left out", file->path,
				    number);
	}
	return 0;
}

bool variables_file_load(struct variables_file *file, struct assignments *ret)
{
	CLEANUP(freep) char *aside = xasprintf("%s.rejected", file->path);
	CLEANUP(fclosep) FILE *stream = NULL;
	struct error error;
	int r = file_open(file->path, MAX_BYTES, &stream, &error);

	if (r == 0)
		r = parse(file, stream, ret, &error);
	if (r < 0 && r != -ENOENT && r != -ENOTDIR)
		log_warning("%s: %s; %s %s", file->path, error.message,
			    rename(file->path, aside) == 0 ? "set aside as"
							   : "cannot set it aside as",
			    aside);
	file->written = format(ret, file->lasting);
	return r == 0;
}

static int replace(const struct variables_file *file, const char *text)
{
	CLEANUP(freep) char *temporary = xasprintf("%s.new", file->path);
	FILE *stream;

	/* The directory exists already, unless ledd is run by hand. */
	(void)mkdir(file->directory, 0755);
	stream = file_create(temporary);
	if (!stream)
		return -errno;
	fputs(text, stream);
	return file_commit(stream, temporary, file->path, file->lasting);
}

static bool is_written(const struct variables_file *file, const char *text)
{
	return file->written && strcmp(file->written, text) == 0;
}

static bool store(void *userdata, const void *text, bool forced)
{
	struct variables_file *file = userdata;
	int r;

	if (is_written(file, text))
		return false;
	r = replace(file, text);
	if (r < 0 && !file->saver.failing)
		log_warning("%s: cannot save: %s", file->path, strerror(-r));
	else if (r == 0 && file->saver.failing)
		log_info("%s: saved again", file->path);
	file->saver.failing = r < 0;

	/* Otherwise the next start would prefer the old runtime file to a newer lasting one. */
	if (r < 0 && !file->lasting)
		(void)unlink(file->path);
	free(file->written);
	file->written = r == 0 ? xstrdup(text) : NULL;
	return true;
}

struct variables_file *variables_file_new(const char *directory, bool lasting)
{
	struct variables_file *file = NEW(struct variables_file, 1);

	file->directory = xstrdup(directory);
	file->path = xasprintf("%s/%s.variables", directory, lasting ? "lasting" : "runtime");
	file->lasting = lasting;
	file->saver = (struct saver){ store, free, file, lasting ? SEC : 0 };
	return file;
}

void variables_file_save(struct variables_file *file, const struct assignments *assignments)
{
	char *text = format(assignments, file->lasting);

	/* Many a board never has a value to keep, and so needs neither the file nor the thread. */
	if (!file->saver.started && is_written(file, text))
		free(text);
	else
		saver_submit(&file->saver, text, false);
}

bool variables_file_close(struct variables_file *file, usec_t deadline)
{
	if (!saver_finish(&file->saver, deadline)) {
		log_warning("%s: the disk is too slow; the last change is not saved", file->path);
		return false;
	}
	free(file->written);
	free(file->directory);
	free(file->path);
	free(file);
	return true;
}
