/* SPDX-License-Identifier: MIT */
#include <string.h>

#include "base/memory.h"
#include "io/io.h"
#include "io/sysfs.h"

#define LEDS "/sys/class/leds"
#define COLORS_SIZE 256

int class_led_count_colors(const char *name)
{
	CLEANUP(freep) char *folder = xasprintf(LEDS "/%s", name);
	char colors[COLORS_SIZE];
	struct error ignored;
	int count = 1;

	if (sysfs_read(folder, "max_brightness", colors, sizeof(colors), &ignored) < 0)
		return -ENOENT;
	if (sysfs_read(folder, "multi_index", colors, sizeof(colors), &ignored) == 0)
		for (const char *c = colors; *c; c++)
			count += c[0] == ' ' && c[1] != '\0';
	return count;
}
