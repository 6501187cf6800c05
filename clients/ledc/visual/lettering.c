/* SPDX-License-Identifier: MIT */
/*
 * This is the large font of the matrices, except for the letters with a tail. A matrix has no rows
 * below the line, so there a g is squeezed until it looks like an s.
 */
#include "ledc/visual/lettering.h"

#include <string.h>

#include "base/memory.h"
#include "effects/text/internal.h"

#define TAILED "gjpqy,"
#define TAILED_PITCH 5

/* clang-format off */
static const char tailed[LETTERING_HEIGHT][sizeof(TAILED) * TAILED_PITCH] = {
	".... .#   .... .... .... ..",
	".... ..   .... .... .... ..",
	".### .#   ###. .### #..# ..",
	"#..# .#   #..# #..# #..# ..",
	"#..# .#   #..# #..# #..# ..",
	"#..# .#   #..# #..# #..# ..",
	".### .#   ###. .### .### .#",
	"...# .#   #... ...# ...# .#",
	"###. #.   #... ...# ###. #.",
};
/* clang-format on */

static void add_glyph(struct lettering *line, uint8_t glyph)
{
	const char *found = strchr(TAILED, glyph);
	size_t left = found ? (size_t)(found - TAILED) * TAILED_PITCH : 0;
	uint8_t plain[FONT_ADVANCE];
	size_t width =
		found ? strcspn(tailed[0] + left, " ") : font_draw(FONT_LARGE, &glyph, 1, plain);

	if (line->width + 1 + width > LETTERING_MAX_WIDTH)
		return;
	if (line->width > 0)
		line->columns[line->width++] = 0;
	for (size_t x = 0; x < width; x++) {
		uint16_t column = found ? 0 : plain[x];

		for (unsigned y = 0; found && y < LETTERING_HEIGHT; y++)
			column |= (tailed[y][left + x] == '#') << y;
		line->columns[line->width++] = column;
	}
}

const char *lettering_draw(struct lettering *line, const char *text, unsigned max_width)
{
	line->width = 0;
	while (*text) {
		size_t spaces = strspn(text, " "), length = spaces + strcspn(text + spaces, " ");
		CLEANUP(freep) char *word = xstrndup(text, length);
		CLEANUP(freep) uint8_t *glyphs = NEW(uint8_t, GLYPHS_SIZE(length));
		size_t count = glyphs_from_text(word, glyphs);
		unsigned before = line->width;

		for (size_t i = 0; i < count; i++)
			add_glyph(line, glyphs[i]);
		if (line->width > max_width && before > 0) {
			line->width = before;
			return text + spaces;
		}
		text += length;
	}
	return text;
}
