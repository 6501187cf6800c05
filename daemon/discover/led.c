/* SPDX-License-Identifier: MIT */
#include "discover/led.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "discover/internal.h"

struct found_led *found_leds_add(struct found_leds *leds, const char *name)
{
	struct found_led *led = APPEND(leds->items, leds->count);

	led->name = xstrdup(name);
	led->tree_color = LED_NO_COLOR;
	led->n_outputs = 1;
	return led;
}

struct found_led *found_leds_find(const struct found_leds *leds, const char *name)
{
	for (size_t i = 0; i < leds->count; i++)
		if (strcmp(leds->items[i].name, name) == 0)
			return &leds->items[i];
	return NULL;
}

struct found_led *found_leds_find_node(const struct found_leds *leds, uint32_t phandle)
{
	for (size_t i = 0; phandle && i < leds->count; i++)
		if (leds->items[i].phandle == phandle)
			return &leds->items[i];
	return NULL;
}

void found_led_finish(struct found_led *led)
{
	free(led->name);
	free(led->steady_name);
	free(led->left_alone);
}

void found_leds_finish(struct found_leds *leds)
{
	for (size_t i = 0; i < leds->count; i++)
		found_led_finish(&leds->items[i]);
	free(leds->items);
}

bool led_name_can_be_written(const char *name)
{
	if (strlen(name) >= LABEL_SIZE || (strchr(name, '"') && strchr(name, '\'')))
		return false;
	while (*name)
		if (!utf8_is_printable(utf8_next(&name)))
			return false;
	return true;
}

void found_led_leave_alone(struct found_led *led, const char *format, ...)
{
	char reason[256];
	va_list arguments;

	if (led->left_alone)
		return;
	va_start(arguments, format);
	vsnprintf(reason, sizeof(reason), format, arguments);
	va_end(arguments);
	led->left_alone = xstrdup(reason);
}

/* Whether there is an LED for each of the three letters at that place in the name. */
static bool has_siblings(const struct found_leds *leds, const char *name, size_t at,
			 const char *letters)
{
	CLEANUP(freep) char *other = xstrdup(name);

	for (; *letters; letters++) {
		const struct found_led *sibling;

		other[at] = *letters;
		sibling = found_leds_find(leds, other);
		if (!sibling || sibling->multicolor)
			return false;
	}
	return true;
}

/* In "r:r1", only the company of "r:g1" and "r:b1" tells which letter is the colour. */
static void read_color_letter(const struct found_leds *leds, struct found_led *led)
{
	static const char letters[] = "wrgbWRGB";

	for (size_t at = strlen(led->name); at-- > 0;) {
		const char *letter = strchr(letters, led->name[at]);
		CLEANUP(freep) char *spelled = NULL;

		if (!letter ||
		    !has_siblings(leds, led->name, at, letter < letters + 4 ? "rgb" : "RGB"))
			continue;
		spelled = xstrdup(led->name);
		spelled[at] = '-';
		led->label = label_parse(spelled);
		led->label.color = LED_WHITE + (letter - letters) % 4;
		return;
	}
}

static void read_name(const struct found_leds *leds, struct found_led *led)
{
	led->label = label_parse(led->steady_name ? led->steady_name : led->name);
	led->removable = led->removable || led->label.pad;
	if (led->multicolor) {
		led->label.color = LED_MULTICOLOR;
		return;
	}
	if (led->label.color == LED_NO_COLOR || led->label.color == LED_RGB)
		read_color_letter(leds, led);
	if (led->tree_color != LED_NO_COLOR)
		led->label.color = led->tree_color;
	led->outputs[0].color = led->label.color;
	/* It has many colours, but only a brightness to set. */
	if (led->label.color == LED_MULTICOLOR || led->label.color == LED_RGB)
		led->outputs[0].color = LED_NO_COLOR;
}

void found_leds_read_names(struct found_leds *leds)
{
	for (size_t i = 0; i < leds->count; i++) {
		struct found_led *led = &leds->items[i];
		const char *job;

		read_name(leds, led);
		job = exclusion_by_name(led->name, &led->label);
		if (job)
			found_led_leave_alone(led, "%s", job);
	}
}
