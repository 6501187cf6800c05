/* SPDX-License-Identifier: MIT */
#include "ledc/visual/screen.h"

#include <limits.h>
#include <string.h>

#include "base/memory.h"
#include "ledc/visual/view.h"

#define UNLIT_GREY 0x3a3a3a
#define LETTER_GREY 0xc6c6c6
#define HUE_WEIGHT 2
#define NO_INK UINT32_MAX
/* The longest change of colour, and the longest character. */
#define CELL_BYTES sizeof("\033[38;2;255;255;255m●")

/* For each mark: unlit, then three levels for when colour cannot tell them. ASCII, then Unicode. */
static const char glyphs[][2][4][4] = {
	[MARK_BLANK] = { { " ", " ", " ", " " }, { " ", " ", " ", " " } },
	[MARK_LED] = { { ".", "o", "O", "@" }, { "·", "○", "◉", "●" } },
	[MARK_BAR] = { { " ", "-", "-", "=" }, { " ", "┄", "─", "━" } },
	[MARK_UPRIGHT] = { { " ", ":", "|", "|" }, { " ", "┆", "│", "┃" } },
	[MARK_THIN_BAR] = { { " ", "_", "_", "_" }, { " ", "_", "_", "_" } },
	[MARK_THIN_UPRIGHT] = { { " ", "|", "|", "|" }, { " ", "|", "|", "|" } },
	[MARK_POINT] = { { " ", ".", ".", "." }, { " ", ".", ".", "." } },
	[MARK_DOT] = { { " ", ".", "o", "o" }, { " ", "·", "•", "•" } },
};

void screen_put(struct screen *screen, unsigned x, unsigned y, struct cell cell)
{
	for (size_t count = screen->height * screen->width; count < (y + 1) * screen->width;)
		*APPEND(screen->cells, count) = (struct cell){ MARK_BLANK };
	screen->height = MAX(screen->height, y + 1);
	if (x < screen->width)
		screen->cells[y * screen->width + x] = cell;
}

void screen_put_text(struct screen *screen, unsigned x, unsigned y, const char *text)
{
	for (; *text; text++)
		screen_put(
			screen, x++, y,
			(struct cell){ MARK_LETTER, *text >= ' ' && *text <= '~' ? *text : '?' });
}

void screen_finish(struct screen *screen)
{
	free(screen->cells);
	screen->cells = NULL;
	screen->height = 0;
}

/*
 * xterm's cube has few dark colours, and the nearest to a dim orange is a red. So the hue counts
 * for more than the brightness here. What is lit never becomes black.
 */
static unsigned nearest_of_256(const unsigned rgb[3], unsigned largest)
{
	static const int steps[] = { 0, 95, 135, 175, 215, 255 };
	int least = INT_MAX;
	unsigned best = 0;

	if (rgb[0] == rgb[1] && rgb[1] == rgb[2] && largest < 243)
		return 232 + (MAX(largest, 3) - 3) / 10;
	for (unsigned cube = 1; cube < 6 * 6 * 6; cube++) {
		const int shown[3] = { steps[cube / 36], steps[cube / 6 % 6], steps[cube % 6] };
		int top = MAX(MAX(shown[0], shown[1]), shown[2]), cost = abs(top - (int)largest);

		for (unsigned i = 0; i < 3; i++)
			cost += HUE_WEIGHT *
				abs(255 * shown[i] / top - (int)(255 * rgb[i] / largest));
		if (cost < least) {
			least = cost;
			best = cube;
		}
	}
	return 16 + best;
}

static unsigned nearest_of_8(const unsigned rgb[3], unsigned largest)
{
	return (2 * rgb[0] > largest) | (2 * rgb[1] > largest) << 1 | (2 * rgb[2] > largest) << 2;
}

static char *put_ink(char *to, uint32_t ink, enum colors colors)
{
	const unsigned rgb[3] = { ink >> 16, ink >> 8 & 0xff, ink & 0xff };

	if (colors == COLORS_TRUE)
		return to + sprintf(to, "\033[38;2;%u;%u;%um", rgb[0], rgb[1], rgb[2]);
	if (colors == COLORS_256)
		return to +
		       sprintf(to, "\033[38;5;%um", nearest_of_256(rgb, view_color_value(ink)));
	return to + sprintf(to, "\033[3%um", nearest_of_8(rgb, view_color_value(ink)));
}

static uint32_t ink_of(struct cell cell, enum colors colors)
{
	if (cell.mark == MARK_LETTER)
		return LETTER_GREY;
	if (cell.value == 0)
		return colors == COLORS_8 ? LETTER_GREY : UNLIT_GREY;
	return view_color_lift(cell.value);
}

/* An unlit segment is a space, since a faint one could not be told from a dimly lit one. */
static const char *glyph_of(struct cell cell, struct style style)
{
	unsigned level = (view_color_value(cell.value) + 84) / 85;
	/* The 256 colours have no dark shade of most hues, so there a dim LED keeps its symbol. */
	bool shaded = style.colors == COLORS_TRUE ||
		      (style.colors == COLORS_256 && (level > 1 || cell.mark != MARK_LED));

	return glyphs[cell.mark][style.unicode][level > 0 && shaded ? 3 : level];
}

static bool is_space(struct cell cell, struct style style)
{
	return cell.mark != MARK_LETTER && *glyph_of(cell, style) == ' ';
}

/* In colour, the picture has its own black background, so that it suits a white terminal too. */
static char *put_line(char *to, const struct cell *cells, unsigned count, struct style style)
{
	bool colored = style.colors != COLORS_NONE;
	uint32_t ink = NO_INK;

	while (!colored && count > 0 && is_space(cells[count - 1], style))
		count--;
	if (colored)
		to = stpcpy(to, style.colors == COLORS_8 ? "\033[40m" : "\033[48;5;16m");
	FOREACH(cell, cells, count) {
		if (colored && !is_space(*cell, style) && ink_of(*cell, style.colors) != ink) {
			ink = ink_of(*cell, style.colors);
			to = put_ink(to, ink, style.colors);
		}
		if (cell->mark == MARK_LETTER)
			*to++ = (char)cell->value;
		else
			to = stpcpy(to, glyph_of(*cell, style));
	}
	return stpcpy(to, colored ? "\033[0m\n" : "\n");
}

static unsigned used_width(const struct screen *screen)
{
	unsigned width = 0;

	for (unsigned i = 0; i < screen->width * screen->height; i++)
		if (screen->cells[i].mark != MARK_BLANK)
			width = MAX(width, i % screen->width + 1);
	return width;
}

char *screen_to_text(const struct screen *screen, struct style style)
{
	char *text = xcalloc((screen->width + 1) * screen->height + 1, CELL_BYTES), *end = text;
	unsigned width = used_width(screen);

	for (unsigned y = 0; y < screen->height; y++)
		end = put_line(end, &screen->cells[y * screen->width], width, style);
	return text;
}
