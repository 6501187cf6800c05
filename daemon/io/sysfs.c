/* SPDX-License-Identifier: MIT */
#include "io/sysfs.h"

#include <dirent.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"

#define NUMBER_SIZE 24

int sysfs_open(const char *folder, const char *name, int flags)
{
	CLEANUP(freep) char *path = xasprintf("%s/%s", folder, name);
	int fd = open(path, flags | O_CLOEXEC);

	return fd < 0 ? -errno : fd;
}

int sysfs_put(int fd, const char *text)
{
	return write(fd, text, strlen(text)) < 0 ? -errno : 0;
}

int sysfs_fail(int r, const char *verb, const char *folder, const char *name, struct error *error)
{
	error_format(error, NULL, "cannot %s %s/%s: %s", verb, folder, name, strerror(-r));
	if (r == -EACCES || r == -EPERM)
		error_append(error, "; install ledd's udev rules, or run it as root");
	else if (r == -EROFS)
		error_append(error, "; /sys must be writable for ledd");
	return r;
}

int sysfs_read(const char *folder, const char *name, char *text, size_t size, struct error *error)
{
	int fd = sysfs_open(folder, name, O_RDONLY), r;
	ssize_t length;

	if (fd < 0)
		return sysfs_fail(fd, "read", folder, name, error);
	length = read(fd, text, size - 1);
	r = length < 0 ? sysfs_fail(-errno, "read", folder, name, error) : 0;
	close(fd);
	text[MAX(length, 0)] = '\0';
	text[strcspn(text, "\n")] = '\0';
	return r;
}

int sysfs_read_number(const char *folder, const char *name, unsigned *ret, struct error *error)
{
	char text[NUMBER_SIZE];
	int r = sysfs_read(folder, name, text, sizeof(text), error);

	if (r == 0)
		*ret = MIN(strtoull(text, NULL, 10), UINT32_MAX);
	return r;
}

int sysfs_write(const char *folder, const char *name, const char *text, struct error *error)
{
	int fd = sysfs_open(folder, name, O_WRONLY | O_TRUNC);
	int r = fd < 0 ? fd : sysfs_put(fd, text);

	if (fd >= 0)
		close(fd);
	return r < 0 ? sysfs_fail(r, "write", folder, name, error) : 0;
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
