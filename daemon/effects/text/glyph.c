/* SPDX-License-Identifier: MIT */
/* Replaces each Unicode character with the nearest glyphs that the fonts have. */
#include <assert.h>
#include <string.h>
#include <uchar.h>

#include "base/utf8.h"
#include "effects/text/internal.h"

#define LATIN_FIRST 0xc0
#define ADDITIONAL_FIRST 0x1e00

/* The base letter of each character, or '.' where it has none. */
/* clang-format off */
static const char latin[] =
	"AAAAAA.CEEEEIIIIDNOOOOO.OUUUUY..aaaaaa.ceeeeiiiidnooooo.ouuuuy.y" /* U+00C0 */
	"AaAaAaCcCcCcCcDdDdEeEeEeEeEeGgGgGgGgHhHhIiIiIiIiIi..JjKkkLlLlLlL" /* U+0100 */
	"lLlNnNnNnnNnOoOoOo..RrRrRrSsSsSsSsTtTtTtUuUuUuUuUuUuWwYyYZzZzZzs" /* U+0140 */
	"bBBb...Cc.DDd....FfG...IKkl..NnOOo..Pp.....tTtTUu.VYyZz........." /* U+0180 */
	".............AaIiOoUuUuUuUuUu.AaAa..GgGgKkOoOo..j...Gg..NnAa..Oo" /* U+01C0 */
	"AaAaEeEeIiIiOoOoRrRrUuUuSsTt..HhNd..ZzAaEeOoOoOoOoYylnt...ACcLTs" /* U+0200 */
	"z..BU.EeJj.qRrYy"; /* U+0240 */
static const char additional[] =
	"AaBbBbBbCcDdDdDdDdDdEeEeEeEeEeFfGgHhHhHhHhHhIiIiKkKkKkLlLlLlLlMm" /* U+1E00 */
	"MmMmNnNnNnNnOoOoOoOoPpPpRrRrRrRrSsSsSsSsSsTtTtTtTtUuUuUuUuUuVvVv" /* U+1E40 */
	"WwWwWwWwWwXxXxYyZzZzZzhtwya.....AaAaAaAaAaAaAaAaAaAaAaAaEeEeEeEe" /* U+1E80 */
	"EeEeEeEeIiIiOoOoOoOoOoOoOoOoOoOoOoOoUuUuUuUuUuUuUuYyYyYyYy....Yy"; /* U+1EC0 */

/* From GLYPH_EURO on, in the order of the fonts. */
static const char16_t drawn[] =
	u"€£·БГДЖЗИЙЛПУФЦЧШЩЪЫЬЭЮЯЁЄЇҐЎЂЉЊЋЏбвгджзийклмнптфцчшщъыьэюяёєїґўђљњћџ";
static_assert(ARRAY_SIZE(drawn) - 1 == GLYPH_END - GLYPH_EURO, "each has a code");

/* Characters that are shown as others. */
static const struct {
	const char16_t *characters;
	const char16_t *forms; /* one for each, or one for them all */
} substitutes[] = {
	/* Cyrillic letters that look like Latin ones, and those that lose an accent. */
	{ u"АВЕКМНОРСТХЅІЈаеорсухѕіјЀЃЌЍѐѓќѝ", u"ABEKMHOPCTXSIJaeopcyxsijEГKИeгки" },
	{ u"\t\n\v\f\r\u00a0\u2028\u2029\u202f\u205f\u3000", u" " },
	{ u"\u02d7\u2010\u2011\u2012\u2013\u2014\u2015\u2043\u2212\u2796\ufe58\ufe63", u"-" },
	{ u"\u00b4\u02b9\u02bc\u2018\u2019\u201a\u201b\u2032\u2039\u203a", u"'" },
	{ u"\u00ab\u00bb\u02ba\u201c\u201d\u201e\u201f\u2033", u"\"" },
	{ u"\u00ba\u02da\u1d52\u2218", u"°" },
	{ u"\u2022\u2027\u2219\u22c5\u30fb", u"·" },
	{ u"\u02d0\u02f8\u2236\ua789\ufe55", u":" },
	{ u"\u00f7\u2044\u2215", u"/" },
	{ u"\u02dc\u2053\u223c\u2248\u301c", u"~" },
	{ u"\u066b\u2024\u3002\ufe52", u"." },
	{ u"\u060c\u066c\u3001\ufe50", u"," },
	{ u"\u066a\ufe6a", u"%" },
	{ u"\u2795\ufe62", u"+" },
	{ u"\u00d7\u2715", u"x" },
	{ u"\u00b5\u03bc", u"u" }, /* micro */
	{ u"\u00a1\u00bf\u00aa\u212a\u2217\uffe1", u"!?aK*£" },
};

/* None is longer than GLYPHS_SIZE() of its character. */
static const struct {
	char16_t character;
	char glyphs[6];
} spelled_out[] = {
	{ u'Æ', "AE" },  { u'æ', "ae" },  { u'Þ', "Th" },  { u'þ', "th" },  { u'ß', "ss" },
	{ u'Ĳ', "IJ" },  { u'ĳ', "ij" },  { u'Œ', "OE" },  { u'œ', "oe" },  { u'ﬀ', "ff" },
	{ u'ﬁ', "fi" },  { u'ﬂ', "fl" },  { u'…', "..." }, { u'±', "+/-" }, { u'≤', "<=" },
	{ u'≥', ">=" },  { u'→', "->" },  { u'©', "(C)" }, { u'®', "(R)" }, { u'™', "TM" },
	{ u'№', "No" },  { u'¼', "1/4" }, { u'½', "1/2" }, { u'¾', "3/4" }, { u'⅓', "1/3" },
	{ u'⅔', "2/3" }, { u'⅛', "1/8" }, { u'⅜', "3/8" }, { u'⅝', "5/8" }, { u'⅞', "7/8" },
	{ u'℃', "\177C" }, { u'℉', "\177F" },
};

static const char16_t raised[] = u"⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", lowered[] = u"₀₁₂₃₄₅₆₇₈₉₊₋";
static const char raised_or_lowered[] = "0123456789+-";
/* clang-format on */

/* Its index, or -1. */
static int find(const char16_t *characters, uint32_t character)
{
	for (int i = 0; characters[i]; i++)
		if (characters[i] == character)
			return i;
	return -1;
}

/* Combining marks, and what only guides a typesetter. */
static bool takes_no_room(uint32_t character)
{
	static const uint16_t ranges[][2] = {
		{ 0x00ad, 0x00ad }, { 0x0300, 0x036f }, { 0x1ab0, 0x1aff }, { 0x1dc0, 0x1dff },
		{ 0x200b, 0x200f }, { 0x20d0, 0x20ff }, { 0xfe00, 0xfe0f }, { 0xfe20, 0xfe2f },
		{ 0xfeff, 0xfeff }, { 0x061c, 0x061c }, { 0x202a, 0x202e }, { 0x2060, 0x2061 },
		{ 0x2066, 0x2069 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(ranges); i++)
		if (character >= ranges[i][0] && character <= ranges[i][1])
			return true;
	return false;
}

static uint32_t plain_form(uint32_t character)
{
	/* Arabic, Persian, Devanagari, Bengali and Thai. */
	static const char16_t zeros[] = { 0x660, 0x6f0, 0x966, 0x9e6, 0xe50 };

	if (character >= 0x2000 && character <= 0x200a)
		return ' ';
	if (character >= 0xff01 && character <= 0xff5e) /* full width */
		return character - 0xff01 + '!';
	for (size_t i = 0; i < ARRAY_SIZE(zeros); i++)
		if (character - zeros[i] < 10)
			return character - zeros[i] + '0';
	for (size_t i = 0; i < ARRAY_SIZE(substitutes); i++) {
		int index = find(substitutes[i].characters, character);

		if (index >= 0)
			return substitutes[i].forms[substitutes[i].forms[1] ? index : 0];
	}
	return character;
}

static uint8_t nearest_glyph(uint32_t character)
{
	int index = find(drawn, character);
	char letter = '.';

	if (character >= ' ' && character <= '~')
		return (uint8_t)character;
	if (character == u'°')
		return GLYPH_DEGREE;
	if (index >= 0)
		return (uint8_t)(GLYPH_EURO + index);
	if (character - LATIN_FIRST < sizeof(latin) - 1)
		letter = latin[character - LATIN_FIRST];
	else if (character - ADDITIONAL_FIRST < sizeof(additional) - 1)
		letter = additional[character - ADDITIONAL_FIRST];
	return letter == '.' ? GLYPH_PLACEHOLDER : (uint8_t)letter;
}

/* Writes the character's glyphs, and returns their end. 10² must not be 102, nor 1½ be 11/2. */
static uint8_t *spell(uint32_t character, uint32_t previous, bool after_numeral, uint8_t *glyphs)
{
	const char16_t *small = find(raised, character) >= 0 ? raised : lowered;
	int index = find(small, character);

	if (index >= 0) {
		if (after_numeral && find(small, previous) < 0)
			*glyphs++ = small == raised ? '^' : '_';
		*glyphs = (uint8_t)raised_or_lowered[index];
		return glyphs + 1;
	}
	for (size_t i = 0; i < ARRAY_SIZE(spelled_out); i++) {
		const char *form = spelled_out[i].glyphs;

		if (character != spelled_out[i].character)
			continue;
		if (after_numeral && glyph_is_numeral((uint8_t)*form))
			*glyphs++ = ' ';
		return mempcpy(glyphs, form, strlen(form));
	}
	*glyphs = nearest_glyph(plain_form(character));
	return glyphs + 1;
}

size_t glyphs_from_text(const char *text, uint8_t *glyphs)
{
	const char *stop = text + strlen(text);
	uint32_t previous = 0;
	uint8_t *end = glyphs;

	/* A command's output ends with a line break, and so does a file. */
	while (stop > text && (stop[-1] == '\n' || stop[-1] == '\r'))
		stop--;
	while (text < stop) {
		uint32_t character = utf8_next(&text);

		if (character >= ' ' && character <= '~')
			*end++ = (uint8_t)character;
		else if (takes_no_room(character))
			continue;
		else
			end = spell(character, previous, end > glyphs && glyph_is_numeral(end[-1]),
				    end);
		previous = character;
	}
	return (size_t)(end - glyphs);
}
