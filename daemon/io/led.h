/* SPDX-License-Identifier: MIT */
/* One LED in /sys/class/leds. It is taken from the kernel by the first write, and not before. */
#pragma once

#include "io/wiring.h"

#define LED_CLASS "/sys/class/leds"
#define LED_MAX_VALUES 48

/* Who has an LED or a display. */
enum holder {
	HOLDER_UNKNOWN, /* an earlier device or an earlier ledd may have left a backup */
	HOLDER_KERNEL,
	HOLDER_LEDD,
};

struct led {
	char *folder;
	unsigned max_brightness;
	unsigned n_words; /* of multi_index; 0 for a plain LED */
	unsigned packed;  /* a bit for each word whose intensity is 0xRRGGBB, from three values */
	bool in_triples;  /* its values are red, green and blue, again and again */
	unsigned n_values;
	unsigned max[LED_MAX_VALUES];

	bool restores_level; /* also one that no trigger gave it */
	enum holder holder;
	bool known; /* it shows `written` */
	unsigned written[LED_MAX_VALUES];
};

/* Only reads. The LED must be finished either way. */
int led_inspect(struct led *led, const char *name, struct error *error);
/* Gives each packed intensity one plain value instead. */
void led_unpack(struct led *led);
void led_finish(struct led *led);

/* Values that it shows already are a refresh, which also clears a trigger that has come back. */
int led_set(struct led *led, const unsigned *values, struct error *error);
void led_release(struct led *led);
