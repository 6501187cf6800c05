/* SPDX-License-Identifier: MIT */
/*
 * Writes JSON to standard output, one top-level value a line, and flushes after each. `key` is the
 * member's name inside an object, and NULL anywhere else.
 */
#pragma once

#include <ledd.h>

void json_begin_object(const char *key);
void json_end_object(void);
void json_begin_array(const char *key);
void json_end_array(void);

/* NULL is null. Malformed UTF-8 becomes U+FFFD, and what is not printable is escaped. */
void json_string(const char *key, const char *value);
void json_uint(const char *key, uint64_t value);
void json_double(const char *key, double value);
void json_bool(const char *key, bool value);
/* As "#rrggbb". */
void json_color(const char *key, uint32_t rgb);
void json_strings(const char *key, const struct ledd_list *strings);
/* An object with every field that the layer has. */
void json_layer(const char *key, const struct ledd_layer *layer);
