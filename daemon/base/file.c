/* SPDX-License-Identifier: MIT */
#include "base/file.h"

#include <fcntl.h>
#include <libgen.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"

ssize_t file_read(const char *path, void *data, size_t size)
{
	int fd = open(path, O_RDONLY | O_NOCTTY | O_CLOEXEC);
	ssize_t used = 0, length = 0;

	if (fd < 0)
		return -errno;
	/* A long attribute in /sys comes a page at a time. */
	while ((size_t)used < size && (length = read(fd, (char *)data + used, size - used)) > 0)
		used += length;
	if (length < 0)
		used = -errno;
	close(fd);
	return used;
}

ssize_t file_read_text(const char *path, char *text, size_t size)
{
	ssize_t length = file_read(path, text, size - 1);

	text[MAX(length, 0)] = '\0';
	return length;
}

int file_open(const char *path, size_t max_size, FILE **ret, struct error *error)
{
	struct stat status;

	if (stat(path, &status) < 0)
		return error_set(error, -errno, "%m");
	if (!S_ISREG(status.st_mode) || (uint64_t)status.st_size > max_size)
		return error_set(error, -EINVAL, "it is not a plain file of a possible size");
	*ret = fopen(path, "re");
	return *ret ? 0 : error_set(error, -errno, "%m");
}

FILE *file_create(const char *path)
{
	FILE *stream;
	int fd;

	/* O_EXCL follows no symbolic link, so a file that a crash left behind must go first. */
	(void)unlink(path);
	fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
	stream = fd < 0 ? NULL : fdopen(fd, "w");
	if (!stream && fd >= 0)
		close(fd);
	return stream;
}

int file_close(FILE *stream, bool durable)
{
	int r = 0;

	if (fflush(stream) != 0 || ferror(stream) || (durable && fsync(fileno(stream)) < 0))
		r = errno ? -errno : -EIO;
	return fclose(stream) != 0 && r == 0 ? -errno : r;
}

int file_commit(FILE *stream, const char *temporary, const char *path, bool durable)
{
	CLEANUP(freep) char *copy = xstrdup(path);
	int r = file_close(stream, durable);

	if (r == 0 && rename(temporary, path) < 0)
		r = -errno;
	if (r < 0)
		(void)unlink(temporary);
	else if (durable)
		file_sync_directory(dirname(copy));
	return r;
}

void file_sync_directory(const char *path)
{
	int fd = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);

	if (fd >= 0) {
		fsync(fd);
		close(fd);
	}
}
