/* SPDX-License-Identifier: MIT */
/*
 * Think of the text as written on a loop of tape, followed by a gap as wide as the light. The light
 * is a window onto the tape. Aligning and scrolling only choose where that window is.
 */
#include <math.h>
#include <string.h>

#include "effects/text/internal.h"

#define DOTS_A_SECOND 12
#define DIGITS_A_SECOND 3

static unsigned largest_scale(const struct banner_style *style, const struct canvas *canvas)
{
	return MAX(canvas->height / (style->font == FONT_CHOICE_SMALL ? FONT_SMALL : FONT_LARGE),
		   1);
}

bool banner_suits(const struct canvas *canvas)
{
	return canvas->shape == SHAPE_DIGITS ||
	       (canvas->shape == SHAPE_MATRIX && canvas->height >= FONT_SMALL);
}

int banner_check(struct banner_style *style, const struct canvas *canvas, const char *effect,
		 struct error *error)
{
	bool large = style->font == FONT_CHOICE_LARGE, matrix = canvas->shape == SHAPE_MATRIX;
	unsigned rows = large ? FONT_LARGE : FONT_SMALL;

	if (!matrix && canvas->shape != SHAPE_DIGITS)
		return error_set(error, -EINVAL,
				 "%s needs a matrix or digits, and this light's shape is %s",
				 effect, shape_names[canvas->shape]);
	if (matrix && canvas->height < rows)
		return error_set(error, -EINVAL, "%s needs %u rows or more, and this matrix has %u",
				 large ? "the large font" : effect, rows, canvas->height);
	if (style->speed == 0)
		style->speed =
			matrix ? DOTS_A_SECOND * largest_scale(style, canvas) : DIGITS_A_SECOND;
	return 0;
}

static size_t text_width(const struct banner *banner)
{
	return banner->n_cells * banner->scale;
}

static size_t tape_length(const struct banner *banner, const struct canvas *canvas)
{
	return text_width(banner) + canvas->width;
}

static uint8_t tape_at(const struct banner *banner, const struct canvas *canvas, size_t position)
{
	position %= tape_length(banner, canvas);
	return position < text_width(banner) ? banner->cells[position / banner->scale] : 0;
}

/* Draws in one font, as large as fits. If no size does, it is left at the largest. */
static bool fit_font(struct banner *banner, unsigned font, unsigned largest,
		     const struct canvas *canvas, const uint8_t *glyphs, size_t count)
{
	size_t scale;

	banner->font = font;
	banner->n_cells = font_draw(font, glyphs, count, banner->cells);
	scale = canvas->width / MAX(banner->n_cells, 1);
	banner->scale = scale > 0 ? MIN(scale, largest) : largest;
	return scale > 0;
}

/* Small text that stands still is easier to read than large text that scrolls. */
static void lay_out_matrix(struct banner *banner, const struct banner_style *style,
			   const struct canvas *canvas, const uint8_t *glyphs, size_t count)
{
	bool small = style->font == FONT_CHOICE_SMALL || canvas->height < FONT_LARGE;
	unsigned font = small ? FONT_SMALL : FONT_LARGE, largest = largest_scale(style, canvas);

	if (fit_font(banner, font, largest, canvas, glyphs, count) || small ||
	    style->font == FONT_CHOICE_LARGE)
		return;
	if (!fit_font(banner, FONT_SMALL, 1, canvas, glyphs, count))
		fit_font(banner, font, largest, canvas, glyphs, count);
}

static unsigned margin(unsigned align, const struct canvas *canvas, unsigned spare)
{
	if (align == ALIGN_AUTO)
		align = canvas->shape == SHAPE_DIGITS ? ALIGN_LEFT : ALIGN_CENTER;
	return align == ALIGN_LEFT ? 0 : align == ALIGN_RIGHT ? spare : spare / 2;
}

/* Tries each place. The marks that are wired count first, and then the alignment. */
static bool fit_digits(struct segment_line *line, unsigned align, const struct canvas *canvas,
		       const uint8_t *glyphs, size_t count)
{
	size_t best = 0, least = SIZE_MAX;

	for (line->left = 0; line->left <= canvas->width && least > 0; line->left++) {
		size_t cost, wanted;

		segments_draw(line, canvas, glyphs, count);
		if (line->left + line->length > canvas->width || line->damaged)
			continue;
		wanted = margin(align, canvas, canvas->width - (unsigned)line->length);
		cost = (size_t)line->makeshifts * (canvas->width + 1) + MAX(wanted, line->left) -
		       MIN(wanted, line->left);
		if (cost < least) {
			least = cost;
			best = line->left;
		}
	}
	line->left = least == SIZE_MAX ? SEGMENTS_SCROLLING : best;
	return least != SIZE_MAX;
}

/* Returns whether the text stands still. */
static bool lay_out_digits(struct banner *banner, unsigned align, const struct canvas *canvas,
			   const uint8_t *glyphs, size_t count)
{
	struct segment_line line = { banner->cells };
	bool fits = fit_digits(&line, align, canvas, glyphs, count);

	if (!fits) {
		line.squeeze = true;
		fits = line.squeeze = fit_digits(&line, align, canvas, glyphs, count);
	}
	segments_draw(&line, canvas, glyphs, count);
	banner->n_cells = line.length;
	banner->colons = line.colons;
	banner->left = fits ? (unsigned)line.left : 0;
	return fits;
}

void banner_lay_out(struct banner *banner, const struct banner_style *style,
		    const struct canvas *canvas, const uint8_t *glyphs, size_t count)
{
	bool fits;

	*banner = (struct banner){ .cells = banner->cells, .scale = 1 };
	if (canvas->shape == SHAPE_DIGITS) {
		fits = lay_out_digits(banner, style->align, canvas, glyphs, count);
	} else {
		lay_out_matrix(banner, style, canvas, glyphs, count);
		fits = text_width(banner) <= canvas->width;
		if (fits)
			banner->left =
				margin(style->align, canvas, canvas->width - text_width(banner));
	}

	banner->blank = !banner->colons;
	for (size_t i = 0; i < banner->n_cells; i++)
		banner->blank &= banner->cells[i] == 0;
	if (!fits && !banner->blank && !color_equal(style->color, style->color2))
		banner->step = (usec_t)llround(SEC / style->speed);
}

bool banner_equal(const struct banner *a, const struct banner *b)
{
	return a->colons == b->colons && a->n_cells == b->n_cells &&
	       memcmp(a->cells, b->cells, a->n_cells) == 0;
}

usec_t banner_period(const struct banner *banner, const struct canvas *canvas)
{
	return banner->step * tape_length(banner, canvas);
}

static void draw_column(const struct banner *banner, const struct canvas *canvas, uint8_t dots,
			struct color color, struct color *top)
{
	unsigned y = (canvas->height - banner->font * banner->scale) / 2;

	for (; dots; dots >>= 1, y += banner->scale)
		for (unsigned i = 0; (dots & 1) && i < banner->scale; i++)
			top[(y + i) * canvas->width] = color;
}

static void draw_digit(uint8_t segments, struct color color, struct color *pixel)
{
	for (; segments; segments >>= 1, pixel++)
		if (segments & 1)
			*pixel = color;
}

/* A move changes nothing while all in view is alike, as in a long gap. */
static size_t moves_to_change(const struct banner *banner, const struct canvas *canvas,
			      size_t window)
{
	size_t alike = 1;

	while (tape_at(banner, canvas, window + alike) == tape_at(banner, canvas, window))
		alike++;
	return alike > canvas->width ? alike - canvas->width + 1 : 1;
}

usec_t banner_draw(const struct banner *banner, const struct banner_style *style,
		   const struct canvas *canvas, usec_t elapsed, struct color *pixels)
{
	size_t length = tape_length(banner, canvas), window = length - banner->left;
	usec_t moves = banner->step > 0 ? elapsed / banner->step : 0;

	/* Scrolling starts with the first cell in view, at the right. */
	if (banner->step > 0)
		window = text_width(banner) + 1 + (size_t)(moves % length);

	fill(canvas, style->color2, pixels);
	for (unsigned x = 0; x < canvas->width; x++) {
		uint8_t cell = tape_at(banner, canvas, window + x);

		if (canvas->shape != SHAPE_DIGITS)
			draw_column(banner, canvas, cell, style->color, pixels + x);
		else if (banner->step == 0 || canvas_has_segments(canvas, x, cell))
			draw_digit(cell, style->color, pixels + x * DIGIT_PIXELS);
	}
	for (unsigned i = 0; i < canvas_count_colons(canvas); i++)
		if (banner->colons >> i & 1)
			pixels[canvas->width * DIGIT_PIXELS + i] = style->color;

	if (banner->step == 0)
		return NEVER;
	return (moves + moves_to_change(banner, canvas, window)) * banner->step;
}
