/* SPDX-License-Identifier: MIT */
#include "effects/canvas.h"

const char *const shape_names[] = { "single", "strip", "ring", "matrix", "digits", NULL };
