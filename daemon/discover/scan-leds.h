/* SPDX-License-Identifier: MIT */
/* Reads what /sys/class/leds holds. */
#pragma once

#include "discover/led.h"

/* In the order of their names, which are not yet read. */
struct found_leds scan_leds(void);
