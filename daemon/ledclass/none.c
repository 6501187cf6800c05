/* SPDX-License-Identifier: MIT */
/* For a build in which nothing uses the kernel's LEDs. */
#include "ledclass/ledclass.h"

void backups_open(const char *runtime_directory)
{
}

bool backups_close(void)
{
	return true;
}

const struct ledclass_led *ledclass_led_of_output(const struct wiring *wiring, unsigned output)
{
	return NULL;
}

bool ledclass_misses_led(const struct wiring *wiring)
{
	return false;
}

char *ledclass_trigger(const char *name)
{
	return NULL;
}
