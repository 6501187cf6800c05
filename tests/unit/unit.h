/* SPDX-License-Identifier: MIT */
/* What every unit test needs: cmocka, a seeded generator and a few assertions. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#define assert_contains(text, part) \
	do { \
		if (!strstr((text), (part))) \
			fail_msg("\"%s\" lacks \"%s\"", (text), (part)); \
	} while (0)

#define assert_near(actual, expected, tolerance) \
	do { \
		double actual_ = (actual), expected_ = (expected); \
		if (!(actual_ >= expected_ - (tolerance) && actual_ <= expected_ + (tolerance))) \
			fail_msg("%s is %g, not %g", #actual, actual_, expected_); \
	} while (0)

/* 32 random bits; the same seed gives the same run on every machine. */
static inline uint32_t random_bits(uint64_t *seed)
{
	*seed = *seed * 6364136223846793005U + 1442695040888963407U;
	return (uint32_t)(*seed >> 32);
}

static inline uint32_t random_below(uint64_t *seed, uint32_t limit)
{
	return (uint32_t)((uint64_t)random_bits(seed) * limit >> 32);
}
