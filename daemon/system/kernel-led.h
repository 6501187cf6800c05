/* SPDX-License-Identifier: MIT */
/* An LED in /sys/class/leds, through /dev/uleds, whose value is handed to a callback. */
#pragma once

#include <systemd/sd-event.h>

#include "base/error.h"

#define KERNEL_LED_MAX 255

struct kernel_led;

/* `changed` gets 0 to KERNEL_LED_MAX, and only when the value differs from the last, at first 0. */
int kernel_led_new(sd_event *event, const char *name,
		   void (*changed)(unsigned value, void *userdata), void *userdata,
		   struct kernel_led **ret, struct error *error);
void kernel_led_free(struct kernel_led *led);
