/* SPDX-License-Identifier: MIT */
/* Turns glyphs into segments, and uses the points and colons that the display has wired. */
#include <string.h>

#include "effects/text/internal.h"

/*
 *  aaa
 * f   b
 *  ggg
 * e   c
 *  ddd
 *
 * A small letter that is not listed looks like its capital.
 */
/* clang-format off */
static const char shapes[GLYPH_CYRILLIC][8] = {
	['0'] = "abcdef", ['1'] = "bc",     ['2'] = "abdeg",  ['3'] = "abcdg",   ['4'] = "bcfg",
	['5'] = "acdfg",  ['6'] = "acdefg", ['7'] = "abc",    ['8'] = "abcdefg", ['9'] = "abcdfg",

	['A'] = "abcefg", ['B'] = "cdefg",  ['C'] = "adef",   ['D'] = "bcdeg",   ['E'] = "adefg",
	['F'] = "aefg",   ['G'] = "acdef",  ['H'] = "bcefg",  ['I'] = "ef",      ['J'] = "bcde",
	['K'] = "acefg",  ['L'] = "def",    ['M'] = "aceg",   ['N'] = "abcef",   ['O'] = "abcdef",
	['P'] = "abefg",  ['Q'] = "abcfg",  ['R'] = "eg",     ['S'] = "acdfg",   ['T'] = "defg",
	['U'] = "bcdef",  ['V'] = "bcdef",  ['W'] = "bdfg",   ['X'] = "bcefg",   ['Y'] = "bcdfg",
	['Z'] = "abdeg",

	['c'] = "deg",    ['g'] = "abcdfg", ['h'] = "cefg",   ['i'] = "e",       ['j'] = "cd",
	['n'] = "ceg",    ['o'] = "cdeg",   ['u'] = "cde",    ['v'] = "cde",

	['!'] = "bd",     ['"'] = "bf",     ['#'] = "bcdefg", ['$'] = "acdfg",   ['%'] = "cf",
	['&'] = "abdefg", ['\''] = "b",     ['('] = "adef",   [')'] = "abcd",    ['*'] = "abfg",
	['+'] = "efg",    [','] = "c",      ['-'] = "g",      ['.'] = "d",       ['/'] = "beg",
	[':'] = "g",      [';'] = "cg",     ['<'] = "afg",    ['='] = "dg",      ['>'] = "abg",
	['?'] = "abeg",   ['@'] = "abcdeg", ['['] = "adef",   ['\\'] = "cfg",    [']'] = "abcd",
	['^'] = "abf",    ['_'] = "d",      ['`'] = "f",      ['{'] = "bcg",     ['|'] = "ef",
	['}'] = "efg",    ['~'] = "a",

	[GLYPH_DEGREE] = "abfg", [GLYPH_PLACEHOLDER] = "adg",
	[GLYPH_EURO] = "adefg",  [GLYPH_POUND] = "def",       [GLYPH_MIDDLE_DOT] = "d",
};

/* Beside a number, these would read as a part of it: 5s as 55, and {5 as -15. */
static const struct {
	char glyphs[4], shape[8];
} beside_numbers[] = {
	{ "Ss$", "cdfg" }, { "Zz", "abde" },  { "O", "cdeg" }, { "g", "acdef" },
	{ "Qq", "abdfg" }, { "I|", "e" },     { "{", "adef" },
};
/* clang-format on */

struct cursor {
	const uint8_t *first, *at, *end;
};

static uint8_t parse_shape(const char *shape)
{
	uint8_t segments = 0;

	for (; *shape; shape++)
		segments |= 1U << (*shape - 'a');
	return segments;
}

/* How many numerals in a row stand right before (-1) or after (1) the glyph. Counts up to 4. */
static int count_numerals(struct cursor text, int way)
{
	ptrdiff_t room = way < 0 ? text.at - text.first : text.end - text.at - 1;
	int count = 0;

	while (count < MIN(room, 4) && glyph_is_numeral(text.at[(ptrdiff_t)way * (count + 1)]))
		count++;
	return count;
}

/* Whether only a few blanks or marks lie between the glyph and a numeral. */
static bool is_near_number(struct cursor text, int way)
{
	for (unsigned i = 0; i < 3 && text.at != (way < 0 ? text.first : text.end - 1); i++) {
		text.at += way;
		if (!glyph_is_colon(*text.at) && !strchr(" .,-", *text.at))
			return glyph_is_numeral(*text.at);
	}
	return false;
}

static bool is_colon_of_time(struct cursor text)
{
	int before = count_numerals(text, -1);

	return (before == 1 || before == 2) && count_numerals(text, 1) == 2;
}

static uint8_t segments_of(struct cursor text)
{
	uint8_t glyph = MIN(*text.at, GLYPH_CYRILLIC);

	if (glyph == GLYPH_CYRILLIC)
		glyph = GLYPH_PLACEHOLDER;
	/* The usual dash would be a minus sign in T:5. */
	if (glyph == ':' && count_numerals(text, -1) == 0 && is_near_number(text, 1))
		glyph = '=';
	for (size_t i = 0; i < ARRAY_SIZE(beside_numbers); i++)
		if (strchr(beside_numbers[i].glyphs, glyph) &&
		    (is_near_number(text, -1) || is_near_number(text, 1)))
			return parse_shape(beside_numbers[i].shape);
	if (glyph >= 'a' && glyph <= 'z' && !shapes[glyph][0])
		glyph -= 'a' - 'A';
	return parse_shape(shapes[glyph]);
}

/* A point may stand for another mark where the number stays the same: not in 1,234 or 3:2. */
static bool may_be_point(struct cursor text)
{
	if (glyph_is_colon(*text.at))
		return count_numerals(text, 1) == 0 || is_colon_of_time(text);
	if (*text.at == ',')
		return count_numerals(text, 1) != 3;
	return *text.at == '.';
}

static bool has_point(const struct segment_line *line, const struct canvas *canvas, size_t index)
{
	if (line->left == SEGMENTS_SCROLLING)
		return canvas->has_points && !canvas->missing_points;
	return canvas_has_point(canvas, line->left + index);
}

/* The index of the colon that is wired where the line now ends, or -1. */
static int find_colon(const struct segment_line *line, const struct canvas *canvas)
{
	for (unsigned i = 0; line->left != SEGMENTS_SCROLLING && i < canvas_count_colons(canvas);
	     i++)
		if (canvas_colon_place(canvas, i) == line->left + line->length)
			return (int)i;
	return -1;
}

/* `joins` is false right after a mark, whose place is taken. Returns it for the next glyph. */
static bool draw_glyph(struct segment_line *line, const struct canvas *canvas, struct cursor text,
		       bool joins)
{
	bool colon = glyph_is_colon(*text.at), point = may_be_point(text);
	bool lit = *text.at != GLYPH_DARK_COLON;
	int wired = colon && joins ? find_colon(line, canvas) : -1;

	if (colon && line->squeeze && is_colon_of_time(text))
		return false;
	if (wired >= 0) {
		line->colons |= (uint64_t)lit << wired;
		return false;
	}
	if (point && joins && line->length > 0 && has_point(line, canvas, line->length - 1)) {
		line->digits[line->length - 1] |= lit ? DIGIT_POINT : 0;
		line->makeshifts += colon;
		return false;
	}
	line->makeshifts += colon || point ? 2 : 0;
	if (point && !colon && has_point(line, canvas, line->length)) {
		line->digits[line->length++] = DIGIT_POINT;
		return false;
	}
	line->digits[line->length] = segments_of(text);
	if (line->left != SEGMENTS_SCROLLING &&
	    (glyph_is_numeral(*text.at) || *text.at == '-' || *text.at == '.'))
		line->damaged |= !canvas_has_segments(canvas, line->left + line->length,
						      line->digits[line->length]);
	line->length++;
	return true;
}

void segments_draw(struct segment_line *line, const struct canvas *canvas, const uint8_t *glyphs,
		   size_t count)
{
	size_t room = line->left == SEGMENTS_SCROLLING ? count : canvas->width - line->left;
	struct cursor text = { glyphs, glyphs, glyphs + count };

	*line = (struct segment_line){ line->digits, line->left, line->squeeze };
	for (bool joins = true; text.at < text.end && line->length <= room; text.at++)
		joins = draw_glyph(line, canvas, text, joins);
}
