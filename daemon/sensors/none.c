/* SPDX-License-Identifier: MIT */
/* For a build without sensors, in which the list of sensors is always empty. */
#include <stdlib.h>

#include "sensors/sensors.h"

void sensor_list_finish(struct sensor_list *list)
{
	free(list->keys);
}

void sensors_check(const struct sensor_list *list, FILE *out)
{
}
