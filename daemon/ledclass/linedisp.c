/* SPDX-License-Identifier: MIT */
/* Finds and writes the digits behind the kernel's line-display interface. */
#include <stdio.h>
#include <string.h>

#include "ledclass/internal.h"

#define PREFIX "linedisp."
#define CHARACTERS 128
#define MESSAGE_SIZE 4096
/* Linux 6.12 does not tell the width. This is that of the HT16K33 and the MAX6959. */
#define USUAL_DIGITS 4
#define SEGMENT_G 0x40
#define POINT 0x80

/* Sets all but the dimmer, if the folder is a display's. */
static bool inspect(const char *folder, unsigned usual_digits, struct linedisp_info *ret)
{
	/* An earlier generation of the tm16xx driver has other names. */
	bool old = sysfs_has(folder, "value") && sysfs_has(folder, "num_digits");
	struct error ignored;

	*ret = (struct linedisp_info){ .message = old ? "value" : "message" };
	if (!sysfs_has(folder, ret->message))
		return false;
	snprintf(ret->folder, sizeof(ret->folder), "%s", folder);
	if (sysfs_has(folder, "map_seg7"))
		ret->map = "map_seg7";
	else if (sysfs_has(folder, "map_seg14"))
		ret->map = "map_seg14";
	sysfs_read_number(folder, old ? "num_digits" : "num_chars", &ret->digits, &ignored);
	ret->guessed = ret->digits == 0;
	if (ret->guessed)
		ret->digits = usual_digits;
	return true;
}

static bool inspect_led(const char *name, struct linedisp_info *ret)
{
	CLEANUP(freep) char *folder = xasprintf(LED_CLASS "/%s", name);

	if (!inspect(folder, USUAL_DIGITS, ret))
		return false;
	snprintf(ret->dimmer, sizeof(ret->dimmer), "%s", name);
	return true;
}

static bool inspect_chip(const char *chip, const char *child, struct linedisp_info *ret)
{
	CLEANUP(freep) char *folder = xasprintf("%s/%s", chip, child);
	CLEANUP(freep) char *leds = xasprintf("%s/leds", chip);
	CLEANUP(freep) char *link = xasprintf("%s/driver", chip);
	CLEANUP(freep) char *driver = realpath(link, NULL);
	CLEANUP(listing_finish) struct listing dimmers = listing_read(leds, "auxdisplay:");
	bool single = driver && strcmp(strrchr(driver, '/'), "/seg-led-gpio") == 0;

	if (!inspect(folder, single ? 1 : USUAL_DIGITS, ret))
		return false;
	if (dimmers.n_names > 0)
		snprintf(ret->dimmer, sizeof(ret->dimmer), "%s", dimmers.names[0]);
	return true;
}

/* A search among the chips: for the display called `name`, or else for the names of all. */
struct display_search {
	const char *name;
	struct linedisp_info *found;
	struct listing names;
};

static bool search_chip(struct display_search *search, const char *devices, const char *name)
{
	CLEANUP(freep) char *chip = xasprintf("%s/%s", devices, name);
	CLEANUP(listing_finish) struct listing children = listing_read(chip, PREFIX);

	for (size_t i = 0; i < children.n_names; i++) {
		const char *child = children.names[i];

		/* The chip's name is the same at every boot, but stands only for its first. */
		if (!search->name)
			*APPEND(search->names.names, search->names.n_names) =
				xstrdup(i == 0 ? name : child);
		else if (strcmp(search->name, name) == 0 || strcmp(search->name, child) == 0)
			return inspect_chip(chip, child, search->found);
	}
	return false;
}

/* These displays have no class and no bus of their own. */
static bool search_chips(struct display_search *search)
{
	CLEANUP(listing_finish) struct listing buses = listing_read("/sys/bus", "");
	/* Looking into every device is slow, and the name of a chip leads straight to it. */
	bool by_chip = search->name && strstr(search->name, PREFIX) != search->name;

	for (size_t bus = 0; bus < buses.n_names; bus++) {
		CLEANUP(freep) char *devices = xasprintf("/sys/bus/%s/devices", buses.names[bus]);
		CLEANUP(listing_finish)
		struct listing chips = listing_read(devices, by_chip ? search->name : "");

		for (size_t i = 0; i < chips.n_names; i++)
			if (search_chip(search, devices, chips.names[i]))
				return true;
	}
	return false;
}

bool linedisp_find(const char *name, struct linedisp_info *ret)
{
	return inspect_led(name, ret) || search_chips(&(struct display_search){ name, ret });
}

struct listing linedisp_list(void)
{
	CLEANUP(listing_finish) struct listing leds = listing_read(LED_CLASS, "");
	struct display_search search = { 0 };
	struct linedisp_info info;

	for (size_t i = 0; i < leds.n_names; i++)
		if (inspect_led(leds.names[i], &info))
			*APPEND(search.names.names, search.names.n_names) = xstrdup(leds.names[i]);
	search_chips(&search);
	return search.names;
}

static int save_map(const struct linedisp_info *display, struct args *saved, struct error *error)
{
	uint8_t map[LINEDISP_MAP_SIZE];
	char hex[2 * sizeof(map) + 1] = "";
	int size = sysfs_read_bytes(display->folder, display->map, map, sizeof(map), error);

	for (size_t i = 0; (int)i < size; i++)
		snprintf(hex + 2 * i, 3, "%02x", map[i]);
	args_set(saved, display->map, TEXT_VALUE(hex));
	return MIN(size, 0);
}

/* With the newline that writing it takes off again. */
static int save_message(const struct linedisp_info *display, struct args *saved,
			struct error *error)
{
	char text[MESSAGE_SIZE + 1] = "";
	int r = sysfs_read_bytes(display->folder, display->message, text, MESSAGE_SIZE - 1, error);
	size_t length = strlen(text);

	if (length == 0 || text[length - 1] != '\n')
		memcpy(text + length, "\n", sizeof("\n"));
	args_set(saved, display->message, TEXT_VALUE(strcmp(text, "(null)\n") == 0 ? "\n" : text));
	return MIN(r, 0);
}

int linedisp_take(const struct linedisp_info *display, struct error *error)
{
	CLEANUP(backup_unlockp)
	struct backup *backup = backup_lock(BACKUP_DISPLAY, display->folder);
	CLEANUP(args_unrefp) struct args *saved = args_new();
	int r;

	if (backup->saved)
		return 0;
	r = sysfs_check_writable(display->folder, display->map, error);
	/* In the order to put them back: a map shows only with the next message. */
	if (r == 0)
		r = save_map(display, saved, error);
	if (r == 0)
		r = save_message(display, saved, error);
	if (r == 0)
		backup_replace(backup, TAKE(saved));
	return r;
}

static int restore_map(const char *folder, const struct arg *item, struct error *error)
{
	size_t size = MIN(strlen(item->value.text) / 2, LINEDISP_MAP_SIZE);
	uint8_t map[LINEDISP_MAP_SIZE];

	for (size_t i = 0; i < size; i++) {
		char hex[] = { item->value.text[2 * i], item->value.text[2 * i + 1], '\0' };

		map[i] = (uint8_t)strtoul(hex, NULL, 16);
	}
	return sysfs_write_bytes(folder, item->key, map, size, error);
}

int linedisp_restore(const char *folder, const struct args *saved, struct error *error)
{
	int result = 0;

	FOREACH(item, saved->items, saved->count) {
		int r = strstr(item->key, "map_") == item->key
				? restore_map(folder, item, error)
				: sysfs_write(folder, item->key, item->value.text, error);

		result = r < 0 ? r : result;
	}
	return result;
}

/* Returns the size. Of fourteen segments, the first six are a to f and the next two make g. */
static size_t make_map(const struct linedisp_info *display, const uint8_t *entries, uint8_t *map)
{
	if (strcmp(display->map, "map_seg7") == 0) {
		memcpy(map, entries, CHARACTERS);
		return CHARACTERS;
	}
	for (size_t i = 0; i < CHARACTERS; i++) {
		map[2 * i] = 0;
		map[2 * i + 1] = (entries[i] & ~POINT) | (entries[i] & SEGMENT_G) << 1;
	}
	return LINEDISP_MAP_SIZE;
}

int linedisp_show(const struct linedisp_info *display, const struct led_value *segments,
		  unsigned count, uint8_t map[LINEDISP_MAP_SIZE], struct error *error)
{
	uint8_t entries[CHARACTERS], wanted[LINEDISP_MAP_SIZE], message[LINEDISP_MAX_DIGITS + 1];
	bool has_point = false;
	size_t size;
	int r;

	/*
	 * With each character mapped to itself, a message is its own segments. But characters end
	 * at 127, so with a point lit each digit gets an entry of its own.
	 */
	for (unsigned i = 0; i < CHARACTERS; i++)
		entries[i] = i;
	for (unsigned i = 0; i < count; i++)
		has_point |= (segments[i].level & POINT) != 0;
	for (unsigned i = 0; i < count; i++) {
		message[i] = has_point ? i + 1 : segments[i].level;
		entries[message[i]] = segments[i].level;
	}
	/* The kernel drops a final newline, and would drop a last digit that looks like one. */
	message[count] = '\n';

	size = make_map(display, entries, wanted);
	if (memcmp(map, wanted, size) != 0) {
		r = sysfs_write_bytes(display->folder, display->map, wanted, size, error);
		if (r < 0)
			return r;
		memcpy(map, wanted, size);
	}
	return sysfs_write_bytes(display->folder, display->message, message, count + 1, error);
}
