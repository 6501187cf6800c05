/* SPDX-License-Identifier: MIT */
/* Taking a value apart. */
#pragma once

#include "base/macro.h"

#define BLANKS " \t\n"

/* One word of a list. Every valid word fits; a longer one ends in "...", and so is never valid. */
struct word {
	const char *at; /* where it starts in the value */
	size_t length;	/* there */
	bool quoted;	/* the quotes are not part of it */
	char text[64];
};

/* Takes the next word off a list that is split by blanks or commas outside quotes; false at its
 * end. */
bool word_next(const char **list, struct word *ret);
size_t word_count(const char *list);

static inline bool is_blank(char c)
{
	return c == ' ' || c == '\t' || c == '\n';
}

/* Cuts the blanks off both ends, in place. */
char *trim(char *text);

/* Whether a quote opens at `at`. In the middle of a word it is an apostrophe or an inch sign. */
bool quote_opens(const char *text, const char *at);
/* The same quote at the end of a word, or NULL. */
const char *quote_close(const char *open);
/* Takes the quotes off, in place, if they enclose the whole text. */
char *unquote(char *text);
