/* SPDX-License-Identifier: MIT */
/* Colours among other words. */
#pragma once

#include "base/macro.h"

/*
 * The length of the colour that `text` starts with: one word, or more for "rgb(1, 2, 3)",
 * "255, 0, 0" and "light blue". Words that are all colours stay apart, so "orange red" is two.
 */
size_t color_span(const char *text);
