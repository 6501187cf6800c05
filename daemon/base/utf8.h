/* SPDX-License-Identifier: MIT */
#pragma once

#include "base/macro.h"

#define UTF8_INVALID UINT32_MAX

/* Takes one character off a non-empty string. A malformed byte is taken alone, as UTF8_INVALID. */
uint32_t utf8_next(const char **text);

/* False for what could steer a terminal or a log, and for what D-Bus refuses to carry. */
bool utf8_is_printable(uint32_t character);

/* Copies as many whole characters as fit, with '?' for each that is not printable. */
void utf8_copy_printable(char *to, size_t size, const char *from);
