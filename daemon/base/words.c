/* SPDX-License-Identifier: MIT */
#include "base/words.h"

#include <string.h>

bool word_next(const char **list, struct word *ret)
{
	const char *at = *list + strspn(*list, BLANKS ",");
	const char *close = quote_opens(at, at) ? quote_close(at) : NULL;
	size_t length = close ? (size_t)(close - ++at) : strcspn(at, BLANKS ",");
	size_t kept = MIN(length, sizeof(ret->text) - 1);

	ret->at = at;
	ret->quoted = close;
	ret->length = length;
	memcpy(ret->text, at, kept);
	ret->text[kept] = '\0';
	if (kept < length)
		memset(ret->text + kept - 3, '.', 3);
	*list = at + length + ret->quoted;
	return length > 0 || ret->quoted;
}

size_t word_count(const char *list)
{
	struct word word;
	size_t count = 0;

	while (word_next(&list, &word))
		count++;
	return count;
}

char *trim(char *text)
{
	size_t length = strlen(text);

	while (length > 0 && is_blank(text[length - 1]))
		text[--length] = '\0';
	return text + strspn(text, BLANKS);
}

bool quote_opens(const char *text, const char *at)
{
	return (*at == '"' || *at == '\'') && (at == text || is_blank(at[-1]) || at[-1] == '=');
}

const char *quote_close(const char *open)
{
	const char *close = strchr(open + 1, *open);

	while (close && close[1] && !is_blank(close[1]) && close[1] != ',')
		close = strchr(close + 1, *open);
	return close;
}

char *unquote(char *text)
{
	const char *close = quote_opens(text, text) ? quote_close(text) : NULL;

	if (!close || close[1])
		return text;
	text[close - text] = '\0';
	return text + 1;
}
