/* SPDX-License-Identifier: MIT */
#include "system/uled.h"

#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/log.h"
#include "base/memory.h"

#define ULEDS "/dev/uleds"

/* As in <linux/uleds.h>, which came only with Linux 4.10. */
struct uleds_user_dev {
	char name[ULED_NAME_SIZE];
	int max_brightness;
};

struct uled {
	struct loop_io *io; /* closing its descriptor removes the LED */
	unsigned value;
	void (*changed)(unsigned value, void *userdata);
	void *userdata;
};

void uled_free(struct uled *led)
{
	if (!led)
		return;
	loop_io_free(led->io);
	free(led);
}
DEFINE_CLEANUP(struct uled *, uled_free);

static void on_readable(void *userdata, int fd, uint32_t events)
{
	struct uled *led = userdata;
	int raw;
	ssize_t size = read(fd, &raw, sizeof(raw));

	if (size < 0 && (errno == EAGAIN || errno == EINTR))
		return;
	if (size != sizeof(raw)) {
		/* The descriptor would stay readable, and spin the loop. */
		log_warning("cannot read " ULEDS "; a kernel-led no longer follows the kernel");
		loop_io_set_events(led->io, EPOLLONESHOT);
		return;
	}

	unsigned value = CLAMP(raw, 0, ULED_MAX);
	if (value != led->value) {
		led->value = value;
		led->changed(value, led->userdata);
	}
}

/* The kernel would not refuse a name in use, but register the LED under another. */
static int check_name(const char *name, struct error *error)
{
	if (!*name || strlen(name) >= ULED_NAME_SIZE || strchr(name, '/') ||
	    strcmp(name, ".") == 0 || strcmp(name, "..") == 0)
		return error_set(error, -EINVAL, "'%s' cannot be the name of a kernel LED", name);

	CLEANUP(freep) char *path = xasprintf("/sys/class/leds/%s", name);
	if (access(path, F_OK) == 0)
		return error_set(error, -EEXIST, "%s exists already; choose another name", path);
	return 0;
}

static int fail_to_open(int code, struct error *error)
{
	error_format(error, NULL, "cannot open " ULEDS ": %s", strerror(-code));
	if (code == -ENOENT || code == -ENODEV)
		error_append(error, "; load the uleds module (CONFIG_LEDS_USER)");
	else if (code == -EACCES || code == -EPERM)
		error_append(error, "; install ledd's udev rules, load uleds and restart ledd");
	return code;
}

int uled_new(struct loop *loop, const char *name, void (*changed)(unsigned value, void *userdata),
	     void *userdata, struct uled **ret, struct error *error)
{
	struct uleds_user_dev setup = { .max_brightness = ULED_MAX };
	int r = check_name(name, error);

	if (r < 0)
		return r;

	CLEANUP(uled_freep) struct uled *led = NEW(struct uled, 1);
	led->changed = changed;
	led->userdata = userdata;
	int fd = open(ULEDS, O_RDWR | O_NONBLOCK | O_CLOEXEC);
	if (fd < 0)
		return fail_to_open(-errno, error);

	snprintf(setup.name, sizeof(setup.name), "%s", name);
	if (write(fd, &setup, sizeof(setup)) < 0) {
		r = -errno;
		close(fd);
		return error_set(error, r, "cannot register the kernel LED '%s': %s", name,
				 strerror(-r));
	}

	r = loop_io_new(loop, fd, on_readable, led, &led->io);
	if (r < 0)
		return error_set(error, r, "cannot watch " ULEDS ": %s", strerror(-r));

	*ret = TAKE(led);
	return 0;
}
