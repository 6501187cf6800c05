/* SPDX-License-Identifier: MIT */
#include "io/sysfs.h"

#include <dirent.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/name.h"

#define NUMBER_SIZE 24
#define PATH_SIZE 512

static int open_attribute(const char *folder, const char *name, int flags)
{
	char path[PATH_SIZE];
	int fd;

	snprintf(path, sizeof(path), "%s/%s", folder, name);
	fd = open(path, flags | O_CLOEXEC);
	return fd < 0 ? -errno : fd;
}

static int fail(int r, const char *verb, const char *folder, const char *name, struct error *error)
{
	error_format(error, NULL, "cannot %s %s/%s: %s", verb, folder, name, strerror(-r));
	if (r == -EACCES || r == -EPERM)
		error_append(error, "; " ADVICE_DENIED);
	else if (r == -EROFS)
		error_append(error, "; /sys must be writable for ledd");
	return r;
}

bool sysfs_has(const char *folder, const char *name)
{
	CLEANUP(freep) char *path = xasprintf("%s/%s", folder, name);

	return access(path, F_OK) == 0;
}

int sysfs_read_bytes(const char *folder, const char *name, void *data, size_t size,
		     struct error *error)
{
	int fd = open_attribute(folder, name, O_RDONLY), r = 0;
	size_t used = 0;
	ssize_t length;

	if (fd < 0)
		return fail(fd, "read", folder, name, error);
	/* A long attribute comes a page at a time. */
	while ((length = read(fd, (char *)data + used, size - used)) > 0)
		used += length;
	if (length < 0)
		r = fail(-errno, "read", folder, name, error);
	close(fd);
	return r < 0 ? r : (int)used;
}

int sysfs_read(const char *folder, const char *name, char *text, size_t size, struct error *error)
{
	int length = sysfs_read_bytes(folder, name, text, size - 1, error);

	text[MAX(length, 0)] = '\0';
	text[strcspn(text, "\n")] = '\0';
	return MIN(length, 0);
}

int sysfs_read_number(const char *folder, const char *name, unsigned *ret, struct error *error)
{
	char text[NUMBER_SIZE];
	int r = sysfs_read(folder, name, text, sizeof(text), error);

	if (r == 0)
		*ret = MIN(strtoull(text, NULL, 10), UINT32_MAX);
	return r;
}

int sysfs_write_bytes(const char *folder, const char *name, const void *data, size_t size,
		      struct error *error)
{
	int fd = open_attribute(folder, name, O_WRONLY | O_TRUNC), r = 0;

	if (fd < 0)
		return fail(fd, "write", folder, name, error);
	if (write(fd, data, size) < 0)
		r = fail(-errno, "write", folder, name, error);
	close(fd);
	return r;
}

int sysfs_write(const char *folder, const char *name, const char *text, struct error *error)
{
	return sysfs_write_bytes(folder, name, text, strlen(text), error);
}

int sysfs_check_writable(const char *folder, const char *name, struct error *error)
{
	int fd = open_attribute(folder, name, O_WRONLY);

	if (fd < 0)
		return fail(fd, "write", folder, name, error);
	close(fd);
	return 0;
}

int sysfs_write_number(const char *folder, const char *name, unsigned value, struct error *error)
{
	char text[NUMBER_SIZE];

	snprintf(text, sizeof(text), "%u", value);
	return sysfs_write(folder, name, text, error);
}

static int compare_names(const void *a, const void *b)
{
	const char *first = *(char *const *)a, *second = *(char *const *)b;

	/* Length first, which puts i2c-2 before i2c-10. */
	if (strlen(first) != strlen(second))
		return strlen(first) < strlen(second) ? -1 : 1;
	return strcmp(first, second);
}

struct listing listing_read(const char *folder, const char *prefix)
{
	struct listing listing = { 0 };
	DIR *directory = opendir(folder);
	const struct dirent *entry;

	if (!directory)
		return listing;
	while ((entry = readdir(directory)))
		if (entry->d_name[0] != '.' && strncmp(entry->d_name, prefix, strlen(prefix)) == 0)
			*APPEND(listing.names, listing.n_names) = xstrdup(entry->d_name);
	closedir(directory);
	if (listing.names)
		qsort(listing.names, listing.n_names, sizeof(*listing.names), compare_names);
	return listing;
}

void listing_finish(struct listing *listing)
{
	for (size_t i = 0; i < listing->n_names; i++)
		free(listing->names[i]);
	free(listing->names);
}

int listing_fail(const struct listing *listing, const char *what, const char *word,
		 struct error *error)
{
	struct spelling spelling = { word };

	for (size_t i = 0; i < listing->n_names; i++)
		spelling_offer(&spelling, listing->names[i]);
	spelling_fail(&spelling, what, error);
	return -ENOENT;
}
