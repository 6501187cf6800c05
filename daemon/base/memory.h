/* SPDX-License-Identifier: MIT */
/*
 * Allocation that cannot fail. Every size is bounded by base/limits.h, so running out means that
 * the whole machine is out of memory; ledd aborts, and its next start continues from the saved
 * state.
 */
#pragma once

#include <stdlib.h>

#include "base/macro.h"

void *xmalloc(size_t size);
void *xrealloc(void *old, size_t size) __attribute__((returns_nonnull));
void *xcalloc(size_t count, size_t size) __attribute__((malloc, returns_nonnull));
void *xmemdup(const void *data, size_t size) __attribute__((malloc, returns_nonnull));
char *xstrdup(const char *text) __attribute__((malloc, returns_nonnull));
char *xstrndup(const char *text, size_t length) __attribute__((malloc, returns_nonnull));
char *xasprintf(const char *format, ...) PRINTF(1, 2) __attribute__((malloc, returns_nonnull));

/* Zeroed room for `count` of a type. */
#define NEW(type, count) ((type *)xcalloc(count, sizeof(type)))

/* Grows an array and its count by one zeroed element, and yields the element's address. */
#define APPEND(array, count) \
	((array) = memory_grow(array, count, sizeof(*(array))), &(array)[(count)++])
void *memory_grow(void *array, size_t count, size_t size) __attribute__((returns_nonnull));

static inline void freep(void *pointer)
{
	free(*(void **)pointer);
}
