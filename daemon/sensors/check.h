/* SPDX-License-Identifier: MIT */
#pragma once

#include <stdio.h>

#include "sensors/spec.h"

/* For --check: lists the sensors with their readings, and logs a warning for each that has none. */
void sensors_check(const struct sensor_list *list, FILE *out);
