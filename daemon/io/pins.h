/* SPDX-License-Identifier: MIT */
/* A device's GPIO lines, in one request for each controller and mode. */
#pragma once

#include "io/wiring.h"

struct pins;

int pins_open(const struct wiring *wiring, uint64_t levels, void **ret, struct error *error);
void pins_close(struct pins *pins);

/* As in struct io_backend. */
int pins_set(void *handle, uint64_t changed, uint64_t levels, struct error *error);
int pins_get(void *handle, unsigned pin, struct error *error);
