/* SPDX-License-Identifier: MIT */
#include "values/color.h"

#include <ctype.h>
#include <string.h>

#include "base/memory.h"
#include "base/words.h"

#define MOST_WORDS_IN_NAME 4 /* light golden rod yellow */

/* Up to a blank or a comma that is not in brackets. */
static size_t word_span(const char *text)
{
	size_t length = strcspn(text, BLANKS ",([");

	if (text[length] == '(' || text[length] == '[')
		length += strcspn(text + length, ")]");
	return length + strcspn(text + length, BLANKS ",");
}

/* Three numbers joined by commas, or 0. In "100,255,0,0" the first belongs to what came before. */
static size_t triple_span(const char *text)
{
	const char *at = text, *end = text;
	unsigned count = 0;

	for (; count <= 3 && isdigit((unsigned char)*at); count++) {
		end = at + strspn(at, "0123456789.%");
		at = end + strspn(end, BLANKS);
		at = *at == ',' ? at + 1 + strspn(at + 1, BLANKS) : "";
	}
	return count == 3 && strchr(BLANKS ",", *end) ? (size_t)(end - text) : 0;
}

static bool is_color(const char *text, size_t length)
{
	CLEANUP(freep) char *copy = xstrndup(text, length);
	struct color color;

	return color_find_name(copy, &color);
}

static size_t name_span(const char *text)
{
	size_t best = word_span(text);
	const char *word = text;
	bool all_colors = true;

	for (unsigned i = 0; i < MOST_WORDS_IN_NAME && isalpha((unsigned char)*word); i++) {
		const char *end = word + word_span(word);

		all_colors = all_colors && is_color(word, (size_t)(end - word));
		if (!all_colors && is_color(text, (size_t)(end - text)))
			best = (size_t)(end - text);
		word = end + strspn(end, BLANKS);
	}
	return best;
}

size_t color_span(const char *text)
{
	size_t length = triple_span(text);

	return length > 0 ? length : name_span(text);
}
