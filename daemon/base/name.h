/* SPDX-License-Identifier: MIT */
/* Names, keys and keywords: letter case does not matter, and '_' stands for '-'. */
#pragma once

#include "base/error.h"
#include "base/limits.h"

#define NAME_SIZE (LIMIT_NAME + 1)

bool name_equal(const char *a, const char *b);
/* For sorting, as strcmp(). */
int name_compare(const char *a, const char *b);

/* The slow half of key_equal(). */
bool key_equal_in_full(const char *a, const char *b);

static inline bool are_other_small_letters(char a, char b)
{
	return a != b && a >= 'a' && b >= 'a';
}

/* As name_equal(), and "colour" stands for "color". The first letters tell most keys apart. */
static inline bool key_equal(const char *a, const char *b)
{
	if (are_other_small_letters(a[0], b[0]) ||
	    (*a && *b && are_other_small_letters(a[1], b[1])))
		return false;
	return key_equal_in_full(a, b);
}

int name_check(const char *name, struct error *error);
void name_copy(char to[NAME_SIZE], const char *from);

/* Collects the words that would have been right, to explain an unknown word. */
struct spelling {
	const char *word; /* the wrong word; leave the other fields zero */
	const char *nearest;
	unsigned distance;
	unsigned count;
	char list[256];
	bool list_full;
};

/* `choice` must live until the advice is given. */
void spelling_offer(struct spelling *spelling, const char *choice);

/* Whether one choice is near enough to be what was meant. */
bool spelling_is_near(const struct spelling *spelling);
/* Appends that choice to the error, or else all choices. */
void spelling_advise(const struct spelling *spelling, struct error *error);
/* -EINVAL: "unknown WHAT 'word'", followed by spelling_advise(). */
int spelling_fail(const struct spelling *spelling, const char *what, struct error *error);
