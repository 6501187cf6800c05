/* SPDX-License-Identifier: MIT */
#include "io/sysfs.h"

#include <dirent.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "base/memory.h"
#include "base/name.h"

#define NUMBER_SIZE 24
#define PATH_SIZE 512

struct path {
	char text[PATH_SIZE];
};

static struct path path_of(const char *folder, const char *name)
{
	struct path path;

	snprintf(path.text, sizeof(path.text), "%s/%s", folder, name);
	return path;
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
	return access(path_of(folder, name).text, F_OK) == 0;
}

int sysfs_read_bytes(const char *folder, const char *name, void *data, size_t size,
		     struct error *error)
{
	int r = (int)file_read(path_of(folder, name).text, data, size);

	return r < 0 ? fail(r, "read", folder, name, error) : r;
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
	int fd = open(path_of(folder, name).text, O_WRONLY | O_CLOEXEC | (data ? O_TRUNC : 0));
	int r = fd < 0 || (data && write(fd, data, size) < 0) ? -errno : 0;

	if (fd >= 0)
		close(fd);
	return r < 0 ? fail(r, "write", folder, name, error) : 0;
}

int sysfs_write(const char *folder, const char *name, const char *text, struct error *error)
{
	return sysfs_write_bytes(folder, name, text, strlen(text), error);
}

int sysfs_check_writable(const char *folder, const char *name, struct error *error)
{
	return sysfs_write_bytes(folder, name, NULL, 0, error);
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
