/* SPDX-License-Identifier: MIT */
#include "effects/glyph.h"

#include <string.h>

#include "base/utf8.h"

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
/* clang-format on */

static const struct {
	uint16_t character;
	char letters[2];
} ligatures[] = {
	{ 0xc6, { 'A', 'E' } },	 { 0xde, { 'T', 'h' } },  { 0xdf, { 's', 's' } },
	{ 0xe6, { 'a', 'e' } },	 { 0xfe, { 't', 'h' } },  { 0x132, { 'I', 'J' } },
	{ 0x133, { 'i', 'j' } }, { 0x152, { 'O', 'E' } }, { 0x153, { 'o', 'e' } },
};

/* Combining marks, and what only guides a typesetter. */
static bool takes_no_room(uint32_t character)
{
	static const uint16_t ranges[][2] = {
		{ 0x00ad, 0x00ad }, { 0x0300, 0x036f }, { 0x1ab0, 0x1aff },
		{ 0x1dc0, 0x1dff }, { 0x200b, 0x200f }, { 0x20d0, 0x20ff },
		{ 0xfe00, 0xfe0f }, { 0xfe20, 0xfe2f }, { 0xfeff, 0xfeff },
	};

	for (size_t i = 0; i < ARRAY_SIZE(ranges); i++)
		if (character >= ranges[i][0] && character <= ranges[i][1])
			return true;
	return false;
}

static uint8_t nearest_glyph(uint32_t character)
{
	char letter = '.';

	if (character >= ' ' && character <= '~')
		return (uint8_t)character;
	if ((character >= '\t' && character <= '\r') || character == 0xa0 || character == 0x202f)
		return ' ';
	if (character == 0xb0)
		return GLYPH_DEGREE;
	if (character - LATIN_FIRST < sizeof(latin) - 1)
		letter = latin[character - LATIN_FIRST];
	else if (character - ADDITIONAL_FIRST < sizeof(additional) - 1)
		letter = additional[character - ADDITIONAL_FIRST];
	return letter == '.' ? GLYPH_PLACEHOLDER : (uint8_t)letter;
}

static size_t spell(uint32_t character, uint8_t *glyphs)
{
	if (takes_no_room(character))
		return 0;
	for (size_t i = 0; i < ARRAY_SIZE(ligatures); i++) {
		if (character == ligatures[i].character) {
			memcpy(glyphs, ligatures[i].letters, 2);
			return 2;
		}
	}
	*glyphs = nearest_glyph(character);
	return 1;
}

size_t glyphs_from_text(const char *text, uint8_t *glyphs)
{
	size_t count = 0;

	while (*text)
		count += spell(utf8_next(&text), glyphs + count);
	return count;
}
