/* SPDX-License-Identifier: MIT */
#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/utf8.h"

PRINTF(3, 0)
static void compose(struct error *error, const char *before, const char *format, va_list arguments,
		    const char *after)
{
	char middle[sizeof(error->message)], whole[3 * sizeof(error->message) + 2];

	vsnprintf(middle, sizeof(middle), format, arguments);
	snprintf(whole, sizeof(whole), "%s%s%s%s", before, middle, *after ? ": " : "", after);
	utf8_copy_printable(error->message, sizeof(error->message), whole);
}

void error_name_key(struct error *error, const char *key)
{
	snprintf(error->key, sizeof(error->key), "%s", key ? key : "");
}

void error_name_word(struct error *error, const char *word)
{
	snprintf(error->word, sizeof(error->word), "%s", word);
}

void error_format(struct error *error, const char *key, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	compose(error, "", format, arguments, "");
	va_end(arguments);
	error_name_key(error, key);
	*error->word = '\0';
}

void error_prepend(struct error *error, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	compose(error, "", format, arguments, error->message);
	va_end(arguments);
}

void error_append(struct error *error, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	compose(error, error->message, format, arguments, "");
	va_end(arguments);
}
