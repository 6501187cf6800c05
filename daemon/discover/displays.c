/* SPDX-License-Identifier: MIT */
/* Finds the kernel's line displays, with their dimmers and icons. */
#include <string.h>

#include "base/memory.h"
#include "discover/internal.h"

#define MAX_ICONS 32

bool icon_is_colon(const struct found_led *icon)
{
	return has_word(icon->label.function, "colon") &&
	       has_only_words(icon->label.function, "colon");
}

/* They are called "DISPLAY::ICON". */
static void take_icons(struct found_display *display, struct found_leds *leds)
{
	CLEANUP(freep) char *prefix = xasprintf("%s::", display->itself.name);

	for (size_t i = 0; i < leds->count && display->n_icons < MAX_ICONS; i++) {
		struct found_led *led = &leds->items[i];

		if (led->used || led->multicolor || !led_name_can_be_written(led->name) ||
		    strncmp(led->name, prefix, strlen(prefix)) != 0)
			continue;
		led->used = true;
		*APPEND(display->icons, display->n_icons) = led;
	}
}

static void read_display(struct found_displays *displays, const char *name, struct found_leds *leds,
			 const struct configured *configured)
{
	struct found_led *led = found_leds_find(leds, name), *dimmer;
	struct found_display *display;
	struct linedisp_info info;
	bool is_taken;

	if (!linedisp_find(name, &info))
		return;
	dimmer = found_leds_find(leds, info.dimmer);
	is_taken = configured_has_display(configured, &info) || (dimmer && dimmer->used);
	if (dimmer)
		dimmer->used = true;
	if (is_taken)
		return;

	display = APPEND(displays->items, displays->count);
	display->itself.name = xstrdup(name);
	display->itself.label = label_parse(led ? name : "display");
	display->digits = MIN(info.digits, LINEDISP_MAX_DIGITS);
	display->guessed = info.guessed;
	if (!info.map)
		found_led_leave_alone(&display->itself,
				      "a display of characters, with no segments");
	else if (!led_name_can_be_written(name))
		found_led_leave_alone(&display->itself, UNWRITABLE_NAME);
	else
		take_icons(display, leds);
}

struct found_displays found_displays_read(struct found_leds *leds,
					  const struct configured *configured)
{
	CLEANUP(listing_finish) struct listing names = linedisp_list();
	struct found_displays displays = { 0 };

	for (size_t i = 0; i < names.n_names; i++)
		read_display(&displays, names.names[i], leds, configured);
	return displays;
}

void found_displays_finish(struct found_displays *displays)
{
	for (size_t i = 0; i < displays->count; i++) {
		found_led_finish(&displays->items[i].itself);
		free(displays->items[i].icons);
	}
	free(displays->items);
}

void found_display_add_lights(const struct found_display *display, struct found_lights *lights)
{
	if (display->itself.left_alone)
		return;
	found_lights_add(lights, &display->itself, 0)->display = display;
	for (size_t i = 0; i < display->n_icons; i++)
		if (!icon_is_colon(display->icons[i]))
			found_lights_add(lights, display->icons[i], 0)->shares_device = true;
}
