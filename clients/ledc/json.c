/* SPDX-License-Identifier: MIT */
#include "ledc/json.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/utf8.h"

static unsigned depth;
static bool needs_comma;

static void put_escape(uint32_t character)
{
	if (character > 0xffff)
		printf("\\u%04" PRIx32 "\\u%04" PRIx32, 0xd800 + ((character - 0x10000) >> 10),
		       0xdc00 + (character & 0x3ff));
	else
		printf("\\u%04" PRIx32, character);
}

static void put_string(const char *text)
{
	putchar('"');
	while (*text) {
		const char *start = text;
		uint32_t character = utf8_next(&text);

		if (character == '"' || character == '\\')
			printf("\\%c", *start);
		else if (utf8_is_printable(character))
			fwrite(start, 1, (size_t)(text - start), stdout);
		else
			put_escape(character == UTF8_INVALID ? 0xfffd : character);
	}
	putchar('"');
}

static void begin_value(const char *key)
{
	if (needs_comma)
		putchar(',');
	if (key) {
		put_string(key);
		putchar(':');
	}
}

static void end_value(void)
{
	needs_comma = depth > 0;
	if (depth == 0) {
		putchar('\n');
		fflush(stdout);
	}
}

static void put_word(const char *key, const char *word)
{
	begin_value(key);
	fputs(word, stdout);
	end_value();
}

static void open_bracket(const char *key, char bracket)
{
	begin_value(key);
	putchar(bracket);
	needs_comma = false;
	depth++;
}

static void close_bracket(char bracket)
{
	putchar(bracket);
	depth--;
	end_value();
}

void json_begin_object(const char *key)
{
	open_bracket(key, '{');
}

void json_end_object(void)
{
	close_bracket('}');
}

void json_begin_array(const char *key)
{
	open_bracket(key, '[');
}

void json_end_array(void)
{
	close_bracket(']');
}

void json_string(const char *key, const char *value)
{
	begin_value(key);
	if (value)
		put_string(value);
	else
		fputs("null", stdout);
	end_value();
}

void json_uint(const char *key, uint64_t value)
{
	char word[24];

	snprintf(word, sizeof(word), "%" PRIu64, value);
	put_word(key, word);
}

void json_double(const char *key, double value)
{
	char word[32];

	/* ledc leaves LC_NUMERIC alone, so this is a point in any locale. */
	snprintf(word, sizeof(word), "%.15g", value);
	put_word(key, isfinite(value) ? word : "null");
}

void json_bool(const char *key, bool value)
{
	put_word(key, value ? "true" : "false");
}

void json_color(const char *key, uint32_t rgb)
{
	char text[16];

	snprintf(text, sizeof(text), "#%06" PRIx32, rgb);
	json_string(key, text);
}

void json_strings(const char *key, const struct ledd_list *strings)
{
	json_begin_array(key);
	for (size_t i = 0; i < ledd_list_size(strings); i++)
		json_string(NULL, ledd_list_get_string(strings, i));
	json_end_array();
}

static void put_field(const struct ledd_layer *layer, const char *key)
{
	switch (ledd_layer_get_type(layer, key)) {
	case LEDD_TYPE_STRING:
		json_string(key, ledd_layer_get_string(layer, key));
		break;
	case LEDD_TYPE_UINT:
		if (strncmp(key, "color", strlen("color")) == 0)
			json_color(key, (uint32_t)ledd_layer_get_uint(layer, key));
		else
			json_uint(key, ledd_layer_get_uint(layer, key));
		break;
	case LEDD_TYPE_DOUBLE:
		json_double(key, ledd_layer_get_double(layer, key));
		break;
	case LEDD_TYPE_BOOL:
		json_bool(key, ledd_layer_get_bool(layer, key));
		break;
	case LEDD_TYPE_NONE:
		break;
	}
}

void json_layer(const char *key, const struct ledd_layer *layer)
{
	json_begin_object(key);
	for (size_t i = 0; ledd_layer_get_key(layer, i); i++)
		put_field(layer, ledd_layer_get_key(layer, i));
	json_end_object();
}
