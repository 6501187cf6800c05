/* SPDX-License-Identifier: MIT */
/* For builds without libevdev, where keys arrive as D-Bus signals only. */
#include "system/keyboard.h"

int keyboard_new(const char *device, const char *const *keys, size_t n_keys, struct keyboard **ret,
		 struct error *error)
{
	*ret = NULL;
	return 0;
}

void keyboard_free(struct keyboard *keyboard)
{
}

void keyboard_send(struct keyboard *keyboard, unsigned key, bool pressed)
{
}
