/* SPDX-License-Identifier: MIT */
#include "io/class-led.h"

#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "io/backup.h"
#include "io/led.h"
#include "io/linedisp.h"
#include "io/trigger.h"

struct display {
	struct linedisp_info info;
	enum holder holder;
	bool was_dark; /* its dimmer was at 0 when the kernel last had it */
	bool known;    /* it shows `written` through `map` */
	unsigned written[LINEDISP_MAX_DIGITS + 1];
	uint8_t map[LINEDISP_MAP_SIZE];
};

/* One of wiring->leds. */
struct class_member {
	struct led led; /* of a display, its dimmer; without a folder if it has none */
	struct display *display;
	bool failed;
};

struct class_leds {
	const struct wiring *wiring;
	unsigned *max; /* of each value */
	struct class_member members[];
};

static int open_led(struct led *led, const char *name, bool borrow, struct error *error)
{
	int r = led_inspect(led, name, error);

	if (r == -ENOENT) {
		CLEANUP(listing_finish) struct listing names = listing_read(LED_CLASS, "");

		return listing_fail(&names, "LED in " LED_CLASS, name, error);
	}
	led->restores_level = borrow;
	/* One that was just plugged in is not yet ledd's to write, and may never need to be. */
	return r < 0 || borrow ? r : sysfs_check_writable(led->folder, "brightness", error);
}

static int check_colors(struct led *led, const struct class_led *wanted, struct error *error)
{
	if (wanted->n_colors == led->n_words)
		led_unpack(led);
	if (wanted->n_colors == led->n_values)
		return 0;
	return error_set(error, -EINVAL,
			 "LED %s has %u colours, not %u as when the configuration was read; "
			 "run 'ledc reload'",
			 wanted->name, led->n_values, wanted->n_colors);
}

static int open_display(struct class_member *member, const struct class_led *wanted, bool borrow,
			struct error *error)
{
	const char *name = wanted->name;
	struct linedisp_info info;
	int r;

	if (!linedisp_find(name, &info)) {
		CLEANUP(listing_finish) struct listing names = linedisp_list();

		return listing_fail(&names, "line display", name, error);
	}
	if (!info.map)
		return error_set(
			error, -EOPNOTSUPP,
			"display %s has no map_seg7 or map_seg14, so it cannot show segments",
			name);
	if (!info.guessed && info.digits != wanted->n_digits)
		return error_set(
			error, -EINVAL,
			"display %s has %u digits, not %u; leave the key 'digits' out, and run "
			"'ledc reload'",
			name, info.digits, wanted->n_digits);
	member->display = xmemdup(&(struct display){ info }, sizeof(struct display));
	r = *info.dimmer ? open_led(&member->led, info.dimmer, borrow, error) : 0;
	member->led.restores_level = true;
	return r < 0 || borrow ? r : sysfs_check_writable(info.folder, info.message, error);
}

static int open_member(struct class_member *member, const struct class_led *wanted, bool borrow,
		       unsigned *max, struct error *error)
{
	int r;

	if (wanted->n_digits > 0) {
		r = open_display(member, wanted, borrow, error);
		max[wanted->n_digits] = MAX(member->led.max[0], 1);
		return r;
	}
	r = open_led(&member->led, wanted->name, borrow, error);
	if (r == 0)
		r = check_colors(&member->led, wanted, error);
	if (r == 0)
		memcpy(max, member->led.max, wanted->n_colors * sizeof(*max));
	return r;
}

int class_leds_open(const struct wiring *wiring, void **ret, struct error *error)
{
	struct class_leds *leds =
		xcalloc(1, sizeof(*leds) + wiring->n_leds * sizeof(struct class_member));
	unsigned n_values = 0;
	struct error later;
	int result = 0;

	for (unsigned i = 0; i < wiring->n_leds; i++)
		n_values += wiring->leds[i].n_colors;
	leds->wiring = wiring;
	leds->max = NEW(unsigned, n_values);
	/* All of them: if one is gone, the others must not stay as an earlier frame left them. */
	for (unsigned i = 0, first = 0; i < wiring->n_leds; first += wiring->leds[i++].n_colors) {
		int r = open_member(&leds->members[i], &wiring->leds[i], wiring->borrow,
				    leds->max + first, result < 0 ? &later : error);

		result = result < 0 ? result : r;
	}
	if (result < 0)
		class_leds_close(leds, true);
	else
		*ret = leds;
	return result;
}

static void release_digits(struct display *display)
{
	if (display->holder != HOLDER_KERNEL)
		backup_restore(BACKUP_DISPLAY, display->info.folder);
	display->holder = HOLDER_KERNEL;
	display->known = false;
}

static void close_member(struct class_member *member, bool restore, bool failed)
{
	if (member->display && restore)
		release_digits(member->display);
	else if (member->display && failed)
		backup_restore_later(BACKUP_DISPLAY, member->display->info.folder);
	if (member->led.folder && restore)
		led_release(&member->led);
	else if (member->led.folder && failed && member->led.holder != HOLDER_KERNEL)
		backup_restore_later(BACKUP_LED, member->led.folder);
	led_finish(&member->led);
	free(member->display);
}

void class_leds_close(struct class_leds *leds, bool restore)
{
	bool failed = false;

	if (!leds)
		return;
	/* A failed device that is removed or stopped never opens them again to give them back. */
	for (unsigned i = 0; i < leds->wiring->n_leds; i++)
		failed |= leds->members[i].failed;
	for (unsigned i = 0; i < leds->wiring->n_leds; i++)
		close_member(&leds->members[i], restore, failed);
	free(leds->max);
	free(leds);
}

unsigned class_leds_max(void *handle, unsigned value)
{
	const struct class_leds *leds = handle;

	return leds->max[value];
}

static int set_led(struct led *led, const unsigned *values, struct error *error)
{
	if (values[0] != LED_RELEASED)
		return led_set(led, values, error);
	led_release(led);
	return 0;
}

static int set_digits(struct display *display, const unsigned *values, unsigned count, bool afresh,
		      struct error *error)
{
	int r = 0;

	if (values[0] == LED_RELEASED) {
		release_digits(display);
		return 0;
	}
	if (afresh || !display->known) {
		memset(display->map, 0, sizeof(display->map));
		display->holder = HOLDER_LEDD;
		r = linedisp_take(&display->info, error);
	} else if (memcmp(values, display->written, count * sizeof(*values)) == 0) {
		return 0;
	}
	if (r == 0)
		r = linedisp_show(&display->info, values, count, display->map, error);
	display->known = r == 0;
	return r;
}

static bool lowers(const struct led *dimmer, unsigned level)
{
	unsigned present = dimmer->written[0];
	struct error ignored;

	if (!dimmer->known)
		sysfs_read_number(dimmer->folder, "brightness", &present, &ignored);
	return level < present;
}

/* Digits that the kernel has keep their brightness, unless that is 0 and would hide the icons. */
static unsigned dimmer_level(const struct class_member *member, const unsigned *values,
			     unsigned count)
{
	if (member->led.folder && member->led.holder != HOLDER_LEDD)
		member->display->was_dark = !lowers(&member->led, 0);
	return values[0] == LED_RELEASED && !member->display->was_dark ? LED_RELEASED
								       : values[count];
}

/* A brightness of 0 leaves the dimmer as it is, since icons that are not ledd's depend on it. */
static int set_display(struct class_member *member, const unsigned *values, unsigned count,
		       struct error *error)
{
	struct display *display = member->display;
	size_t size = (count + 1) * sizeof(*values);
	bool afresh = memcmp(values, display->written, size) == 0;
	unsigned level = dimmer_level(member, values, count);
	bool dims = member->led.folder && level > 0 &&
		    (afresh || !member->led.known || level != member->led.written[0]);
	bool dims_first = dims && level != LED_RELEASED && lowers(&member->led, level);
	struct error later;
	int r = dims_first ? set_led(&member->led, &level, error) : 0;
	int digits = set_digits(display, values, count, afresh, r < 0 ? &later : error);

	memcpy(display->written, values, size);
	r = r < 0 ? r : digits;
	return r == 0 && dims && !dims_first ? set_led(&member->led, &level, error) : r;
}

int class_leds_set(void *handle, unsigned led, const unsigned *values, struct error *error)
{
	struct class_leds *leds = handle;
	struct class_member *member = &leds->members[led];
	int r = member->display
			? set_display(member, values, leds->wiring->leds[led].n_digits, error)
			: set_led(&member->led, values, error);

	member->failed = r < 0;
	return r;
}

const struct class_led *class_led_of_output(const struct wiring *wiring, unsigned output)
{
	for (unsigned i = 0; i < wiring->n_leds; i++) {
		const struct class_led *led = &wiring->leds[i];
		unsigned count =
			led->n_digits > 0 ? led->n_digits * LINEDISP_SEGMENTS : led->n_colors;

		if (output < count)
			return led;
		output -= count;
	}
	return NULL;
}

bool class_leds_miss_one(const struct wiring *wiring)
{
	for (unsigned i = 0; i < wiring->n_leds; i++) {
		CLEANUP(freep) char *folder = xasprintf(LED_CLASS "/%s", wiring->leds[i].name);

		if (wiring->leds[i].n_digits == 0 && !sysfs_has(folder, "brightness"))
			return true;
	}
	return false;
}

char *class_led_trigger(const char *name)
{
	CLEANUP(freep) char *folder = xasprintf(LED_CLASS "/%s", name);
	/* While a trigger is being changed, reading it would wait for the LED's bus. */
	CLEANUP(freep)
	char *trigger = backup_is_locked(BACKUP_LED, folder) ? NULL : trigger_read(folder);
	char printable[NAME_MAX + 1];

	if (!trigger)
		return NULL;
	utf8_copy_printable(printable, sizeof(printable), trigger);
	return xstrdup(printable);
}

int class_led_find_parent(const char *name, struct hardware_location *ret, struct error *error)
{
	CLEANUP(freep) char *link = xasprintf(LED_CLASS "/%s/device", name);
	CLEANUP(freep) char *parent = realpath(link, NULL);
	size_t length = parent ? strlen(parent) : 0;

	/* Of a long path, the end says most. */
	*ret = (struct hardware_location){ LOCATION_PATH };
	if (parent)
		snprintf(ret->text, sizeof(ret->text), "%s",
			 parent + length - MIN(length, sizeof(ret->text) - 1));
	return 0;
}
