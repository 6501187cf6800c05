/* SPDX-License-Identifier: MIT */
#pragma once

#include "base/color.h"

/* Blanks, '-' and '_' in the name do not count: "light blue" is "lightblue". */
bool color_find_name(const char *name, struct color *ret);
