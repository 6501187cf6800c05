/* SPDX-License-Identifier: MIT */
#include "system/uled.h"

#include <fcntl.h>
#include <linux/uleds.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/log.h"
#include "base/memory.h"

#define ULEDS "/dev/uleds"

struct uled {
	int fd; /* closing it removes the LED */
	sd_event_source *source;
	unsigned value;
	void (*changed)(unsigned value, void *userdata);
	void *userdata;
};

void uled_free(struct uled *led)
{
	if (!led)
		return;
	sd_event_source_disable_unref(led->source);
	if (led->fd >= 0)
		close(led->fd);
	free(led);
}
DEFINE_CLEANUP(struct uled *, uled_free);

static int on_readable(sd_event_source *source, int fd, uint32_t events, void *userdata)
{
	struct uled *led = userdata;
	int raw;
	ssize_t size = read(fd, &raw, sizeof(raw));

	if (size < 0 && (errno == EAGAIN || errno == EINTR))
		return 0;
	if (size != sizeof(raw)) {
		/* The descriptor would stay readable, and spin the loop. */
		log_warning("cannot read " ULEDS "; a kernel-led no longer follows the kernel");
		return sd_event_source_set_enabled(source, SD_EVENT_OFF);
	}

	unsigned value = CLAMP(raw, 0, ULED_MAX);
	if (value != led->value) {
		led->value = value;
		led->changed(value, led->userdata);
	}
	return 0;
}

/* The kernel would not refuse a name in use, but register the LED under another. */
static int check_name(const char *name, struct error *error)
{
	if (!*name || strlen(name) >= LED_MAX_NAME_SIZE || strchr(name, '/') ||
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

int uled_new(sd_event *event, const char *name, void (*changed)(unsigned value, void *userdata),
	     void *userdata, struct uled **ret, struct error *error)
{
	struct uleds_user_dev setup = { .max_brightness = ULED_MAX };
	int r = check_name(name, error);

	if (r < 0)
		return r;

	CLEANUP(uled_freep) struct uled *led = NEW(struct uled, 1);
	led->changed = changed;
	led->userdata = userdata;
	led->fd = open(ULEDS, O_RDWR | O_NONBLOCK | O_CLOEXEC);
	if (led->fd < 0)
		return fail_to_open(-errno, error);

	snprintf(setup.name, sizeof(setup.name), "%s", name);
	if (write(led->fd, &setup, sizeof(setup)) < 0)
		return error_set(error, -errno, "cannot register the kernel LED '%s': %s", name,
				 strerror(errno));

	r = sd_event_add_io(event, &led->source, led->fd, EPOLLIN, on_readable, led);
	if (r < 0)
		return error_set(error, r, "cannot watch " ULEDS ": %s", strerror(-r));

	*ret = TAKE(led);
	return 0;
}
