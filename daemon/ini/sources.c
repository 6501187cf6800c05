/* SPDX-License-Identifier: MIT */
/* Reads the files of a configuration, however an editor saved them. */
#include "ini/document.h"

#include <dirent.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#include "base/file.h"
#include "base/limits.h"
#include "base/memory.h"

#define UTF8_BOM "\xef\xbb\xbf"
#define UTF8_NO_BREAK_SPACE "\xc2\xa0"
#define REPLACEMENT_CHARACTER 0xfffd

struct bytes {
	char *data; /* with a NUL after the last */
	size_t size;
};

/* A link to /dev/null is the usual way to mask a file. Anything else might block or never end. */
static bool is_readable_kind(const struct stat *status)
{
	return S_ISREG(status->st_mode) ||
	       (S_ISCHR(status->st_mode) && status->st_rdev == makedev(1, 3));
}

static int read_bytes(const char *path, size_t limit, struct bytes *ret, struct error *error)
{
	struct stat status;
	ssize_t size;

	if (stat(path, &status) < 0)
		return error_set(error, -errno, "%s: cannot read it: %m", path);
	if (!is_readable_kind(&status))
		return error_set(error, -EINVAL, "%s: this is %s", path,
				 S_ISDIR(status.st_mode) ? "a directory, not a file"
							 : "not a regular file");
	if ((uint64_t)status.st_size > limit)
		return error_set(error, -E2BIG,
				 "%s:1: the configuration's size is over the limit of %u KiB", path,
				 LIMIT_CONFIG_BYTES / 1024);

	ret->data = NEW(char, (size_t)status.st_size + 1);
	size = file_read(path, ret->data, (size_t)status.st_size);
	if (size < 0)
		return error_set(error, (int)size, "%s: cannot read it: %s", path,
				 strerror((int)-size));
	ret->size = (size_t)size;
	return 0;
}

static char *put_utf8(char *to, uint32_t character)
{
	static const uint8_t lead[] = { 0, 0xc0, 0xe0, 0xf0 };
	unsigned more = (character >= 0x80) + (character >= 0x800) + (character >= 0x10000);

	*to++ = (char)(lead[more] | character >> 6 * more);
	while (more-- > 0)
		*to++ = (char)(0x80 | (character >> 6 * more & 0x3f));
	return to;
}

static uint32_t utf16_unit(const struct bytes *bytes, size_t at, bool big_endian)
{
	const uint8_t *pair = (const uint8_t *)bytes->data + at;

	return (uint32_t)pair[!big_endian] << 8 | pair[big_endian];
}

static void decode_utf16(struct bytes *bytes, bool big_endian)
{
	char *text = NEW(char, bytes->size / 2 * 3 + 4), *to = text;

	for (size_t at = 0; at < bytes->size; at += 2) {
		uint32_t character = utf16_unit(bytes, at, big_endian);
		uint32_t next = at + 3 < bytes->size ? utf16_unit(bytes, at + 2, big_endian) : 0;

		if ((character & 0xfc00) == 0xd800 && (next & 0xfc00) == 0xdc00) {
			character = 0x10000 + ((character & 0x3ff) << 10 | (next & 0x3ff));
			at += 2;
		} else if ((character & 0xf800) == 0xd800) {
			character = REPLACEMENT_CHARACTER;
		}
		to = put_utf8(to, character);
	}
	free(bytes->data);
	*bytes = (struct bytes){ text, (size_t)(to - text) };
}

/* Without a byte order mark, the zero half of the first character gives UTF-16 away. */
static void decode(struct bytes *bytes)
{
	uint32_t first = bytes->size >= 2 ? utf16_unit(bytes, 0, true) : 0;

	if (first == 0xfeff || (first > 0 && first <= 0xff))
		decode_utf16(bytes, true);
	else if (first == 0xfffe || (first > 0 && (first & 0xff) == 0))
		decode_utf16(bytes, false);
}

static bool skip(const char **text, const char *prefix)
{
	if (**text != *prefix || strncmp(*text, prefix, strlen(prefix)) != 0)
		return false;
	*text += strlen(prefix);
	return true;
}

/* Byte order marks turn up in the middle of joined files, and no-break spaces in text from web
 * pages. */
static int tidy(const char *path, struct bytes *bytes, struct error *error)
{
	const char *from = bytes->data;
	char *to = bytes->data;
	unsigned line = 1;

	while (*from) {
		if (skip(&from, "\n") || skip(&from, "\r\n") || skip(&from, "\r")) {
			*to++ = '\n';
			line++;
		} else if (skip(&from, UTF8_NO_BREAK_SPACE) || skip(&from, "\f")) {
			*to++ = ' ';
		} else if (!skip(&from, UTF8_BOM)) {
			*to++ = *from++;
		}
	}
	if (from < bytes->data + bytes->size)
		return error_set(error, -EINVAL,
				 "%s:%u: a NUL byte: this is not text in UTF-8 or UTF-16", path,
				 line);
	*to = '\0';
	return 0;
}

/* Takes the file's size off `budget`. */
static int read_file(struct sources *sources, const char *path, size_t *budget, struct error *error)
{
	struct bytes bytes = { 0 };
	int r = read_bytes(path, *budget, &bytes, error);

	if (r == 0 && bytes.data) {
		*budget -= bytes.size;
		decode(&bytes);
		r = tidy(path, &bytes, error);
	}
	if (r == 0 && bytes.data)
		sources_add(sources, path, bytes.data);
	free(bytes.data);
	return r;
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

int sources_read(const char *path, struct sources *sources, struct error *error)
{
	CLEANUP(freep) char *directory = xasprintf("%s.d", path);
	CLEANUP(freep) struct dirent **files = NULL;
	size_t budget = LIMIT_CONFIG_BYTES;
	int r = read_file(sources, path, &budget, error);
	int n_files = r < 0 ? 0 : scandir(directory, &files, is_drop_in, compare_names);

	if (n_files < 0 && errno != ENOENT && errno != ENOTDIR)
		return error_set(error, -errno, "%s: cannot list it: %m", directory);
	for (int i = 0; i < n_files; i++) {
		CLEANUP(freep) char *drop_in = xasprintf("%s/%s", directory, files[i]->d_name);

		if (r == 0)
			r = read_file(sources, drop_in, &budget, error);
		free(files[i]);
	}
	return r;
}

struct source *sources_add(struct sources *sources, const char *path, const char *text)
{
	struct source *source = APPEND(sources->items, sources->count);

	*source = (struct source){ xstrdup(path), xstrdup(text) };
	return source;
}

void sources_finish(struct sources *sources)
{
	FOREACH(source, sources->items, sources->count) {
		free(source->path);
		free(source->text);
	}
	free(sources->items);
}
