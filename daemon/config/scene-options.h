/* SPDX-License-Identifier: MIT */
/* Options that are given to a whole scene, and go to the lines that take them. */
#pragma once

#include "effects/animation.h"

/* Bit n is set if the effect takes option n on the canvas. `options` and `canvas` may be NULL. */
uint64_t scene_options_taken(const struct args *options, const struct effect *effect,
			     const struct canvas *canvas);

/* A new reference to the options that the bits choose, laid over `base` unless that is NULL. */
struct args *scene_options_merge(struct args *base, const struct args *options, uint64_t chosen);
