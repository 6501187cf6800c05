/* SPDX-License-Identifier: MIT */
/* Inspects and writes one LED in /sys/class/leds. */
#include <fnmatch.h>
#include <stdio.h>
#include <string.h>

#include "base/file.h"
#include "base/words.h"
#include "ledclass/internal.h"

#define MAX_WORDS (LED_MAX_VALUES / 3)
#define COLORS_SIZE 256
/* A driver that packs four zones also exists in a form with a word for each of their colours. */
#define UNPACKED_ZONE_WORDS 12

static void read_colors(struct led *led)
{
	char text[COLORS_SIZE] = "";
	const char *rest = text;
	struct error ignored;
	struct word word;

	sysfs_read(led->folder, "multi_index", text, sizeof(text), &ignored);
	for (; led->n_words < MAX_WORDS && word_next(&rest, &word); led->n_words++)
		led->packed |= (unsigned)(strcmp(word.text, "rgb") == 0) << led->n_words;
	led->in_triples = led->n_words > 0 && led->packed == (1U << led->n_words) - 1;
	if (led->n_words == UNPACKED_ZONE_WORDS)
		led->packed = 0;
}

/* Without multi_max_intensity, the top of each colour is that of the brightness. */
static void read_maxima(struct led *led)
{
	char text[COLORS_SIZE] = "", *rest = text;
	struct error ignored;

	if (led->n_words > 0)
		sysfs_read(led->folder, "multi_max_intensity", text, sizeof(text), &ignored);
	led->n_values = 0;
	for (unsigned word = 0; word < MAX(led->n_words, 1); word++) {
		unsigned long long max = strtoull(rest, &rest, 10);

		if (led->packed >> word & 1)
			for (unsigned color = 0; color < 3; color++)
				led->max[led->n_values++] = UINT8_MAX;
		else
			led->max[led->n_values++] =
				MIN(max > 0 ? max : led->max_brightness, INT32_MAX);
	}
}

int led_inspect(struct led *led, const char *name, struct error *error)
{
	int r;

	*led = (struct led){ .folder = xasprintf(LED_CLASS "/%s", name) };
	r = sysfs_read_number(led->folder, "max_brightness", &led->max_brightness, error);
	if (r < 0)
		return r;
	led->max_brightness = MAX(led->max_brightness, 1);
	read_colors(led);
	read_maxima(led);
	return 0;
}

bool led_is_on_port(const char *folder)
{
	CLEANUP(freep) char *link = xasprintf("%s/device", folder);
	CLEANUP(freep) char *device = realpath(link, NULL);
	CLEANUP(freep) char *uevent = xasprintf("%s/uevent", folder);
	char text[1024];

	if (device && (strstr(device, "/mdio_bus/") || sysfs_has(device, "phy_id")))
		return true;
	/* A switch on another bus shows only in the place of the LED's node in the device tree. */
	file_read_text(uevent, text, sizeof(text));
	return fnmatch("*OF_FULLNAME=*ports/*port@*/leds/*", text, 0) == 0 ||
	       strstr(text, "/ethernet-phy@");
}

void led_unpack(struct led *led)
{
	led->packed = 0;
	read_maxima(led);
}

void led_finish(struct led *led)
{
	free(led->folder);
}

static struct args *save(const struct led *led, const char *trigger, const struct args *earlier)
{
	const struct value *intensities = earlier ? args_get(earlier, "multi_intensity") : NULL;
	struct args *saved = trigger_save(led->folder, trigger);

	/* If ledd had the LED before, its present intensities are ledd's own. */
	if (intensities)
		args_set(saved, "multi_intensity", *intensities);
	if (!trigger && !led->restores_level)
		args_set(saved, "brightness", TEXT_VALUE("0"));
	return saved;
}

/*
 * An earlier backup stands, unless the LED has got a trigger since from somebody else: by hand, by
 * being registered again, or because its default trigger has been loaded.
 */
static int take(struct led *led, struct error *error)
{
	CLEANUP(backup_unlockp) struct backup *backup = backup_lock(BACKUP_LED, led->folder);
	CLEANUP(freep) char *trigger = trigger_read(led->folder);
	bool stands = backup->saved &&
		      (!trigger || (backup->restoring && trigger_is_saved(backup->saved, trigger)));
	/* What ledd cannot change needs no backup, which it could not restore either. */
	int r = stands ? 0 : sysfs_check_writable(led->folder, "brightness", error);

	led->holder = HOLDER_LEDD;
	if (r < 0)
		return r;
	if (!stands)
		backup_replace(backup, save(led, trigger, backup->saved));
	if (trigger)
		r = sysfs_write(led->folder, "trigger", "none", error);
	if (r == 0 && (trigger || backup->restoring))
		backup_replace(backup, trigger_prune(led->folder, backup->saved));
	return r;
}

static int write_intensities(const struct led *led, const struct led_value *values,
			     struct error *error)
{
	char text[COLORS_SIZE];
	size_t used = 0;

	for (unsigned word = 0; word < led->n_words; word++) {
		unsigned value = values++->level;

		if (led->packed >> word & 1) {
			value = value << 16 | values[0].level << 8 | values[1].level;
			values += 2;
		}
		used += snprintf(text + used, sizeof(text) - used, word ? " %u" : "%u", value);
	}
	return sysfs_write(led->folder, "multi_intensity", text, error);
}

/* The kernel scales each colour by brightness / max, so the colours alone carry the picture. */
static unsigned brightness_for(const struct led *led, const struct led_value *values)
{
	if (led->n_words == 0)
		return values[0].level;
	for (unsigned i = 0; i < led->n_values; i++)
		if (values[i].level > 0)
			return led->max_brightness;
	return 0;
}

int led_set(struct led *led, const struct led_value *values, struct error *error)
{
	size_t size = led->n_values * sizeof(*values);
	bool afresh = !led->known || memcmp(values, led->written, size) == 0;
	unsigned brightness = brightness_for(led, values);
	int r;

	if (values->given_back) {
		led_release(led);
		return 0;
	}
	r = afresh ? take(led, error) : 0;
	if (r == 0 && led->n_words > 0)
		r = write_intensities(led, values, error);
	if (r == 0 && (afresh || brightness != brightness_for(led, led->written)))
		r = sysfs_write_number(led->folder, "brightness", brightness, error);
	if (r == -EBUSY)
		error_append(error, "; a kernel driver holds this LED. If it is one colour of a "
				    "multicolour group, name the group instead");
	memcpy(led->written, values, size);
	led->known = r == 0;
	return r;
}

void led_release(struct led *led)
{
	if (led->holder != HOLDER_KERNEL)
		backup_restore(BACKUP_LED, led->folder);
	led->holder = HOLDER_KERNEL;
	led->known = false;
}
