/* SPDX-License-Identifier: MIT */
/* Registers an LED in /sys/class/leds through /dev/uleds, and passes its values to a callback. */
#pragma once

#include "base/error.h"
#include "base/loop.h"

#define ULED_MAX 255
#define ULED_NAME_SIZE 64

struct uled;

/* `changed` is called with each new value, from 0 to ULED_MAX. The LED starts at 0. */
int uled_new(struct loop *loop, const char *name, void (*changed)(unsigned value, void *userdata),
	     void *userdata, struct uled **ret, struct error *error);
void uled_free(struct uled *led);
