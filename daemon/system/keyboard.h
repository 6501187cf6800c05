/* SPDX-License-Identifier: MIT */
/* Offers a device's keys as an input device. Only keys with the name of an evdev key take part. */
#pragma once

#include "base/error.h"

struct keyboard;

/*
 * `keys` may have NULL entries. Succeeds with NULL in `ret` when no name is an evdev key, or when
 * ledd is built without libevdev. The other calls accept a NULL keyboard.
 */
int keyboard_new(const char *device, const char *const *keys, size_t n_keys, struct keyboard **ret,
		 struct error *error);
void keyboard_free(struct keyboard *keyboard);

/* `key` is an index into the `keys` above. */
void keyboard_send(struct keyboard *keyboard, unsigned key, bool pressed);
