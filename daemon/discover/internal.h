/* SPDX-License-Identifier: MIT */
/* The steps of discovery: find LEDs, displays and chips; make lights; name them; write the text. */
#pragma once

#include "discover/discover.h"
#include "discover/led.h"
#include "effects/canvas.h"

#define I2C_DEVICES "/sys/bus/i2c/devices"
#define LIGHT_MAX_COLORS 8
#define REASON_FLASH "a camera flash or torch"

/* One output for each of the light's colours. The LED is NULL where the pixel lacks that colour. */
struct found_pixel {
	struct {
		const struct found_led *led;
		unsigned output;
	} colors[LIGHT_MAX_COLORS];
};

struct found_light {
	char name[NAME_SIZE];	     /* empty until names_give_lights() */
	char wanted[2 * LABEL_SIZE]; /* the name that its LEDs suggest, which may be too long */
	const struct found_led *first;
	enum shape shape;
	enum led_color colors[LIGHT_MAX_COLORS];
	unsigned n_colors;
	struct found_pixel *pixels;
	size_t n_pixels;
	const struct found_display *display; /* set for a display's digits, which have no pixels */
	bool shares_device;		     /* with the previous light */
};

struct found_lights {
	struct found_light *items;
	size_t count;
};

/* Digits behind the kernel's line-display interface, and the LEDs that belong to the digits. */
struct found_display {
	struct found_led itself; /* the display's name, and whether the display is left alone */
	unsigned digits;
	bool guessed;			/* the kernel does not tell the number of digits */
	const struct found_led **icons; /* including the colon */
	size_t n_icons;
};

struct found_displays {
	struct found_display *items;
	size_t count;
};

/* An I²C chip in the live device tree that ledd can drive, and that no kernel driver holds. */
struct found_chip {
	const char *driver;
	char bus[24];
	unsigned address;
	bool fixed_address; /* the driver takes no `address` key */
	bool active_low, open_drain;
	char *refusal;	      /* why ledd's driver refuses the chip, or NULL */
	bool limits_current;  /* the driver accepts max-current */
	char enable[48];      /* the value for enable-gpio, or empty */
	const char *notes[5]; /* comments for the user; unused entries are NULL */
	struct found_leds leds;
};

struct found_chips {
	struct found_chip *items;
	size_t count;
};

/* The names that discovery has given so far. */
struct names {
	const struct configured *configured;
	char (*given)[NAME_SIZE];
	size_t n_given;
};

/* Reads /sys/class/leds, sorted by name. The caller then calls found_leds_read_names(). */
struct found_leds scan_leds(void);

/* Marks as left alone the LEDs whose names and neighbours show another job. */
void exclusion_apply(struct found_leds *leds);
/* Returns the reason to leave an LED with this trigger alone, or NULL. */
const char *exclusion_by_trigger(const char *trigger);

/* Makes lights of the free LEDs. Marks as left alone each LED that cannot be part of a light. */
struct found_lights found_lights_make(struct found_leds *leds);
/* Adds a light without pixels. `colors` has a bit for each colour. Earlier lights may move. */
struct found_light *found_lights_add(struct found_lights *lights, const struct found_led *first,
				     unsigned colors);
/* Takes the LEDs that have been left alone since found_lights_make() out of the lights. */
void found_lights_prune(struct found_lights *lights);
void found_lights_finish(struct found_lights *lights);
bool found_light_is_rgb(const struct found_light *light);

/* Also marks the displays' dimmers and icons in `leds` as used. */
struct found_displays found_displays_read(struct found_leds *leds,
					  const struct configured *configured);
void found_displays_finish(struct found_displays *displays);
/* Appends a light for the digits, and then a light for each icon except the colon. */
void found_display_add_lights(const struct found_display *display, struct found_lights *lights);
bool icon_is_colon(const struct found_led *icon);

struct found_chips found_chips_read(const struct configured *configured);
void found_chips_finish(struct found_chips *chips);

/* Gives the name `wanted`, shortened to fit. If the name is in use, a number is appended. */
void names_give(struct names *names, const char *wanted, char name[NAME_SIZE]);
/* Built-in lights choose their names before removable lights do. `before` may be NULL. */
void names_give_lights(struct names *names, struct found_lights *lights,
		       const struct discovery *before);
/* Records the names of removable lights, so that the next discovery gives the same names. */
void names_remember(const struct found_lights *lights, struct discovery *discovery);
void names_finish(struct names *names);

/* What the last ledd of this boot remembered; an empty discovery if there is nothing. */
struct discovery *remembered_load(void);
/* Saves what `discovery` remembers, if that differs from `before`. */
void remembered_save(const struct discovery *discovery, const struct discovery *before);
void remembered_add(struct discovery *discovery, const char *name, const char *owner);
/* The name that was remembered for `owner`, or NULL. */
const char *remembered_find(const struct discovery *discovery, const char *owner);

/* Writes exactly one comment line, even if the text contains line breaks. */
void write_comment(FILE *out, const char *format, ...) PRINTF(2, 3);
/* Each writes one [device] section and its [light] sections. */
void write_class_device(FILE *out, const char *name, const struct found_light *lights,
			size_t n_lights);
void write_display(FILE *out, const struct found_light *lights);
void write_chip(FILE *out, const char *name, const struct found_chip *chip,
		const struct found_lights *lights);
