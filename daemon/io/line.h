/* SPDX-License-Identifier: MIT */
/* Finding and claiming GPIO lines, with errors that say what to do. */
#pragma once

#include "io/gpio.h"
#include "io/location.h"

/* The controller's node and the offset of a line in any spelling. Only names cause a search. */
int line_find(const char *text, struct hardware_location *ret, struct error *error);

/* Opens the controller and makes the request. */
int line_claim(const char *path, const struct gpio_request *request, struct gpio **ret,
	       struct error *error);

/* One output that is requested only when it is first set, since the request itself drives it. */
int lone_line_open(const struct hardware_location *location, void **ret, struct error *error);
int lone_line_set(void *handle, bool high, struct error *error);
void lone_line_close(void *handle);
