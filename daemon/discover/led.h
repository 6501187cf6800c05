/* SPDX-License-Identifier: MIT */
/* An LED that discovery has found: one of the kernel's, or a child of a chip in the device tree. */
#pragma once

#include "discover/label.h"
#include "io/led.h"

struct found_led {
	char *name;
	char *steady_name; /* where the kernel had to number it, the same at every boot; or NULL */
	struct label label;
	enum led_color tree_color; /* which is trusted over the name */
	uint32_t phandle;	   /* of its node in the device tree, or 0 */
	bool multicolor;
	bool removable;

	/* A colour that comes again is on the next pixel. */
	struct {
		enum led_color color;
		unsigned number; /* on its chip, if it is not the kernel's */
	} outputs[LED_MAX_VALUES];
	unsigned n_outputs;

	bool used;	  /* by the configuration or by a display */
	char *left_alone; /* the reason, or NULL */
};

struct found_leds {
	struct found_led *items;
	size_t count;
};

/* With one output. It moves when the next is added. */
struct found_led *found_leds_add(struct found_leds *leds, const char *name);
/* The one of that name or with that phandle, or NULL. */
struct found_led *found_leds_find(const struct found_leds *leds, const char *name);
struct found_led *found_leds_find_node(const struct found_leds *leds, uint32_t phandle);
void found_led_finish(struct found_led *led);
void found_leds_finish(struct found_leds *leds);

/* Whether a configuration can hold this name. */
bool led_name_can_be_written(const char *name);
#define UNWRITABLE_NAME "its name cannot be written in a configuration"

/* The first reason given is the one that stays. */
void found_led_leave_alone(struct found_led *led, const char *format, ...) PRINTF(2, 3);

static inline bool found_led_is_free(const struct found_led *led)
{
	return !led->used && !led->left_alone;
}

/* Once all are added: reads their names, and leaves alone those whose names show another job. */
void found_leds_read_names(struct found_leds *leds);
