/* SPDX-License-Identifier: MIT */
/*
 * With FAKE_STUCK_DISK set, nothing that ledd writes ever reaches the disk. With FAKE_DISK_LOG set,
 * each sync and rename is noted on standard error.
 */
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

int fsync(int fd)
{
	char link[32], path[PATH_MAX] = "";

	while (getenv("FAKE_STUCK_DISK"))
		pause();
	snprintf(link, sizeof(link), "/proc/self/fd/%d", fd);
	if (getenv("FAKE_DISK_LOG") && readlink(link, path, sizeof(path) - 1) > 0)
		dprintf(STDERR_FILENO, "disk: sync %s\n", path);
	return (int)syscall(SYS_fsync, fd);
}

/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): libc's are reserved */
int rename(const char *from, const char *to)
{
	if (getenv("FAKE_DISK_LOG"))
		dprintf(STDERR_FILENO, "disk: rename %s %s\n", from, to);
	return renameat(AT_FDCWD, from, AT_FDCWD, to);
}
