/* SPDX-License-Identifier: MIT */
/* What a write to /sys/class/pwm or /sys/class/leds does. Reads need nothing but the files. */
#include <err.h>
#include <libgen.h>
#include <string.h>
#include <unistd.h>

#include "io/backend.h"
#include "io/sysfs.h"
#include "kernel.h"

static unsigned load(const char *folder, const char *name)
{
	struct error error;
	unsigned value = 0;

	if (sysfs_read_number(folder, name, &value, &error) < 0)
		errx(1, "%s", error.message);
	return value;
}

/* All at once, since the test reads the files meanwhile. */
static int store(const char *folder, const char *name, const char *text)
{
	CLEANUP(freep) char *path = xasprintf("%s/%s", folder, name);
	FILE *file = fopen("attribute", "w");

	if (!file)
		err(1, "attribute");
	fprintf(file, "%s\n", text);
	fclose(file);
	return rename("attribute", path) < 0 ? -ENODEV : 0;
}

/* A channel that is free to export lies ready under a hidden name. */
static int export_channel(const char *folder, unsigned channel)
{
	CLEANUP(freep) char *hidden = xasprintf("%s/.pwm%u", folder, channel);
	CLEANUP(freep) char *shown = xasprintf("%s/pwm%u", folder, channel);

	if (channel >= load(folder, "npwm"))
		return -ENODEV;
	return rename(hidden, shown) < 0 ? -EBUSY : 0;
}

static void clock_chips(const struct file *file, const char *folder, double hertz)
{
	for (size_t i = 0; i < n_chips; i++) {
		CLEANUP(freep) char *wired = NULL;
		struct error ignored;
		struct hardware_location channel;

		if (!chips[i]->wiring.pwm ||
		    location_parse_pwm(chips[i]->wiring.pwm, &channel, &ignored) < 0)
			continue;
		wired = xasprintf(".%s/pwm%u", channel.text, channel.offset);
		if (strcmp(wired, folder) == 0) {
			chip_catch_up(chips[i], &file->packet);
			io_sim.set_clock(chips[i]->sim, hertz, NULL);
		}
	}
}

static int write_pwm(const struct file *file, const char *folder, const char *name)
{
	unsigned value = strtoul(file->packet.text, NULL, 0), period, duty, enable;

	if (strcmp(name, "export") == 0)
		return export_channel(folder, value);
	period = strcmp(name, "period") == 0 ? value : load(folder, "period");
	duty = strcmp(name, "duty_cycle") == 0 ? value : load(folder, "duty_cycle");
	enable = strcmp(name, "enable") == 0 ? value : load(folder, "enable");
	if (period == 0 || duty > period)
		return -EINVAL;
	clock_chips(file, folder, enable && duty > 0 && duty < period ? 1e9 / period : 0);
	return store(folder, name, file->packet.text);
}

static int set_trigger(const char *folder, const char *wanted)
{
	char old[512], new[sizeof(old) + 2] = "", *rest = old;
	struct error ignored;

	if (sysfs_read(folder, "trigger", old, sizeof(old), &ignored) < 0)
		return -ENODEV;
	for (const char *name; (name = strtok_r(rest, " []", &rest));)
		snprintf(new + strlen(new), sizeof(new) - strlen(new),
			 strcmp(name, wanted) == 0 ? "[%s] " : "%s ", name);
	return strchr(new, '[') ? store(folder, "trigger", new) : -EINVAL;
}

int sysfs_call(struct file *file)
{
	CLEANUP(freep) char *path = xasprintf(".%s", file->path);
	const char *name = strrchr(file->path, '/') + 1, *folder = dirname(path);
	const char *text = file->packet.text;

	if (access(folder, F_OK) < 0)
		return -ENODEV;
	if (strstr(folder, "/pwmchip"))
		return write_pwm(file, folder, name);
	if (strcmp(name, "trigger") == 0) {
		store(folder, "brightness", "0");
		return set_trigger(folder, text);
	}
	if (strcmp(name, "brightness") == 0 && strcmp(text, "0") == 0)
		set_trigger(folder, "none");
	return store(folder, name, text);
}
