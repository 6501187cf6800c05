/* SPDX-License-Identifier: MIT */
/* A device's GPIO lines, in one request for each controller and mode. */
#pragma once

#include "io/wiring.h"

struct pins;

int pins_open(const struct wiring *wiring, uint64_t levels, struct pins **ret, struct error *error);
void pins_close(struct pins *pins);

/* As in struct io_backend. */
int pins_set(struct pins *pins, uint64_t changed, uint64_t levels, struct error *error);
int pins_get(struct pins *pins, unsigned pin, struct error *error);
