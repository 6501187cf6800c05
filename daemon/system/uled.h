/* SPDX-License-Identifier: MIT */
/* An LED in /sys/class/leds, through /dev/uleds, whose value is handed to a callback. */
#pragma once

#include "base/error.h"
#include "base/loop.h"

#define ULED_MAX 255

struct uled;

/* `changed` gets 0 to ULED_MAX, and only when the value differs from the last, at first 0. */
int uled_new(struct loop *loop, const char *name, void (*changed)(unsigned value, void *userdata),
	     void *userdata, struct uled **ret, struct error *error);
void uled_free(struct uled *led);
