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
	if (led->multicolor)
		led->label.color = LED_MULTICOLOR;
	else if (led->label.color == LED_NO_COLOR || led->label.color == LED_RGB)
		read_color_letter(leds, led);
}

/* Whether the tree gives one colour to two LEDs of this LED's lamp whose labels differ in colour.
 */
static bool tree_colors_clash(const struct found_leds *leds, const struct found_led *led)
{
	enum led_color labelled[LED_NO_COLOR];

	for (size_t i = 0; i < ARRAY_SIZE(labelled); i++)
		labelled[i] = LED_NO_COLOR;
	FOREACH(other, leds->items, leds->count) {
		if (other->tree_color == LED_NO_COLOR || other->label.color == LED_NO_COLOR ||
		    strcmp(other->label.function, led->label.function) != 0 ||
		    strcmp(other->label.device, led->label.device) != 0)
			continue;
		if (labelled[other->tree_color] != LED_NO_COLOR &&
		    labelled[other->tree_color] != other->label.color)
			return true;
		labelled[other->tree_color] = other->label.color;
	}
	return false;
}

static enum led_color choose_color(const struct found_leds *leds, const struct found_led *led)
{
	if (led->tree_color == LED_NO_COLOR || led->tree_color == led->label.color ||
	    (led->label.color != LED_NO_COLOR && tree_colors_clash(leds, led)))
		return led->label.color;
	return led->tree_color;
}

void found_leds_read_names(struct found_leds *leds)
{
	struct found_led *items = leds->items;

	for (size_t i = 0; i < leds->count; i++)
		read_name(leds, &items[i]);
	for (size_t i = 0; i < leds->count; i++)
		if (!items[i].multicolor)
			items[i].outputs[0].color = choose_color(leds, &items[i]);
	for (size_t i = 0; i < leds->count; i++) {
		if (items[i].multicolor)
			continue;
		items[i].label.color = items[i].outputs[0].color;
		/* Such an LED has many colours, but only a brightness to set. */
		if (items[i].label.color == LED_MULTICOLOR || items[i].label.color == LED_RGB)
			items[i].outputs[0].color = LED_NO_COLOR;
	}
	exclusion_apply(leds);
}
