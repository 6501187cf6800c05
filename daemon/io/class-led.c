/* SPDX-License-Identifier: MIT */
#include "io/class-led.h"

#include <pthread.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "io/io.h"
#include "io/sysfs.h"

#define CLASS "/sys/class/leds"
#define COLORS_SIZE 256
#define TRIGGERS_SIZE 32768 /* the list has an entry for each CPU */

/* An LED as it was found. */
struct original {
	struct original *next;
	char *folder;
	char *trigger;	   /* or NULL */
	char *intensities; /* of a multicolour LED, without which its trigger would show black */
};

struct led {
	char *folder;
	unsigned max;
	bool multicolor;
};

struct class_leds {
	const struct wiring *wiring;
	struct led leds[];
};

static pthread_mutex_t originals_lock = PTHREAD_MUTEX_INITIALIZER;
static struct original *originals;

/* Takes it out of the list; a blank one if it is not there. */
static struct original *take_original(const char *folder)
{
	struct original **link = &originals, *original;

	pthread_mutex_lock(&originals_lock);
	while (*link && strcmp((*link)->folder, folder) != 0)
		link = &(*link)->next;
	original = *link;
	if (original)
		*link = original->next;
	pthread_mutex_unlock(&originals_lock);
	if (!original) {
		original = NEW(struct original, 1);
		original->folder = xstrdup(folder);
	}
	return original;
}

static void keep_original(struct original *original)
{
	pthread_mutex_lock(&originals_lock);
	original->next = originals;
	originals = original;
	pthread_mutex_unlock(&originals_lock);
}

/* 0 for a plain LED. */
static unsigned count_colors(const char *folder)
{
	char colors[COLORS_SIZE];
	struct error ignored;
	unsigned count = 0;

	if (sysfs_read(folder, "multi_index", colors, sizeof(colors), &ignored) == 0)
		for (const char *c = colors; *c; c++)
			count += c[0] != ' ' && (c[1] == ' ' || c[1] == '\0');
	return count;
}

int class_led_count_colors(const char *name)
{
	CLEANUP(freep) char *folder = xasprintf(CLASS "/%s", name);
	struct error ignored;
	unsigned max, count = count_colors(folder);

	if (sysfs_read_number(folder, "max_brightness", &max, &ignored) < 0)
		return -ENOENT;
	return MAX(count, 1);
}

static int inspect(struct led *led, const struct class_led *wanted, struct error *error)
{
	unsigned n_colors = count_colors(led->folder);
	int r = sysfs_read_number(led->folder, "max_brightness", &led->max, error);

	if (r == -ENOENT) {
		CLEANUP(listing_finish) struct listing names = listing_read(CLASS, "");

		return listing_fail(&names, "LED in " CLASS, wanted->name, error);
	}
	if (r < 0)
		return r;
	led->max = MAX(led->max, 1);
	led->multicolor = n_colors > 0;
	if (MAX(n_colors, 1) != wanted->n_colors)
		return error_set(
			error, -EINVAL,
			"LED %s has %u colours, not %u as when the configuration was read; "
			"run 'ledc reload'",
			wanted->name, MAX(n_colors, 1), wanted->n_colors);
	return sysfs_check_writable(led->folder, "brightness", error);
}

/* The one in brackets, or NULL for none. A kernel without triggers lacks the file. */
static char *read_trigger(const char *folder)
{
	CLEANUP(freep) char *list = NEW(char, TRIGGERS_SIZE);
	struct error ignored;
	const char *active;

	sysfs_read(folder, "trigger", list, TRIGGERS_SIZE, &ignored);
	active = strchr(list, '[');
	if (!active || strstr(active, "[none]") == active)
		return NULL;
	return xstrndup(active + 1, strcspn(active + 1, "]"));
}

static int take_over(const struct led *led, struct error *error)
{
	struct original *original = take_original(led->folder);
	char *trigger = read_trigger(led->folder), colors[COLORS_SIZE];
	int r = 0;

	if (led->multicolor && !original->intensities &&
	    sysfs_read(led->folder, "multi_intensity", colors, sizeof(colors), error) == 0)
		original->intensities = xstrdup(colors);
	if (trigger) {
		free(original->trigger);
		original->trigger = trigger;
		r = sysfs_write(led->folder, "trigger", "none", error);
	}
	keep_original(original);
	return r;
}

static void give_back(const struct led *led)
{
	struct original *original = take_original(led->folder);
	struct error ignored;

	if (original->intensities)
		sysfs_write(led->folder, "multi_intensity", original->intensities, &ignored);
	if (original->trigger)
		sysfs_write(led->folder, "trigger", original->trigger, &ignored);
	free(original->intensities);
	free(original->trigger);
	free(original->folder);
	free(original);
}

int class_leds_open(const struct wiring *wiring, void **ret, struct error *error)
{
	struct class_leds *leds = xcalloc(1, sizeof(*leds) + wiring->n_leds * sizeof(struct led));
	int r = 0;

	leds->wiring = wiring;
	for (unsigned i = 0; i < wiring->n_leds; i++) {
		leds->leds[i].folder = xasprintf(CLASS "/%s", wiring->leds[i].name);
		if (r == 0)
			r = inspect(&leds->leds[i], &wiring->leds[i], error);
	}
	/* Only now, so that waiting for a missing LED does not disturb the others' triggers. */
	for (unsigned i = 0; r == 0 && i < wiring->n_leds; i++)
		r = take_over(&leds->leds[i], error);
	if (r < 0)
		class_leds_close(leds, true);
	else
		*ret = leds;
	return r;
}

void class_leds_close(struct class_leds *leds, bool restore)
{
	for (unsigned i = 0; leds && i < leds->wiring->n_leds; i++) {
		if (restore)
			give_back(&leds->leds[i]);
		free(leds->leds[i].folder);
	}
	free(leds);
}

unsigned class_leds_max(void *handle, unsigned led)
{
	const struct class_leds *leds = handle;

	return leds->leds[led].max;
}

/* The kernel scales each colour by brightness / max, so the colours alone carry the picture. */
static int set_colors(const struct led *led, const unsigned *values, unsigned count,
		      struct error *error)
{
	char colors[COLORS_SIZE] = "";
	size_t used = 0;
	bool lit = false;
	int r;

	for (unsigned i = 0; i < count && used < sizeof(colors); i++) {
		used += snprintf(colors + used, sizeof(colors) - used, i ? " %u" : "%u", values[i]);
		lit |= values[i] > 0;
	}
	r = sysfs_write(led->folder, "multi_intensity", colors, error);
	return r < 0 ? r : sysfs_write_number(led->folder, "brightness", lit ? led->max : 0, error);
}

int class_leds_set(void *handle, unsigned led, const unsigned *values, struct error *error)
{
	struct class_leds *leds = handle;

	if (leds->leds[led].multicolor)
		return set_colors(&leds->leds[led], values, leds->wiring->leds[led].n_colors,
				  error);
	return sysfs_write_number(leds->leds[led].folder, "brightness", values[0], error);
}

int class_led_find_parent(const char *name, struct hardware_location *ret, struct error *error)
{
	CLEANUP(freep) char *link = xasprintf(CLASS "/%s/device", name);
	CLEANUP(freep) char *parent = realpath(link, NULL);
	size_t length = parent ? strlen(parent) : 0;

	/* Of a long path, the end says most. */
	*ret = (struct hardware_location){ LOCATION_PATH };
	if (parent)
		snprintf(ret->text, sizeof(ret->text), "%s",
			 parent + length - MIN(length, sizeof(ret->text) - 1));
	return 0;
}
