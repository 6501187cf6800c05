/* SPDX-License-Identifier: MIT */
/*
 * LEDs in /sys/class/leds, and line displays. ledd takes an LED from the kernel with its first
 * write, saves what the LED was doing, and puts that back when it gives the LED back.
 */
#pragma once

#include <limits.h>

#include "io/sysfs.h"
#include "io/wiring.h"

#define LED_CLASS "/sys/class/leds"
#define LED_MAX_VALUES 48
#define LINEDISP_MAX_DIGITS 32
#define LINEDISP_SEGMENTS 8 /* a to g, and the point */

/* One of wiring->leds. A display's values are the segments of each digit, then its brightness. */
struct ledclass_led {
	const char *name;
	unsigned n_colors; /* the number of values: 1 for a plain LED */
	unsigned n_digits; /* 0 unless this is a line display */
	bool borrowed;	   /* the kernel has the LED while no layer lies on it */
};

struct led_value {
	unsigned level : 31;
	unsigned given_back : 1; /* the kernel is to have this LED, and `level` is 0 */
};

/* A device's open LEDs, real or simulated, as io_extension() returns them. */
struct ledclass {
	/* The level that means full. `value` is counted over the values of all of wiring->leds. */
	unsigned (*max)(struct ledclass *leds, unsigned value);
	/* Setting the same values again is a refresh, which removes a trigger that has returned. */
	int (*set)(struct ledclass *leds, unsigned led, const struct led_value *values,
		   struct error *error);
};

/* Opening changes no LED. Closing without `restore` keeps the backups for the next device. */
extern const struct io_extension ledclass_extension;
extern const struct claim_kind claim_led;

/*
 * Keeps backups in this directory, which may be NULL. Backups that an earlier ledd left there are
 * restored, unless a device takes their LEDs at once.
 */
void backups_open(const char *runtime_directory);
/* Call after the last device has closed. Returns false if some LED is not restored in time. */
bool backups_close(void);

/* The rest only reads, and needs no open device. */

/* NULL if the device's outputs are not LEDs of the kernel. */
const struct ledclass_led *ledclass_led_of_output(const struct wiring *wiring, unsigned output);
bool ledclass_misses_led(const struct wiring *wiring);
/* The LED's active trigger as printable text, or NULL. The caller frees it. */
char *ledclass_trigger(const char *name);
/* The same by the LED's directory. The text is as the kernel gives it, and the call may block. */
char *trigger_read(const char *folder);

enum holder {
	HOLDER_UNKNOWN, /* an earlier device or an earlier ledd may have left a backup */
	HOLDER_KERNEL,
	HOLDER_LEDD,
};

struct led {
	char *folder;
	unsigned max_brightness;
	unsigned n_words; /* in multi_index; 0 for a plain LED */
	unsigned packed;  /* a bit for each word whose intensity is 0xRRGGBB, from three values */
	bool in_triples;  /* the values are red, green and blue, again and again */
	unsigned n_values;
	unsigned max[LED_MAX_VALUES];

	bool restores_level; /* a brightness that was set without a trigger is restored too */
	enum holder holder;
	bool known; /* the LED shows `written` */
	struct led_value written[LED_MAX_VALUES];
};

/* The LED needs led_finish() even after a failure. */
int led_inspect(struct led *led, const char *name, struct error *error);
void led_finish(struct led *led);
/* Whether the LED is an Ethernet PHY's or a switch port's. Without a trigger, the hardware blinks
 * it. */
bool led_is_on_port(const char *folder);

struct linedisp_info {
	char folder[2 * NAME_MAX];
	const char *message; /* the name of the attribute that takes the text */
	const char *map;     /* the name of the map's attribute, or NULL without segments */
	unsigned digits;
	bool guessed;		   /* the kernel does not tell the number of digits */
	char dimmer[NAME_MAX + 1]; /* the LED that sets the display's brightness, or "" */
};

/* `name` is that of a display's LED, of its chip's device, or linedisp.N. */
bool linedisp_find(const char *name, struct linedisp_info *ret);
/* One name for each display. */
struct listing linedisp_list(void);
