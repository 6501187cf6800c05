/* SPDX-License-Identifier: MIT */
/* How buses, GPIO lines and PWM channels are spelled. */
#pragma once

#include "base/error.h"

#define PLACE_SIZE 128

enum place_kind {
	PLACE_PATH,  /* `text` is a device node or a folder in /sys */
	PLACE_LABEL, /* `text` is a GPIO controller's label */
	PLACE_NAME,  /* `text` is the name of the bus or line itself, and `offset` is 0 */
};

/* One spelling for all that can be told to mean the same without asking the kernel. */
struct place {
	enum place_kind kind;
	char text[PLACE_SIZE];
	unsigned offset;
};

int place_parse_bus(const char *text, struct place *ret, struct error *error);
int place_parse_line(const char *text, struct place *ret, struct error *error);
int place_parse_pwm(const char *text, struct place *ret, struct error *error);

/* Follows symbolic links in a path, which makes it the same for every name of a node. */
void place_follow_links(struct place *place);

bool place_equal(const struct place *a, const struct place *b);
