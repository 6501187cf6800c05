/* SPDX-License-Identifier: MIT */
/*
 * Linked into a test build of ledd, these take the place of the C library's functions, for ledd
 * and libgpiod alike. Hardware paths lead into the tree at $FAKE_KERNEL, where device nodes are
 * empty files, and calls on them go to the fake kernel. Permissions there bind root too.
 */
#undef _FORTIFY_SOURCE

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/netlink.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/sysmacros.h>
#include <sys/uio.h>
#include <unistd.h>

#include "../libc/ioctl.h"
#include "base/memory.h"
#include "protocol.h"

#define GPIO_MAJOR 254
#define PATH_SIZE 512

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the C library's are reserved */

static const char prefixes[][24] = {
	"/dev/gpio",	  "/dev/i2c",	  "/proc/stat",	    "/sys/block",
	"/sys/bus",	  "/sys/class/",  "/sys/dev/char/", "/sys/devices/",
	"/sys/firmware/", "/sys/module/", "/dev/spi",	    "/dev/disk/",
};

static const char *root(void)
{
	const char *path = getenv("FAKE_KERNEL");

	return path ? path : "/nonexistent";
}

static bool starts_with(const char *text, const char *prefix)
{
	return strncmp(text, prefix, strlen(prefix)) == 0;
}

/* The path itself unless it is redirected. */
static const char *redirect(const char *path, char buffer[PATH_SIZE])
{
	bool fake = strcmp(path, "/dev") == 0;

	for (size_t i = 0; i < ARRAY_SIZE(prefixes); i++)
		fake = fake || starts_with(path, prefixes[i]);
	if (!fake)
		return path;
	snprintf(buffer, PATH_SIZE, "%s%s", root(), path);
	return buffer;
}

static int fail(int code)
{
	errno = code;
	return -1;
}

static int call(int fd, struct packet *packet)
{
	static _Thread_local uint64_t time_inside;
	uint64_t start = nanoseconds_now();
	ssize_t size;

	packet->thread = gettid();
	packet->clock = start - time_inside;
	if (send(fd, packet, sizeof(*packet), MSG_NOSIGNAL) < 0)
		return fail(errno == ENOTSOCK ? ENOTTY : ENODEV);
	do
		size = recv(fd, packet, sizeof(*packet), 0);
	while (size < 0 && errno == EINTR);
	time_inside += nanoseconds_now() - start;
	if (size <= 0)
		return fail(ENODEV);
	return packet->result < 0 ? fail(-packet->result) : packet->result;
}

static int close_and_fail(int fd)
{
	int code = errno;

	close(fd);
	return fail(code);
}

static int connect_to(const char *path)
{
	struct sockaddr_un address = kernel_address(root());
	struct packet packet = { CALL_OPEN };
	int fd = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0);

	if (fd < 0)
		return -1;
	snprintf(packet.text, sizeof(packet.text), "%s", path);
	if (connect(fd, (struct sockaddr *)&address, sizeof(address)) < 0 || call(fd, &packet) < 0)
		return close_and_fail(fd);
	return fd;
}

static char *real_realpath(const char *path)
{
	int fd = openat(AT_FDCWD, path, O_PATH | O_CLOEXEC);
	char link[32], target[PATH_MAX] = "";

	if (fd < 0)
		return NULL;
	snprintf(link, sizeof(link), "/proc/self/fd/%d", fd);
	if (readlinkat(AT_FDCWD, link, target, sizeof(target) - 1) < 0)
		abort();
	close(fd);
	return strdup(target);
}

char *realpath(const char *path, char *resolved)
{
	char buffer[PATH_SIZE], *target = real_realpath(redirect(path, buffer));
	const char *inside;

	if (!target)
		return NULL;
	inside = starts_with(target, root()) && redirect(path, buffer) != path
			 ? target + strlen(root())
			 : target;
	if (!resolved)
		return memmove(target, inside, strlen(inside) + 1);
	snprintf(resolved, PATH_MAX, "%s", inside);
	free(target);
	return resolved;
}

static int open_path(const char *path, int flags, mode_t mode)
{
	char buffer[PATH_SIZE];
	CLEANUP(freep) char *target = NULL;
	bool writing = (flags & O_ACCMODE) != O_RDONLY;
	struct stat status;

	if (redirect(path, buffer) == path)
		return openat(AT_FDCWD, path, flags, mode);
	if (fstatat(AT_FDCWD, buffer, &status, 0) < 0)
		return -1;
	if (!(status.st_mode & (writing ? S_IWUSR : S_IRUSR)))
		return fail(EACCES);
	if (!writing)
		return openat(AT_FDCWD, buffer, flags, mode);
	target = realpath(path, NULL);
	return target ? connect_to(target) : -1;
}

int open(const char *path, int flags, ...)
{
	mode_t mode = 0;
	va_list arguments;

	va_start(arguments, flags);
	if ((flags & O_CREAT) || (flags & O_TMPFILE) == O_TMPFILE)
		mode = va_arg(arguments, mode_t);
	va_end(arguments);
	return open_path(path, flags, mode);
}

/* What _FORTIFY_SOURCE makes of open() with flags that are not constant. */
int fortified_open(const char *path, int flags) __asm__("__open64_2");
int fortified_open(const char *path, int flags)
{
	return open_path(path, flags, 0);
}

DIR *opendir(const char *path)
{
	int fd = open_path(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC, 0);

	return fd < 0 ? NULL : fdopendir(fd);
}

int access(const char *path, int mode)
{
	char buffer[PATH_SIZE];

	return faccessat(AT_FDCWD, redirect(path, buffer), mode, 0);
}

static int stat_path(const char *path, struct stat *status, int flags)
{
	char buffer[PATH_SIZE];
	int r = fstatat(AT_FDCWD, redirect(path, buffer), status, flags);

	if (r == 0 && S_ISREG(status->st_mode) && starts_with(path, "/dev/gpiochip")) {
		status->st_mode ^= S_IFREG ^ S_IFCHR;
		status->st_rdev =
			makedev(GPIO_MAJOR, strtoul(path + strlen("/dev/gpiochip"), NULL, 10));
	}
	return r;
}

int stat(const char *path, struct stat *status)
{
	return stat_path(path, status, 0);
}

int lstat(const char *path, struct stat *status)
{
	return stat_path(path, status, AT_SYMLINK_NOFOLLOW);
}

/* Large-file support has renamed those above, but libgpiod may have been built without it. */
#if __SIZEOF_LONG__ == 8 && defined(__GLIBC__)
#define ALSO(name) \
	extern __typeof__(name) plain_##name __asm__(#name) \
		__attribute__((alias(#name "64"), nonnull, nothrow, leaf))
ALSO(open);
ALSO(stat);
ALSO(lstat);
#endif

static bool is_fake(int fd)
{
	struct sockaddr_un peer = { 0 }, kernel = kernel_address(root());
	socklen_t size = sizeof(peer) - 1;

	return getpeername(fd, (struct sockaddr *)&peer, &size) == 0 &&
	       strcmp(peer.sun_path, kernel.sun_path) == 0;
}

ssize_t write(int fd, const void *data, size_t size)
{
	struct packet packet = { CALL_WRITE };

	if (!is_fake(fd))
		return writev(fd, &(struct iovec){ (void *)data, size }, 1);
	packet.length = MIN(size, sizeof(packet.text) - 1);
	memcpy(packet.text, data, packet.length);
	return call(fd, &packet) < 0 ? -1 : (ssize_t)size;
}

/*
 * Device events come as datagrams to uevent-PID-FD in the tree. A sender that has no address of
 * its own reads as port 0, the kernel's.
 */
int socket(int family, int type, int protocol)
{
	if (family == AF_NETLINK && protocol == NETLINK_KOBJECT_UEVENT)
		return syscall(SYS_socket, AF_UNIX, type, 0);
	return syscall(SYS_socket, family, type, protocol);
}

int fake_bind(int fd, const struct sockaddr *address, socklen_t size) __asm__("bind");
int fake_bind(int fd, const struct sockaddr *address, socklen_t size)
{
	struct sockaddr_un own = { 0 };

	getsockname(fd, (struct sockaddr *)&own, &(socklen_t){ sizeof(own) });
	if (address->sa_family != AF_NETLINK || own.sun_family != AF_UNIX)
		return syscall(SYS_bind, fd, address, size);
	snprintf(own.sun_path, sizeof(own.sun_path), "%s/uevent-%d-%d", root(), getpid(), fd);
	unlink(own.sun_path);
	return syscall(SYS_bind, fd, &own, sizeof(own));
}

static int i2c_rdwr(int fd, struct packet *packet, const struct i2c_rdwr_ioctl_data *request)
{
	int r;

	if (request->nmsgs > PACKET_MESSAGES)
		return fail(EOPNOTSUPP);
	packet->n_messages = request->nmsgs;
	for (unsigned i = 0; i < request->nmsgs; i++) {
		const struct i2c_msg *from = &request->msgs[i];

		if (from->len > sizeof(packet->messages[i].bytes))
			return fail(EOPNOTSUPP);
		packet->messages[i] = (struct message){ from->addr, from->flags, from->len };
		memcpy(packet->messages[i].bytes, from->buf, from->len);
	}
	r = call(fd, packet);
	for (unsigned i = 0; r >= 0 && i < request->nmsgs; i++)
		if (request->msgs[i].flags & I2C_M_RD)
			memcpy(request->msgs[i].buf, packet->messages[i].bytes,
			       request->msgs[i].len);
	return r;
}

static int i2c_ioctl(int fd, struct packet *packet, void *argument)
{
	const struct i2c_smbus_ioctl_data *smbus = argument;
	int r;

	switch (packet->call) {
	case I2C_RDWR:
		return i2c_rdwr(fd, packet, argument);
	case I2C_SMBUS:
		packet->smbus.direction = smbus->read_write;
		packet->smbus.reg = smbus->command;
		packet->smbus.kind = smbus->size;
		packet->smbus.data = *smbus->data;
		r = call(fd, packet);
		*smbus->data = packet->smbus.data;
		return r;
	case I2C_FUNCS:
		r = call(fd, packet);
		*(unsigned long *)argument = packet->number;
		return r;
	default:
		packet->number = (unsigned long)argument;
		return call(fd, packet);
	}
}

/* A request has a descriptor of its own, so it is made on a new connection to the controller. */
static int request_lines(int fd, struct packet *packet, int *ret)
{
	struct packet info = { GPIO_GET_CHIPINFO_IOCTL };
	char path[PATH_SIZE];

	if (call(fd, &info) < 0)
		return -1;
	snprintf(path, sizeof(path), "/dev/%s", info.chip.name);
	fd = connect_to(path);
	if (fd < 0)
		return -1;
	if (call(fd, packet) < 0)
		return close_and_fail(fd);
	*ret = fd;
	return 0;
}

static int gpio_ioctl(int fd, struct packet *packet, void *argument)
{
	size_t size = _IOC_SIZE(packet->call);
	int r;

	memcpy(&packet->request_v2, argument, size);
	if (packet->call == GPIO_GET_LINEHANDLE_IOCTL)
		r = request_lines(fd, packet, &packet->request_v1.fd);
	else if (packet->call == GPIO_V2_GET_LINE_IOCTL)
		r = request_lines(fd, packet, &packet->request_v2.fd);
	else
		r = call(fd, packet);
	memcpy(argument, &packet->request_v2, size);
	return r;
}

/* A frame is longer than a packet, so its bytes go first, in parts. */
static int spi_ioctl(int fd, struct packet *packet, const void *argument)
{
	const struct spi_ioc_transfer *transfer = argument;

	if (packet->call != SPI_IOC_MESSAGE(1)) {
		packet->number = _IOC_SIZE(packet->call) == 1 ? *(const uint8_t *)argument
							      : *(const uint32_t *)argument;
		return call(fd, packet);
	}
	for (size_t done = 0; done < transfer->len;) {
		struct packet part = { CALL_SPI_DATA };

		part.spi_data.size = MIN(transfer->len - done, sizeof(part.spi_data.bytes));
		/* NOLINTNEXTLINE(performance-no-int-to-ptr): as the kernel takes it */
		memcpy(part.spi_data.bytes, (const uint8_t *)(uintptr_t)transfer->tx_buf + done,
		       part.spi_data.size);
		done += part.spi_data.size;
		if (call(fd, &part) < 0)
			return -1;
	}
	packet->spi_transfer = *transfer;
	return call(fd, packet);
}

int ioctl(int fd, IOCTL_REQUEST number, ...)
{
	unsigned request = (unsigned)number;
	struct packet packet = { request };
	va_list arguments;
	void *argument;

	va_start(arguments, number);
	argument = va_arg(arguments, void *);
	va_end(arguments);
	if (_IOC_TYPE(request) == _IOC_TYPE(I2C_RDWR))
		return i2c_ioctl(fd, &packet, argument);
	if (_IOC_TYPE(request) == _IOC_TYPE(GPIO_GET_CHIPINFO_IOCTL))
		return gpio_ioctl(fd, &packet, argument);
	if (_IOC_TYPE(request) == SPI_IOC_MAGIC)
		return spi_ioctl(fd, &packet, argument);
	return syscall(SYS_ioctl, fd, request, argument);
}

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
