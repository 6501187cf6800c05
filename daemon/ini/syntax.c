/* SPDX-License-Identifier: MIT */
/*
 * inih cuts long lines and section names, takes an indented key for more of the value above, and
 * does not report headers; and each release of inih does so a little differently. So the reader
 * function here handles comments, headers and continuation lines itself. inih gets only the start
 * of each key line, which all releases read alike. Values come from an uncut copy of the line.
 */
#include "ini/document.h"

#include <ctype.h>
#include <ini.h>
#include <string.h>

#include "base/memory.h"
#include "base/name.h"
#include "base/utf8.h"
#include "base/words.h"
#include "values/color.h"
#include "values/quantity.h"

struct parser {
	struct document *document;
	char *rest;			 /* the lines to come, or NULL */
	struct source_location location; /* of the line last taken */
	char *offered;		 /* a line that inih has been given and has not yet called a key */
	struct section *section; /* or NULL before the first header */

	/* The last key, held back while its value may go on. The value grows in place. */
	struct entry entry;
	char *value_end;
	unsigned value_line;

	int result;
	struct error *error;
};

#define fail(parser, ...) \
	location_fail((parser)->location, error_set((parser)->error, -EINVAL, __VA_ARGS__), \
		      (parser)->error)

static bool has_syntax(const struct parser *parser, enum value_syntax syntax)
{
	return parser->section && parser->section->kind->syntax == syntax;
}

/* Such as "#ff0000 150ms", which may begin a continuation line in a pattern. */
static bool is_hex_step(const char *text)
{
	size_t digits = strspn(text + 1, "0123456789abcdefABCDEF");
	const char *rest = text + 1 + digits;

	return *text == '#' && (digits == 3 || digits == 6) && is_blank(*rest) &&
	       strspn(rest + strspn(rest, BLANKS), "0123456789.") > 0;
}

/* `previous` is the last character before `at` that is not a blank. */
static bool starts_comment(const struct parser *parser, const char *at, char previous)
{
	if ((*at != ';' && *at != '#') || !is_blank(at[-1]))
		return false;
	if (*at == ';' || !at[1] || is_blank(at[1]) || at[1] == '#')
		return true;
	/* "#note" can be no colour, unless it begins a value or stands among steps or options. */
	return !has_syntax(parser, SYNTAX_STEPS) && !has_syntax(parser, SYNTAX_COLORS) &&
	       previous != '=' && previous != ':' && !isdigit((unsigned char)at[1]);
}

static bool is_step_color(const char *text, size_t length)
{
	CLEANUP(freep) char *word = xstrndup(text, length);

	return key_equal(word, "color") ||
	       parse_color_or_transparent(word, &(struct color){ 0 }, &(struct error){ 0 }) == 0;
}

static const char *skip_colors(const char *text)
{
	for (size_t length; is_step_color(text, length = color_span(text));)
		text += length + strspn(text + length, BLANKS);
	return text;
}

/* Whether the text up to its first comma or comment reads as colours and a time. */
static bool is_step(const char *text)
{
	const char *rest = skip_colors(text);
	CLEANUP(freep) char *time = xstrndup(rest, strcspn(rest, ",;#"));

	return rest > text && parse_duration(trim(time), &(usec_t){ 0 }, &(struct error){ 0 }) == 0;
}

/* Such as "4-6" or "2.1-8": a lone number is more likely a note. */
static bool is_output_list(const char *text)
{
	return !text[strspn(text, "0123456789.-,;" BLANKS)] && isdigit((unsigned char)*text) &&
	       strpbrk(text, ".-,;");
}

static void warn_if_list_goes_on(const struct parser *parser, const char *comment)
{
	const char *rest = comment + 1 + strspn(comment + 1, BLANKS);

	if (*comment == ';' &&
	    (has_syntax(parser, SYNTAX_STEPS)
		     ? is_step(rest)
		     : has_syntax(parser, SYNTAX_OUTPUTS) && is_output_list(rest)))
		warn_key(NULL,
			 "'%.64s' is a comment, because of the semicolon; to go on with the "
			 "list, use a comma",
			 comment);
}

static int cut_comment(struct parser *parser, char *line)
{
	char previous = '\0';

	for (char *at = line; *at; at++) {
		if (quote_opens(line, at)) {
			const char *close = quote_close(at);

			if (!close)
				return fail(parser, "the quote is not closed: %.64s", at);
			at += close - at;
		} else if (at > line && starts_comment(parser, at, previous)) {
			warn_if_list_goes_on(parser, at);
			*at = '\0';
			break;
		} else if (previous == '=') {
			warn_if_curly(NULL, at);
		}
		if (!is_blank(*at))
			previous = *at;
	}
	trim(line);
	location_warn(parser->location);
	return 0;
}

static int check_characters(struct parser *parser, const char *line)
{
	while (*line) {
		unsigned byte = (unsigned char)*line;
		uint32_t character = utf8_next(&line);

		if (character == UTF8_INVALID)
			return fail(parser, "byte 0x%02x is not UTF-8; save the file as UTF-8",
				    byte);
		if (character != '\t' && !utf8_is_printable(character))
			return fail(parser, "stray control character U+%04X", character);
	}
	return 0;
}

static int close_entry(struct parser *parser)
{
	int r = parser->entry.key ? section_add(parser->section, &parser->entry, parser->error) : 0;

	parser->entry.key = NULL;
	return r < 0 ? location_fail(parser->entry.location, r, parser->error) : 0;
}

/*
 * Quotes around a whole value come off, but in a list of LEDs they mark a name with blanks. That is
 * "User LED", and not "red:power green:power" or "act, pwr".
 */
static char *take_value(const struct parser *parser, const char *key, char *text)
{
	const char *names_key = parser->section->kind->names_key;
	const char *blank = strpbrk(text, BLANKS), *colon = strchr(text, ':');

	if (names_key && key_equal(key, names_key) && blank && blank[-1] != ',' &&
	    !(colon && colon < blank && strchr(blank, ':')))
		return text;
	return unquote(text);
}

bool document_split_names(struct document *document, size_t kind)
{
	bool changed = false;

	for (size_t i = 0; i < document->n_sections[kind]; i++) {
		const struct entry *names =
			section_get(&document->sections[kind][i], document->kinds[kind].names_key);

		/* The value lies in the document's own copy of the file. */
		for (char *line = names ? (char *)names->value : NULL; line;
		     line = strchr(line, '\n')) {
			const char *close;

			line += strspn(line, "\n");
			close = quote_opens(line, line) ? quote_close(line) : NULL;
			if (close && (!close[1] || close[1] == '\n')) {
				*line = line[close - line] = ' ';
				changed = true;
			}
		}
	}
	return changed;
}

static void continue_value(struct parser *parser, const char *more)
{
	size_t length = strlen(more);

	for (; parser->value_line < parser->location.line; parser->value_line++)
		*parser->value_end++ = '\n';
	memmove(parser->value_end, more, length + 1);
	parser->value_end += length;
}

static int read_header(struct parser *parser, char *line)
{
	char *close = strchr(line, ']'), *kind, *name;
	const char *after;
	int r = close_entry(parser);

	if (r < 0)
		return r;
	if (!close)
		return fail(parser, "'%.64s' lacks its closing ]", line);
	after = trim(close + 1);
	if (*after && *after != ';' && *after != '#')
		return fail(parser, "'%.64s' follows the header; give it a line of its own", after);

	*close = '\0';
	kind = trim(line + 1);
	name = kind + strcspn(kind, BLANKS);
	if (*name)
		*name++ = '\0';
	r = document_open_section(parser->document, kind, unquote(trim(name)), parser->location,
				  &parser->section, parser->error);
	return r < 0 ? location_fail(parser->location, r, parser->error) : 0;
}

/* For an indented line in a pattern that starts with '#'. */
static bool is_comment_among_steps(const struct parser *parser, const char *line)
{
	if (is_hex_step(line) || is_step(line))
		return false;
	if (!*skip_colors(line)) {
		warn_key(NULL,
			 "'%.64s' is a comment; if it is part of a step, join it to the line above",
			 line);
		location_warn(parser->location);
	}
	return true;
}

/* Deals with the line, or leaves it in parser->offered. */
static int read_line(struct parser *parser, char *line)
{
	bool may_continue = is_blank(*line) && parser->entry.key;
	int r;

	line += strspn(line, BLANKS);
	if (*line == '[')
		return read_header(parser, line);
	if (!*line || *line == ';' ||
	    (*line == '#' && (!may_continue || !has_syntax(parser, SYNTAX_STEPS) ||
			      is_comment_among_steps(parser, line))))
		return 0;

	r = cut_comment(parser, line);
	if (r == 0)
		r = check_characters(parser, line);
	if (r < 0)
		return r;
	if (may_continue && !strpbrk(line, "=[")) {
		continue_value(parser, take_value(parser, parser->entry.key, line));
		return 0;
	}
	parser->offered = line;
	return close_entry(parser);
}

static int refuse_line(struct parser *parser, const char *line)
{
	return fail(parser, "expected KEY = VALUE or a [section], not '%.64s'%s", line,
		    parser->section && parser->section->n_entries > 0
			    ? " (indent a line to continue the value above)"
			    : "");
}

/* Up to the '=' or ':'. It never fills the buffer, which would make inih look for more. */
static void copy_head(char *buffer, size_t size, const char *line)
{
	const char *separator = line + strcspn(line, "=:"), *end = separator;

	while (end > line && is_blank(end[-1]))
		end--;
	snprintf(buffer, size, "%.*s%.1s\n", (int)MIN((size_t)(end - line), size - 4), line,
		 separator);
}

static char *inih_reader(char *buffer, int size, void *userdata)
{
	struct parser *parser = userdata;

	if (parser->result == 0 && parser->offered)
		parser->result = refuse_line(parser, parser->offered);
	while (parser->result == 0 && parser->rest && !parser->offered) {
		parser->location.line++;
		parser->result = read_line(parser, strsep(&parser->rest, "\n"));
	}
	if (parser->result < 0 || !parser->offered)
		return NULL;
	copy_head(buffer, (size_t)size, parser->offered);
	return buffer;
}

static int open_entry(struct parser *parser, char *line, const char *key)
{
	size_t key_length = strlen(key);
	char *separator = strpbrk(line, "=:"), *value;

	if (!separator || key_length == 0 || (*separator == ':' && strpbrk(key, BLANKS)))
		return refuse_line(parser, line);
	if (!parser->section)
		return fail(parser, "'%.64s' comes before any section, such as [device NAME]", key);

	value = take_value(parser, key, trim(separator + 1));
	line[key_length] = '\0';
	parser->entry = (struct entry){ parser->location, line, value };
	parser->value_end = value + strlen(value);
	parser->value_line = parser->location.line;
	return 0;
}

static int inih_handler(void *userdata, const char *section, const char *key, const char *value)
{
	struct parser *parser = userdata;

	parser->result = open_entry(parser, TAKE(parser->offered), key);
	return parser->result == 0;
}

static int parse_file(struct document *document, const struct source *file, struct error *error)
{
	const struct source *copy = sources_add(&document->sources, file->path, file->text);
	struct parser parser = { document, copy->text, { copy->path }, .error = error };
	int r = ini_parse_stream(inih_reader, &parser, inih_handler, &parser);

	if (parser.result < 0)
		return parser.result;
	if (r != 0)
		return error_set(error, -ENOMEM, "%s: out of memory", file->path);
	return close_entry(&parser);
}

int document_parse(struct document *document, const struct sources *files, struct error *error)
{
	int r = 0;

	for (size_t i = 0; r == 0 && i < files->count; i++)
		r = parse_file(document, &files->items[i], error);
	return r;
}
