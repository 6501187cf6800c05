/* SPDX-License-Identifier: MIT */
/* A lamp of two or three LEDs whose colours are not simply red, green and blue. */
#pragma once

#include "base/color.h"

/*
 * The values of the LEDs, in r, g and b by their order, that come nearest to the wanted hue. The
 * highest is as high as the wanted colour's highest component.
 */
struct color lamp_mix(const struct color *leds, unsigned count, struct color wanted);
