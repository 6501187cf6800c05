/* SPDX-License-Identifier: MIT */
/* A device's LEDs in /sys/class/leds. */
#pragma once

#include "io/location.h"
#include "io/wiring.h"

struct class_leds;

/* Takes them from their triggers. */
int class_leds_open(const struct wiring *wiring, void **ret, struct error *error);
/* Without `restore`, the triggers are remembered for whoever opens the same LEDs next. */
void class_leds_close(struct class_leds *leds, bool restore);

unsigned class_leds_max(void *handle, unsigned led);
int class_leds_set(void *handle, unsigned led, const unsigned *values, struct error *error);

/* The device that an LED belongs to. LEDs of one device wait for the same bus. */
int class_led_find_parent(const char *name, struct hardware_location *ret, struct error *error);
