/* SPDX-License-Identifier: MIT */
/*
 * The segment kit, for a chip whose outputs are on or off at one shared level. The driver gives a
 * struct segment_table and the means to send. The kit works out the picture and the level, writes
 * them in an order that makes no LED flash, and names and debounces the keys.
 *
 * The display RAM has a bit for each output. Each row begins a new byte, with its first column in
 * bit 0.
 */
#pragma once

#include "drivers/core/registers.h"

#define SEGMENT_RAM_MAX 128
#define SEGMENT_COMMANDS 2

/* In chip->shared_control. A lit chip has SEGMENT_LIT plus its level, so greater is brighter. */
enum {
	SEGMENT_UNKNOWN,
	SEGMENT_OFF,
	SEGMENT_LIT,
};

/* The keys at the crossings of some inputs and sources. A key's position is "INPUT.SOURCE". */
struct key_matrix {
	const char *form; /* of a position in the datasheet's words, such as "K.KS" */
	uint8_t n_inputs, n_sources, first_source;
	bool needs_display; /* the scan stops when the chip is shut down */
	/* Sets bit n_inputs x source + input, both from 0, for each key that is down. */
	int (*read)(struct chip *chip, uint64_t *ret, struct error *error);
};

struct segment_table {
	const uint8_t *duties; /* the light at each level, in any unit, in rising order */
	unsigned n_levels;
	uint16_t (*level_command)(unsigned level);

	/* Commands for send(). A 0 ends a list early. */
	uint16_t wake[SEGMENT_COMMANDS];  /* begin each setup, and light nothing */
	uint16_t start[SEGMENT_COMMANDS]; /* end each setup */
	uint16_t stop[SEGMENT_COMMANDS];  /* lead to the lowest power */
	uint16_t blank; /* turns the display off, if the command for a level turns it on; else 0 */
	bool blank_is_brief; /* the RAM is written too quickly for an eye to see the gap */
	bool blank_wakes; /* `blank` also leaves standby, so it goes to a chip that may be there */
	int (*send)(struct chip *chip, uint16_t command, struct error *error);

	/* Optional, in place of the driver's write(): sends the RAM, `all` or only what differs. */
	int (*write_ram)(struct chip *chip, const uint8_t *ram, bool all, struct error *error);
	/* Optional: reads the whole RAM back. */
	int (*read_ram)(struct chip *chip, uint8_t *ret, struct error *error);

	struct key_matrix keys;
};

#define SEGMENT_LEVELS(array) .duties = (array), .n_levels = ARRAY_SIZE(array)

/* The driver's settings and state begin with these two structs. */
struct segment_settings {
	const char *keys;
	usec_t key_interval;
	unsigned row_size, ram_size; /* in bytes */
};

struct segment_state {
	uint8_t ram[SEGMENT_RAM_MAX];
	uint8_t level;
	bool synced;	 /* the shadow is what the chip was last sent */
	bool unanswered; /* a transfer has had no answer since the last setup or stop began */
	uint64_t last_keys;
};

/* Two rows of settings, for a chip with keys. */
#define SEGMENT_KEY_SETTINGS(interval, least) \
	{ "keys", SETTING_TEXT, offsetof(struct segment_settings, keys) }, \
	{ \
		"key-interval", SETTING_DURATION, offsetof(struct segment_settings, key_interval), \
			interval, .min = (least), .max = SEC \
	}

/* For struct driver, which adds reset(): segment_shut_down() will do for most chips. */
#define SEGMENT_DRIVER(table) \
	.kit = &(table), .has_current_keys = true, .n_registers = SEGMENT_RAM_MAX, \
	.init = segment_init, .quantise = segment_quantise, .setup = segment_setup, \
	.show = segment_show, .shutdown = segment_shut_down, .refresh_is_setup = true

/* Call it last in configure(), once the outputs are named. `control` may be NULL. */
int segment_configure(struct chip_spec *spec, const struct current_control *control,
		      struct error *error);

void segment_init(struct chip *chip);
void segment_quantise(struct chip *chip, const struct output *frame, float dimming);
int segment_show(struct chip *chip, struct error *error);
/* A setup cannot be seen on a chip that shows the picture already, at a level that is known. */
int segment_setup(struct chip *chip, struct error *error);
int segment_shut_down(struct chip *chip, struct error *error);

/*
 * Pass it the result of a transfer that may give -ENOMSG. The chip may hear although its answer is
 * lost, so the kit carries on, and returns -ENOMSG once everything is sent.
 */
int segment_carry_on(struct chip *chip, int r);

/* In segment-keys.c. segment_configure() calls the first. */
int segment_configure_keys(struct chip_spec *spec, struct error *error);
int segment_poll_keys(struct chip *chip, uint64_t *down, struct error *error);
