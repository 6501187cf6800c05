/* SPDX-License-Identifier: MIT */
/* Reads the LEDs in /sys/class/leds, and what the device tree says about them. */
#include <fnmatch.h>
#include <string.h>

#include "base/memory.h"
#include "base/words.h"
#include "discover/device-tree.h"
#include "discover/internal.h"
#include "ledclass/ledclass.h"

#define BACKLIGHT_CLASS "/sys/class/backlight"
#define MAX_LEDS 2048

/* The outputs are those of the sysfs driver, so a packed colour has three. */
static void read_colors(struct found_led *led, const struct led *inspected)
{
	char list[PROPERTY_SIZE] = "";
	const char *rest = list;
	struct error ignored;
	struct word word;

	if (inspected->n_words == 0)
		return;
	sysfs_read(inspected->folder, "multi_index", list, sizeof(list), &ignored);
	led->multicolor = true;
	led->n_outputs = 0;
	for (unsigned i = 0; i < inspected->n_words && word_next(&rest, &word); i++) {
		enum led_color color = led_color_find(word.text);

		if (inspected->packed >> i & 1)
			for (color = LED_RED; color <= LED_BLUE; color++)
				led->outputs[led->n_outputs++].color = color;
		else if (inspected->in_triples)
			led->outputs[led->n_outputs++].color = LED_RED + i % 3;
		else if (color == LED_MULTICOLOR || color == LED_NO_COLOR)
			led->outputs[led->n_outputs++].color = LED_WHITE;
		else
			led->outputs[led->n_outputs++].color = color;
	}
}

static void read_boot_state(struct found_led *led, const char *node)
{
	const struct property state = property_read(node, "default-state");
	const struct property trigger = property_read(node, "linux,default-trigger");

	led->on_at_boot =
		has_word(state.data, "on keep") || strcmp(trigger.data, "default-on") == 0;
	led->blinks_at_boot =
		has_word(trigger.data, "heartbeat timer pattern activity cpu mmc disk "
				       "mtd netdev panic");
}

/* An LED's folder has no link to its node, but its uevent file has the path. */
static void read_node(struct found_led *led, const char *folder)
{
	static const char key[] = "OF_FULLNAME=";
	const struct property uevent = property_read(folder, "uevent");
	const char *path = strstr(uevent.data, key);
	CLEANUP(freep) char *node = NULL;

	if (!path)
		return;
	path += strlen(key);
	node = xasprintf(TREE_ROOT "%.*s", (int)strcspn(path, "\n"), path);
	led->phandle = node_number(node, "phandle", 0);
	led->tree_color = node_color(node);
	read_boot_state(led, node);
}

static void read_job(struct found_led *led, const char *folder)
{
	CLEANUP(freep) char *trigger = trigger_read(folder);
	const char *job = trigger ? exclusion_by_trigger(trigger) : NULL;

	led->on_port = led_is_on_port(folder);
	led->untriggered = led->on_port && !trigger;
	if (sysfs_has(folder, "flash_strobe") || sysfs_has(folder, "flash_brightness"))
		job = REASON_FLASH;
	if (!led_name_can_be_written(led->name))
		job = UNWRITABLE_NAME;
	if (job)
		found_led_leave_alone(led, "%s", job);
}

static bool is_removable(const char *folder)
{
	CLEANUP(freep) char *device = realpath(folder, NULL);

	return device && (fnmatch("*/usb[0-9]*/*", device, 0) == 0 ||
			  strstr(device, "/bluetooth/") || strstr(device, "/uhid/"));
}

/* A group or a backlight holds the LEDs that its node lists, and nobody else can write them. */
static void leave_members(struct found_leds *leds, const char *class, const char *name,
			  const char *compatible, const char *kind)
{
	CLEANUP(freep) char *node = xasprintf("%s/%s/device/of_node", class, name);
	struct property members;

	if (!node_is_compatible(node, compatible))
		return;
	members = property_read(node, "leds");
	for (size_t i = 0; i < members.size / sizeof(uint32_t); i++) {
		struct found_led *led = found_leds_find_node(leds, property_cell(&members, i, 0));

		if (led)
			found_led_leave_alone(led, "a member of the %s %s", kind, name);
	}
}

static void read_led(struct found_leds *leds, const char *name)
{
	CLEANUP(led_finish) struct led inspected = { 0 };
	struct found_led *led = found_leds_add(leds, name);
	struct error ignored;

	if (led_inspect(&inspected, name, &ignored) < 0)
		found_led_leave_alone(led, "its max_brightness cannot be read");
	led->removable = is_removable(inspected.folder);
	read_colors(led, &inspected);
	read_node(led, inspected.folder);
	read_job(led, inspected.folder);
}

/* The folder of the LED's device, or the empty text. */
static char *device_path(const char *name)
{
	CLEANUP(freep) char *link = xasprintf(LED_CLASS "/%s/device", name);
	char *path = realpath(link, NULL);

	return path ? path : xstrdup("");
}

/* The length of "NAME" if the LED is "NAME_1" or the like, and else that of its whole name. */
static size_t stem_length(const char *name)
{
	const char *mark = strrchr(name, '_');

	return mark && mark[1] && !mark[1 + strspn(mark + 1, "0123456789")] ? (size_t)(mark - name)
									    : strlen(name);
}

/*
 * LEDs of one name get "_1" and "_2" in the order in which their drivers start, and that can
 * change. So they are numbered anew, in the order of their devices.
 */
static void number_by_device(struct found_leds *leds, struct found_led *led)
{
	CLEANUP(freep) char *stem = xstrndup(led->name, stem_length(led->name));
	CLEANUP(freep) char *own = NULL;
	unsigned number = 0;

	if (led->removable || !found_leds_find(leds, stem))
		return;
	FOREACH(other, leds->items, leds->count) {
		CLEANUP(freep) char *path = NULL;

		if (other == led || strncmp(other->name, stem, strlen(stem)) != 0 ||
		    stem_length(other->name) != strlen(stem))
			continue;
		own = own ? own : device_path(led->name);
		path = device_path(other->name);
		/* Within one device the order is always the same. */
		if (strcmp(path, own) == 0)
			return;
		number += strverscmp(path, own) < 0;
	}
	if (own)
		led->steady_name = number > 0 ? xasprintf("%s_%u", stem, number) : TAKE(stem);
}

static int compare_names(const void *a, const void *b)
{
	return strverscmp(*(char *const *)a, *(char *const *)b);
}

struct found_leds scan_leds(void)
{
	CLEANUP(listing_finish) struct listing names = listing_read(LED_CLASS, "");
	CLEANUP(listing_finish) struct listing backlights = listing_read(BACKLIGHT_CLASS, "");
	struct found_leds leds = { 0 };

	if (!names.names)
		return leds;
	qsort(names.names, names.n_names, sizeof(*names.names), compare_names);
	for (size_t i = 0; i < MIN(names.n_names, MAX_LEDS); i++)
		read_led(&leds, names.names[i]);
	for (size_t i = 0; i < leds.count; i++)
		number_by_device(&leds, &leds.items[i]);
	for (size_t i = 0; i < leds.count; i++)
		if (leds.items[i].multicolor)
			leave_members(&leds, LED_CLASS, leds.items[i].name, "leds-group-multicolor",
				      "group");
	for (size_t i = 0; i < backlights.n_names; i++)
		leave_members(&leds, BACKLIGHT_CLASS, backlights.names[i], "led-backlight",
			      "backlight");
	return leds;
}
