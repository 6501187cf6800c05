/* SPDX-License-Identifier: MIT */
/* All the LEDs of one device, and its line display. */
#include <stdio.h>
#include <string.h>

#include "base/utf8.h"
#include "ledclass/internal.h"

struct display {
	struct linedisp_info info;
	enum holder holder;
	bool was_dark; /* the dimmer was at 0 when the kernel last had it */
	bool known;    /* the display shows `written` through `map` */
	struct led_value written[LINEDISP_MAX_DIGITS + 1];
	uint8_t map[LINEDISP_MAP_SIZE];
};

/* One of wiring->leds. */
struct member {
	struct led led; /* for a display: its dimmer, or no folder if it has no dimmer */
	struct display *display;
	bool failed;
};

struct open_leds {
	struct ledclass calls; /* first, so that a pointer to it is a pointer to the whole */
	const struct wiring *wiring;
	unsigned *max; /* of each value */
	struct member members[];
};

static int open_led(struct led *led, const char *name, bool borrow, struct error *error)
{
	int r = led_inspect(led, name, error);

	if (r == -ENOENT) {
		CLEANUP(listing_finish) struct listing names = listing_read(LED_CLASS, "");

		return listing_fail(&names, "LED in " LED_CLASS, name, error);
	}
	led->restores_level = borrow;
	/* ledd may not have access yet to a borrowed LED that is new, and may never need it. */
	return r < 0 || borrow ? r : sysfs_check_writable(led->folder, "brightness", error);
}

static int check_colors(struct led *led, const struct ledclass_led *wanted, struct error *error)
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

static int open_display(struct member *member, const struct ledclass_led *wanted,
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
	r = *info.dimmer ? open_led(&member->led, info.dimmer, wanted->borrowed, error) : 0;
	member->led.restores_level = true;
	return r < 0 || wanted->borrowed ? r
					 : sysfs_check_writable(info.folder, info.message, error);
}

static int open_member(struct member *member, const struct ledclass_led *wanted, unsigned *max,
		       struct error *error)
{
	int r;

	if (wanted->n_digits > 0) {
		r = open_display(member, wanted, error);
		max[wanted->n_digits] = MAX(member->led.max[0], 1);
		return r;
	}
	r = open_led(&member->led, wanted->name, wanted->borrowed, error);
	if (r == 0)
		r = check_colors(&member->led, wanted, error);
	if (r == 0)
		memcpy(max, member->led.max, wanted->n_colors * sizeof(*max));
	return r;
}

static void release_digits(struct display *display)
{
	if (display->holder != HOLDER_KERNEL)
		backup_restore(BACKUP_DISPLAY, display->info.folder);
	display->holder = HOLDER_KERNEL;
	display->known = false;
}

static void close_member(struct member *member, bool restore, bool failed)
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

static void close_leds(void *handle, bool restore)
{
	struct open_leds *leds = handle;
	bool failed = false;

	/* A failed device that is removed or stopped never opens them again to give them back. */
	for (unsigned i = 0; i < leds->wiring->n_leds; i++)
		failed |= leds->members[i].failed;
	for (unsigned i = 0; i < leds->wiring->n_leds; i++)
		close_member(&leds->members[i], restore, failed);
	free(leds->max);
	free(leds);
}

static int set_digits(struct display *display, const struct led_value *values, unsigned count,
		      bool afresh, struct error *error)
{
	int r = 0;

	if (values->given_back) {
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
	unsigned present = dimmer->written[0].level;
	struct error ignored;

	if (!dimmer->known)
		sysfs_read_number(dimmer->folder, "brightness", &present, &ignored);
	return level < present;
}

/* Digits that the kernel has keep their brightness, unless that is 0 and would hide the icons. */
static struct led_value dimmer_value(const struct member *member, const struct led_value *values,
				     unsigned count)
{
	if (member->led.folder && member->led.holder != HOLDER_LEDD)
		member->display->was_dark = !lowers(&member->led, 0);
	return values->given_back && !member->display->was_dark ? values[0] : values[count];
}

/* A brightness of 0 leaves the dimmer as it is, since icons that are not ledd's depend on it. */
static int set_display(struct member *member, const struct led_value *values, unsigned count,
		       struct error *error)
{
	struct display *display = member->display;
	size_t size = (count + 1) * sizeof(*values);
	bool afresh = memcmp(values, display->written, size) == 0;
	struct led_value dimmer = dimmer_value(member, values, count);
	bool differs = afresh || !member->led.known || dimmer.level != member->led.written[0].level;
	bool dims = member->led.folder && (dimmer.given_back || (dimmer.level > 0 && differs));
	bool dims_first = dims && !dimmer.given_back && lowers(&member->led, dimmer.level);
	struct error later;
	int r = dims_first ? led_set(&member->led, &dimmer, error) : 0;
	int digits = set_digits(display, values, count, afresh, r < 0 ? &later : error);

	memcpy(display->written, values, size);
	r = r < 0 ? r : digits;
	return r == 0 && dims && !dims_first ? led_set(&member->led, &dimmer, error) : r;
}

static int set(struct ledclass *calls, unsigned led, const struct led_value *values,
	       struct error *error)
{
	struct open_leds *leds = (struct open_leds *)calls;
	struct member *member = &leds->members[led];
	int r = member->display
			? set_display(member, values, leds->wiring->leds[led].n_digits, error)
			: led_set(&member->led, values, error);

	member->failed = r < 0;
	return r;
}

static unsigned value_max(struct ledclass *calls, unsigned value)
{
	return ((const struct open_leds *)calls)->max[value];
}

static int open_leds(const struct wiring *wiring, void **ret, struct error *error)
{
	struct open_leds *leds = xcalloc(1, sizeof(*leds) + wiring->n_leds * sizeof(struct member));
	unsigned n_values = 0;
	struct error later;
	int result = 0;

	for (unsigned i = 0; i < wiring->n_leds; i++)
		n_values += wiring->leds[i].n_colors;
	leds->calls = (struct ledclass){ value_max, set };
	leds->wiring = wiring;
	leds->max = NEW(unsigned, n_values);
	/* Go on after a failure, so that the other LEDs do not stay as an earlier frame left them.
	 */
	for (unsigned i = 0, first = 0; i < wiring->n_leds; first += wiring->leds[i++].n_colors) {
		int r = open_member(&leds->members[i], &wiring->leds[i], leds->max + first,
				    result < 0 ? &later : error);

		result = result < 0 ? result : r;
	}
	if (result < 0)
		close_leds(leds, true);
	else
		*ret = leds;
	return result;
}

const struct io_extension ledclass_extension = { open_leds, close_leds };

const struct ledclass_led *ledclass_led_of_output(const struct wiring *wiring, unsigned output)
{
	for (unsigned i = 0; i < wiring->n_leds; i++) {
		const struct ledclass_led *led = &wiring->leds[i];
		unsigned count =
			led->n_digits > 0 ? led->n_digits * LINEDISP_SEGMENTS : led->n_colors;

		if (output < count)
			return led;
		output -= count;
	}
	return NULL;
}

bool ledclass_misses_led(const struct wiring *wiring)
{
	for (unsigned i = 0; i < wiring->n_leds; i++) {
		CLEANUP(freep) char *folder = xasprintf(LED_CLASS "/%s", wiring->leds[i].name);

		if (wiring->leds[i].n_digits == 0 && !sysfs_has(folder, "brightness"))
			return true;
	}
	return false;
}

char *ledclass_trigger(const char *name)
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

static int check_name(const char *name, struct hardware_location *ret, struct error *error)
{
	if (name[strspn(name, ".")] == '\0' || strchr(name, '/') || strlen(name) > NAME_MAX)
		return error_set(error, -EINVAL,
				 "'%s' is not an LED's name as 'ls /sys/class/leds' shows it",
				 name);
	return 0;
}

/* The LEDs of one parent device wait for the same bus. */
static int find_parent(const char *name, struct hardware_location *ret, struct error *error)
{
	CLEANUP(freep) char *link = xasprintf(LED_CLASS "/%s/device", name);
	CLEANUP(freep) char *parent = realpath(link, NULL);
	size_t length = parent ? strlen(parent) : 0;

	/* If the path is too long, keep its end, which tells devices apart best. */
	*ret = (struct hardware_location){ LOCATION_PATH };
	if (parent)
		snprintf(ret->text, sizeof(ret->text), "%s",
			 parent + length - MIN(length, sizeof(ret->text) - 1));
	return 0;
}

const struct claim_kind claim_led = { "LED", check_name, find_parent, .by_name = true };
