/* SPDX-License-Identifier: MIT */
/* Splits a value into words, and handles quotes. */
#pragma once

#include "base/macro.h"

#define BLANKS " \t\n"

/* One word of a list. Every valid word fits; a longer one ends in "...", and so is never valid. */
struct word {
	const char *at; /* where the word starts in the list */
	size_t length;	/* in the list, even if `text` is cut */
	bool quoted;	/* the quotes are not part of the word */
	char text[64];
};

/* Takes the next word off a list; false at the end. Spaces or commas outside quotes end a word. */
bool word_next(const char **list, struct word *ret);
size_t word_count(const char *list);

static inline bool is_blank(char c)
{
	return c == ' ' || c == '\t' || c == '\n';
}

/* Cuts the spaces off both ends, in place. */
char *trim(char *text);

/* Whether a quote opens at `at`. In the middle of a word it is an apostrophe or an inch sign. */
bool quote_opens(const char *text, const char *at);
/* Finds the closing quote: the same character, at the end of a word. NULL if there is none. */
const char *quote_close(const char *open);
/* Takes the quotes off, in place, if they enclose the whole text. */
char *unquote(char *text);
