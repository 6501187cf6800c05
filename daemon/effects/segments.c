/* SPDX-License-Identifier: MIT */
#include "effects/segments.h"

#include "effects/glyph.h"

#define POINT 0x80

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
static const char shapes[GLYPH_PLACEHOLDER + 1][8] = {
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
};
/* clang-format on */

static uint8_t segments_of(uint8_t glyph)
{
	uint8_t segments = 0;

	if (glyph >= 'a' && glyph <= 'z' && !shapes[glyph][0])
		glyph -= 'a' - 'A';
	for (const char *segment = shapes[glyph]; *segment; segment++)
		segments |= 1U << (*segment - 'a');
	return segments;
}

size_t segments_draw(const struct canvas *canvas, const uint8_t *glyphs, size_t count, bool squeeze,
		     uint8_t *digits)
{
	size_t length = 0;

	for (size_t i = 0; i < count; i++) {
		bool point = canvas->has_points &&
			     (glyphs[i] == '.' || glyphs[i] == ',' || glyphs[i] == ':');

		if (point && length > 0 && !(digits[length - 1] & POINT))
			digits[length - 1] |= POINT;
		else if (point)
			digits[length++] = POINT;
		else if (!squeeze || glyphs[i] != ':')
			digits[length++] = segments_of(glyphs[i]);
	}
	return length;
}
