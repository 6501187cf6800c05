/* SPDX-License-Identifier: MIT */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/param.h> /* MIN, MAX */

#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))
/* An empty array may be NULL, to which C does not let even 0 be added. */
#define FOREACH(item, array, count) \
	for (__typeof__(*(array)) *(item) = (array); (count) > 0 && (item) < (array) + (count); \
	     (item)++)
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

/* Rounds to a whole number without libm, which ledc does not link. */
static inline double nearest(double x)
{
	return x > -0x1p52 && x < 0x1p52 ? (double)(int64_t)(x < 0 ? x - 0.5 : x + 0.5) : x;
}
