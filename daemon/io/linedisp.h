/* SPDX-License-Identifier: MIT */
/* Digits behind the kernel's line-display interface. */
#pragma once

#include <limits.h>

#include "io/sysfs.h"
#include "values/args.h"

#define LINEDISP_MAX_DIGITS 32
#define LINEDISP_SEGMENTS 8   /* a to g, and the point */
#define LINEDISP_MAP_SIZE 256 /* at most */

struct linedisp_info {
	char folder[2 * NAME_MAX];
	const char *message; /* the attribute */
	const char *map;     /* the attribute, or NULL for a display without segments */
	unsigned digits;
	bool guessed;		   /* the kernel does not tell the number of digits */
	char dimmer[NAME_MAX + 1]; /* the LED that sets its brightness, or "" */
};

/* A name is that of a display's LED, of its chip's device, or linedisp.N. Both only read. */
bool linedisp_find(const char *name, struct linedisp_info *ret);
/* One name for each display. */
struct listing linedisp_list(void);

/* Makes a backup of the map and the message, unless there is one. */
int linedisp_take(const struct linedisp_info *display, struct error *error);
int linedisp_restore(const char *folder, const struct args *saved, struct error *error);

/*
 * Shows a byte of segments for each digit, with a in bit 0 and the point in bit 7. `map` is what
 * the display's map is known to hold, or zeros, and is kept up to date.
 */
int linedisp_show(const struct linedisp_info *display, const unsigned *segments, unsigned count,
		  uint8_t map[LINEDISP_MAP_SIZE], struct error *error);
