/* SPDX-License-Identifier: MIT */
/*
 * Preloaded into ledd: every /dev/i2c-N is a bus that costs nothing, with a plain register file at
 * each address. ledd's own i2c-dev code runs as on hardware. Each write to a PWM register is
 * stamped. Every spidev costs nothing too, and with $BENCH_STAMP_SPI its transfers are stamped.
 * $BENCH_SYS stands in for /sys.
 */
#undef _FILE_OFFSET_BITS /* so that open() and open64() are both ours to define */
#undef _TIME_BITS

#include <dirent.h>
#include <limits.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <linux/spi/spidev.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>

#include "../libc/ioctl.h"
#include "stamps.h"

#define MAX_FDS 256
#define LAST_PWM_REGISTER 0x18 /* of the HTR3212, on which all timing is measured */

static struct {
	uint8_t *registers; /* NULL unless the descriptor is a bus */
	uint8_t pointer;
} buses[MAX_FDS];
static struct stamps *stamps;
static const char *fake_sys;
static bool stamp_spi;

__attribute__((constructor)) static void start(void)
{
	stamps = stamps_open();
	stamp_spi = getenv("BENCH_STAMP_SPI");
	fake_sys = getenv("BENCH_SYS");
}

static bool starts_with(const char *text, const char *prefix)
{
	return strncmp(text, prefix, strlen(prefix)) == 0;
}

static int open_mapped(const char *path, int flags, mode_t mode)
{
	char mapped[PATH_MAX];

	if (fake_sys && starts_with(path, "/sys/")) {
		snprintf(mapped, sizeof(mapped), "%s%s", fake_sys, path + strlen("/sys"));
		path = mapped;
	}
	return openat(AT_FDCWD, starts_with(path, "/dev/spidev") ? "/dev/null" : path, flags, mode);
}

DIR *opendir(const char *name)
{
	int fd = open_mapped(name, O_RDONLY | O_DIRECTORY | O_CLOEXEC, 0);

	return fd < 0 ? NULL : fdopendir(fd);
}

static int open_any(const char *path, int flags, va_list arguments)
{
	bool is_bus = starts_with(path, "/dev/i2c-");
	int fd = open_mapped(is_bus ? "/dev/null" : path, flags,
			     flags & O_CREAT ? va_arg(arguments, mode_t) : 0);

	if (is_bus && fd >= 0 && fd < MAX_FDS && !buses[fd].registers)
		buses[fd].registers = calloc(256, 1);
	return fd;
}

#define DEFINE_OPEN(name) \
	int name(const char *file, int oflag, ...) \
	{ \
		va_list arguments; \
		int fd; \
\
		va_start(arguments, oflag); \
		fd = open_any(file, oflag, arguments); \
		va_end(arguments); \
		return fd; \
	}

DEFINE_OPEN(open)
#ifdef __GLIBC__
DEFINE_OPEN(open64)
#endif

static void transfer(int fd, const struct i2c_msg *message)
{
	uint8_t *registers = buses[fd].registers;

	if (message->flags & I2C_M_RD) {
		memcpy(message->buf, registers + buses[fd].pointer, message->len);
		return;
	}
	if (message->buf[0] > 0 && message->buf[0] <= LAST_PWM_REGISTER)
		stamps_add(stamps);
	buses[fd].pointer = message->buf[0];
	memcpy(registers + buses[fd].pointer, message->buf + 1, message->len - 1U);
}

int ioctl(int fd, IOCTL_REQUEST request, ...)
{
	const struct i2c_rdwr_ioctl_data *data;
	va_list arguments;
	void *argument;

	va_start(arguments, request);
	data = argument = va_arg(arguments, void *);
	va_end(arguments);

	if (_IOC_TYPE(request) == SPI_IOC_MAGIC) {
		if (stamp_spi && _IOC_NR(request) == _IOC_NR(SPI_IOC_MESSAGE(1)))
			stamps_add(stamps);
		return 0;
	}
	if (fd < 0 || fd >= MAX_FDS || !buses[fd].registers)
		return (int)syscall(SYS_ioctl, fd, request, argument);
	if (request == I2C_FUNCS)
		*(unsigned long *)argument = I2C_FUNC_I2C;
	if (request != I2C_RDWR)
		return 0;
	for (unsigned i = 0; i < data->nmsgs; i++)
		transfer(fd, &data->msgs[i]);
	return (int)data->nmsgs;
}
