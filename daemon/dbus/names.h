/* SPDX-License-Identifier: MIT */
/* What ledd and its objects are called on the bus. */
#pragma once

#include <stdio.h>
#include <string.h>

#include "config/config.h"

#define BUS_NAME "org.ledd.Ledd1"
#define ROOT_PATH "/org/ledd/Ledd1"
#define LIGHTS_PATH ROOT_PATH "/light"
#define DEVICES_PATH ROOT_PATH "/device"
#define MANAGER_INTERFACE BUS_NAME ".Manager"
#define LIGHT_INTERFACE BUS_NAME ".Light"
#define DEVICE_INTERFACE BUS_NAME ".Device"

struct object_path {
	char text[sizeof(DEVICES_PATH "/") + LIMIT_NAME];
};

/* `list` is CONFIG_DEVICES or CONFIG_LIGHTS. */
static inline struct object_path object_path(enum config_list list, const char *name)
{
	struct object_path path;

	snprintf(path.text, sizeof(path.text), "%s/%s",
		 list == CONFIG_LIGHTS ? LIGHTS_PATH : DEVICES_PATH, name);
	for (char *dash = path.text; (dash = strchr(dash, '-'));)
		*dash = '_';
	return path;
}
