/* SPDX-License-Identifier: MIT */
/*
 * What a write to a PWM channel, an LED or a line display does. Reads need nothing but the files.
 * tests/e2e/kernel_leds.py explains the hidden ones.
 */
#include <err.h>
#include <libgen.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/backend.h"
#include "io/sysfs.h"
#include "kernel.h"
#include "ledclass/ledclass.h"

#define MAP_CHARACTERS 128

static unsigned load(const char *folder, const char *name)
{
	struct error error;
	unsigned value = 0;

	if (sysfs_read_number(folder, name, &value, &error) < 0)
		errx(1, "%s", error.message);
	return value;
}

static bool exists(const char *folder, const char *name)
{
	CLEANUP(freep) char *path = xasprintf("%s/%s", folder, name);

	return access(path, F_OK) == 0;
}

/* All at once, since the test reads the files meanwhile. */
static int store_bytes(const char *folder, const char *name, const void *data, size_t size,
		       mode_t mode)
{
	CLEANUP(freep) char *path = xasprintf("%s/%s", folder, name);
	FILE *file = fopen("attribute", "w");

	if (!file)
		err(1, "attribute");
	fwrite(data, 1, size, file);
	fchmod(fileno(file), mode);
	fclose(file);
	return rename("attribute", path) < 0 ? -ENODEV : 0;
}

static int store(const char *folder, const char *name, const char *text)
{
	CLEANUP(freep) char *line = xasprintf("%s\n", text);

	return store_bytes(folder, name, line, strlen(line), 0644);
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

/* Makes or removes the attributes that lie ready in `from`. */
static void copy_attributes(const char *from, const char *to, mode_t mode, bool present)
{
	CLEANUP(listing_finish) struct listing listing = listing_read(from, "");

	for (size_t i = 0; i < listing.n_names; i++) {
		CLEANUP(freep) char *source = xasprintf("%s/%s", from, listing.names[i]);
		CLEANUP(freep) char *target = xasprintf("%s/%s", to, listing.names[i]);
		struct error ignored;
		char text[512];
		int size = sysfs_read_bytes(from, listing.names[i], text, sizeof(text), &ignored);

		if (size == -EISDIR && present)
			mkdir(target, 0755);
		if (size == -EISDIR)
			copy_attributes(source, target, mode, present);
		if (!present)
			remove(target);
		else if (size >= 0)
			store_bytes(to, listing.names[i], text, size, mode);
	}
}

static void set_attributes(const char *folder, const char *group, bool present)
{
	CLEANUP(freep) char *from = xasprintf("%s/.groups/%s", folder, group);

	copy_attributes(from, folder, exists(folder, ".late") ? 0444 : 0644, present);
}

static int set_trigger(const char *folder, const char *wanted)
{
	char old[512], new[sizeof(old) + 2] = "", *rest = old;
	CLEANUP(freep) char *active = trigger_read(folder);
	struct error ignored;

	if (sysfs_read(folder, "trigger", old, sizeof(old), &ignored) < 0)
		return -ENODEV;
	for (const char *name; (name = strtok_r(rest, " []", &rest));)
		snprintf(new + strlen(new), sizeof(new) - strlen(new),
			 strcmp(name, wanted) == 0 ? "[%s] " : "%s ", name);
	if (!strchr(new, '['))
		return -EINVAL;
	if (active) {
		set_attributes(folder, active, false);
		set_attributes(folder, "speeds", false);
		store(folder, "brightness", "0");
	}
	set_attributes(folder, wanted, true);
	return store(folder, "trigger", new);
}

static int write_led(const char *folder, const char *name, const char *text)
{
	if (exists(folder, ".held"))
		return -EBUSY;
	if (strcmp(name, "trigger") == 0)
		return set_trigger(folder, text);
	if (strcmp(name, "brightness") == 0 && strcmp(text, "0") == 0)
		set_trigger(folder, "none");
	if (strcmp(name, "device_name") == 0)
		set_attributes(folder, "speeds", true);
	return store(folder, name, text);
}

static int write_map(const char *folder, const char *name, const struct packet *packet)
{
	if (packet->length != (strcmp(name, "map_seg7") == 0 ? 1U : 2U) * MAP_CHARACTERS)
		return -EINVAL;
	return store_bytes(folder, name, packet->text, packet->length, 0644);
}

/* The digits get the entries that the map has now. */
static int write_message(const char *folder, const char *name, struct packet *packet)
{
	size_t length = packet->length - (packet->text[packet->length - 1] == '\n');
	uint8_t map[2 * MAP_CHARACTERS];
	char shown[5 * sizeof(packet->text)] = "";
	struct error ignored;
	bool wide = sysfs_read_bytes(folder, "map_seg7", map, sizeof(map), &ignored) < 0 &&
		    sysfs_read_bytes(folder, "map_seg14", map, sizeof(map), &ignored) > 0;

	for (size_t i = 0; i < length; i++) {
		size_t character = (uint8_t)packet->text[i];

		if (character >= MAP_CHARACTERS)
			errx(1, "%s: character %zu shows garbage", folder, character);
		snprintf(shown + strlen(shown), 6, "%02x ",
			 wide ? map[2 * character] << 8 | map[2 * character + 1] : map[character]);
	}
	store(folder, ".shown", shown);
	packet->text[length] = '\0';
	return store(folder, name, length > 0 ? packet->text : "(null)");
}

static void log_write(const char *folder, const char *name, const char *text)
{
	CLEANUP(freep) char *path = xasprintf("%s/.writes", folder);
	FILE *file = fopen(path, "a");

	if (file) {
		fprintf(file, "%s=%s\n", name, text);
		fclose(file);
	}
}

int sysfs_call(struct file *file)
{
	CLEANUP(freep) char *path = xasprintf(".%s", file->path);
	const char *name = strrchr(file->path, '/') + 1, *folder = dirname(path);
	bool is_map = strstr(name, "map_seg") == name;
	bool is_message = strcmp(name, "message") == 0 || strcmp(name, "value") == 0;

	if (!exists(folder, name))
		return -ENODEV;
	if (strstr(folder, "/pwmchip"))
		return write_pwm(file, folder, name);
	log_write(folder, name, is_map || is_message ? "" : file->packet.text);
	if (is_map)
		return write_map(folder, name, &file->packet);
	if (is_message)
		return write_message(folder, name, &file->packet);
	return write_led(folder, name, file->packet.text);
}
