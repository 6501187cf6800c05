/* SPDX-License-Identifier: MIT */
/* With FAKE_STUCK_DISK set, nothing that ledd writes ever reaches the disk. */
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

int fsync(int fd)
{
	while (getenv("FAKE_STUCK_DISK"))
		pause();
	return (int)syscall(SYS_fsync, fd);
}
