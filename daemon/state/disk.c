/* SPDX-License-Identifier: MIT */
#include "state/disk.h"

#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

int disk_open(const char *path, size_t max_size, FILE **ret, struct error *error)
{
	struct stat status;

	if (stat(path, &status) < 0)
		return error_set(error, -errno, "%s", strerror(errno));
	if (!S_ISREG(status.st_mode) || (uint64_t)status.st_size > max_size)
		return error_set(error, -EINVAL, "it is not a plain file of a possible size");
	*ret = fopen(path, "re");
	return *ret ? 0 : error_set(error, -errno, "%s", strerror(errno));
}

FILE *disk_create(const char *path)
{
	FILE *stream;
	int fd;

	/* It is there only after a crash. */
	(void)unlink(path);
	fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
	stream = fd < 0 ? NULL : fdopen(fd, "w");
	if (!stream && fd >= 0)
		close(fd);
	return stream;
}

int disk_close(FILE *stream, bool durable)
{
	int r = 0;

	if (fflush(stream) != 0 || ferror(stream) || (durable && fsync(fileno(stream)) < 0))
		r = errno ? -errno : -EIO;
	return fclose(stream) != 0 && r == 0 ? -errno : r;
}

void disk_sync_directory(const char *path)
{
	int fd = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);

	if (fd >= 0) {
		fsync(fd);
		close(fd);
	}
}
