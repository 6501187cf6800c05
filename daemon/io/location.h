/* SPDX-License-Identifier: MIT */
/* How buses, GPIO lines and PWM channels are spelled. */
#pragma once

#include "base/error.h"

#define LOCATION_SIZE 128

enum location_kind {
	LOCATION_PATH,	/* `text` is a device node or a folder in /sys */
	LOCATION_LABEL, /* `text` is a GPIO controller's label */
	LOCATION_NAME,	/* `text` is the name of the bus or line itself, and `offset` is 0 */
};

/* One spelling for all that can be told to mean the same without asking the kernel. */
struct hardware_location {
	enum location_kind kind;
	char text[LOCATION_SIZE];
	unsigned offset;
};

int location_parse_bus(const char *text, struct hardware_location *ret, struct error *error);
int location_parse_spi(const char *text, struct hardware_location *ret, struct error *error);
int location_parse_line(const char *text, struct hardware_location *ret, struct error *error);
int location_parse_pwm(const char *text, struct hardware_location *ret, struct error *error);

/* Follows symbolic links in a path, which makes it the same for every name of a node. */
void location_follow_links(struct hardware_location *location);

/* Opens a device node. `advice` says how to get one that is missing. */
int location_open(const struct hardware_location *node, const char *advice, int *ret_fd,
		  struct error *error);

bool location_equal(const struct hardware_location *a, const struct hardware_location *b);
