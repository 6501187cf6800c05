/* SPDX-License-Identifier: MIT */
/* An LED that discovery has found: one of the kernel's, or a child of a chip in the device tree. */
#pragma once

#include "discover/label.h"
#include "ledclass/ledclass.h"

struct found_led {
	char *name;
	char *steady_name; /* replaces a name that the kernel numbered in probe order; or NULL */
	struct label label;
	enum led_color tree_color; /* the `color` property in the device tree */
	uint32_t phandle;	   /* of the LED's node in the device tree, or 0 */
	bool multicolor;
	bool on_at_boot; /* the device tree turns the LED on, or keeps what the boot loader set */
	bool blinks_at_boot; /* the device tree gives the LED a trigger that shows events */
	bool on_port;	     /* of an Ethernet PHY or switch port */
	bool untriggered;    /* the LED is on a port and has no trigger now */
	bool removable;

	/* A repeated colour belongs to the next pixel. */
	struct {
		enum led_color color;
		unsigned number; /* the output on the chip; unused for a kernel LED */
	} outputs[LED_MAX_VALUES];
	unsigned n_outputs;

	bool used;	  /* by the configuration or by a display */
	char *left_alone; /* the reason, or NULL */
};

struct found_leds {
	struct found_led *items;
	size_t count;
};

/* Adds an LED with one output. Earlier LEDs may move in memory. */
struct found_led *found_leds_add(struct found_leds *leds, const char *name);
/* Return the LED with that name or that phandle, or NULL. */
struct found_led *found_leds_find(const struct found_leds *leds, const char *name);
struct found_led *found_leds_find_node(const struct found_leds *leds, uint32_t phandle);
void found_led_finish(struct found_led *led);
void found_leds_finish(struct found_leds *leds);

/* Whether a configuration can hold this name. */
bool led_name_can_be_written(const char *name);
#define UNWRITABLE_NAME "its name cannot be written in a configuration"

/* If this is called twice for an LED, the first reason stays. */
void found_led_leave_alone(struct found_led *led, const char *format, ...) PRINTF(2, 3);

static inline bool found_led_is_free(const struct found_led *led)
{
	return !led->used && !led->left_alone;
}

/* Call after adding all LEDs: parses their names, and leaves alone the LEDs that are not lamps. */
void found_leds_read_names(struct found_leds *leds);
