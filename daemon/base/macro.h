/* SPDX-License-Identifier: MIT */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/param.h> /* MIN, MAX */

#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))
#define CLAMP(x, low, high) MIN(MAX(x, low), high)
#define PRINTF(string, first) __attribute__((format(printf, string, first)))

/* `CLEANUP(thing_freep) struct thing *t` is freed at the end of its scope, unless TAKE()n. */
#define CLEANUP(function) __attribute__((cleanup(function)))
#define DEFINE_CLEANUP(type, function) \
	static inline void function##p(type *pointer) /* NOLINT(bugprone-macro-parentheses) */ \
	{ \
		if (*pointer) \
			function(*pointer); \
	} \
	struct allow_semicolon
#define TAKE(pointer) \
	__extension__({ \
		__typeof__(pointer) taken_ = (pointer); \
		(pointer) = NULL; \
		taken_; \
	})
