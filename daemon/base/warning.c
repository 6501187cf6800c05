/* SPDX-License-Identifier: MIT */
#include "base/warning.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/utf8.h"

/* Nobody reads more, and the rest shows when these are mended. */
#define MOST_WARNINGS 100

static _Thread_local struct warnings *collector;

void warnings_start(struct warnings *warnings)
{
	*warnings = (struct warnings){ .outer = collector };
	collector = warnings;
}

static void release(struct warning *warning)
{
	free(warning->message);
	free(warning->key);
	free(warning->place);
}

void warnings_finish(struct warnings *warnings)
{
	for (size_t i = 0; i < warnings->count; i++)
		release(&warnings->items[i]);
	free(warnings->items);
	collector = warnings->outer;
}

void warnings_log(const struct warnings *warnings)
{
	for (size_t i = 0; i < warnings->count; i++) {
		const struct warning *warning = &warnings->items[i];

		log_warning("%s%swarning: %s", warning->place ? warning->place : "",
			    warning->place ? ": " : "", warning->message);
	}
}

char *warnings_join(const struct warnings *warnings)
{
	char *text = NULL;

	for (size_t i = 0; i < warnings->count; i++) {
		CLEANUP(freep) char *before = text;

		text = xasprintf("%s%s%s", before ? before : "", before ? "\n" : "",
				 warnings->items[i].message);
	}
	return text;
}

bool warning_is_known(const char *message, const char *place)
{
	for (size_t i = 0; collector && i < collector->count; i++) {
		const struct warning *old = &collector->items[i];

		if (strcmp(old->message, message) == 0 &&
		    (old->place && place ? strcmp(old->place, place) == 0 : old->place == place))
			return true;
	}
	return false;
}

void warn_key(const char *key, const char *format, ...)
{
	char raw[512], message[sizeof(raw)];
	va_list arguments;

	if (!collector || collector->count == MOST_WARNINGS)
		return;
	va_start(arguments, format);
	vsnprintf(raw, sizeof(raw), format, arguments);
	va_end(arguments);
	utf8_copy_printable(message, sizeof(message), raw);
	if (!warning_is_known(message, NULL))
		*APPEND(collector->items, collector->count) =
			(struct warning){ xstrdup(message), key ? xstrdup(key) : NULL };
}

bool warning_is_worth_advice(void)
{
	return collector && collector->n_advised++ < MOST_WARNINGS;
}

void warn_if_curly(const char *key, const char *value)
{
	const char *rest = value;
	uint32_t first = *value == '\xe2' ? utf8_next(&rest) : 0;

	if (first >= 0x2018 && first <= 0x201f)
		warn_key(key,
			 "the curly quote %.*s is taken as part of the value; to quote a value, "
			 "use straight quotes: \"",
			 (int)(rest - value), value);
}

struct warning *warning_unplaced(void)
{
	for (size_t i = 0; collector && i < collector->count; i++)
		if (!collector->items[i].place)
			return &collector->items[i];
	return NULL;
}

void warning_place(struct warning *warning, const char *place)
{
	if (place && !warning_is_known(warning->message, place)) {
		warning->place = xstrdup(place);
		return;
	}
	release(warning);
	collector->count--;
	memmove(warning, warning + 1,
		(size_t)(collector->items + collector->count - warning) * sizeof(*warning));
}
