/* SPDX-License-Identifier: MIT */
/* A device's LEDs in /sys/class/leds, and its line display. */
#pragma once

#include "io/location.h"
#include "io/wiring.h"

struct class_leds;

/* Changes nothing: each is taken from the kernel when it is first set. */
int class_leds_open(const struct wiring *wiring, void **ret, struct error *error);
/* Without `restore`, what the kernel had is remembered for whoever opens the same LEDs next. */
void class_leds_close(struct class_leds *leds, bool restore);

unsigned class_leds_max(void *handle, unsigned value);
/* Setting what an LED shows already is a refresh: it is taken again if the kernel has it back. */
int class_leds_set(void *handle, unsigned led, const unsigned *values, struct error *error);

/* The rest only reads, and needs nothing to be open. */

/* NULL if the device's outputs are not LEDs of the kernel. */
const struct class_led *class_led_of_output(const struct wiring *wiring, unsigned output);
/* Whether one of the LEDs is not there. */
bool class_leds_miss_one(const struct wiring *wiring);
/* The trigger that has an LED now, for the caller to free; or NULL. */
char *class_led_trigger(const char *name);
/* The device that an LED belongs to. LEDs of one device wait for the same bus. */
int class_led_find_parent(const char *name, struct hardware_location *ret, struct error *error);
