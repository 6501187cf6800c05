/* SPDX-License-Identifier: MIT */
/* Maps pixels from the order of their wiring to the canvas. */
#include "config/internal.h"

#include <string.h>

#include "base/name.h"
#include "base/words.h"
#include "values/quantity.h"

enum {
	FLIP_HORIZONTAL = 1,
	FLIP_VERTICAL = 2,
};

static const char *const quarter_turns[] = { "0", "90", "180", "270", NULL };
static const char *const flips[] = { "none", "horizontal", "vertical", "both", NULL };

#define FIELD(name) offsetof(struct layout, name)

const struct setting layout_settings[] = {
	{ "shape", SETTING_CHOICE, FIELD(shape), .choices = shape_names },
	{ "width", SETTING_WHOLE, FIELD(width), .min = 1, .max = LIMIT_PIXELS },
	{ "height", SETTING_WHOLE, FIELD(height), .min = 1, .max = LIMIT_PIXELS },
	{ "serpentine", SETTING_SWITCH, FIELD(serpentine) },
	{ "rotate", SETTING_CHOICE, FIELD(rotate), .choices = quarter_turns },
	{ "flip", SETTING_CHOICE, FIELD(flip), .choices = flips },
	{ "segments", SETTING_TEXT, FIELD(segments), "a b c d e f g" },
	{ "colon-after", SETTING_TEXT, FIELD(colon_after) },
	{ 0 },
};

static enum shape default_shape(const struct args *args, unsigned n_wired)
{
	if (args_get(args, "segments") || args_get(args, "colon"))
		return SHAPE_DIGITS;
	if (args_get(args, "width") || args_get(args, "height"))
		return SHAPE_MATRIX;
	return n_wired == 1 ? SHAPE_SINGLE : SHAPE_STRIP;
}

static int check_keys_suit_shape(enum shape shape, const struct args *args, struct error *error)
{
	static const struct {
		char key[12];
		enum shape shape;
	} owners[] = {
		{ "serpentine", SHAPE_MATRIX }, { "rotate", SHAPE_MATRIX },
		{ "flip", SHAPE_MATRIX },	{ "segments", SHAPE_DIGITS },
		{ "colon", SHAPE_DIGITS },	{ "colon-after", SHAPE_DIGITS },
	};

	for (size_t i = 0; i < ARRAY_SIZE(owners); i++)
		if (owners[i].shape != shape && args_get(args, owners[i].key))
			return error_set_key(error, owners[i].key,
					     "'%s' is for shape = %s, and this light's shape is %s",
					     owners[i].key, shape_names[owners[i].shape],
					     shape_names[shape]);
	return 0;
}

static int fit_matrix(struct layout *layout, unsigned n_wired, struct canvas *canvas,
		      struct error *error)
{
	const char *key = layout->width > 0 ? "width" : "height";
	unsigned side = layout->width > 0 ? layout->width : layout->height;

	if (side == 0)
		return error_set_key(error, "shape", "a matrix needs 'width' or 'height'");
	if (layout->width > 0 && layout->height > 0 && layout->width * layout->height != n_wired)
		return error_set_key(
			error, key, "width %u by height %u is %u pixels, but the outputs make %u",
			layout->width, layout->height, layout->width * layout->height, n_wired);
	if (n_wired % side != 0)
		return error_set_key(error, key,
				     "%u pixels do not fill a matrix of %s %u; write - for a gap",
				     n_wired, key, side);

	if (layout->width == 0)
		layout->width = n_wired / side;
	layout->height = n_wired / layout->width;
	canvas->width = layout->rotate % 2 ? layout->height : layout->width;
	canvas->height = n_wired / canvas->width;
	return 0;
}

static int add_segment(struct layout *layout, const char *word, struct error *error)
{
	static const char names[DIGIT_PIXELS][3] = { "a", "b", "c", "d", "e", "f", "g", "dp" };
	int segment = DIGIT_PIXELS - 1;

	while (segment > NO_PIXEL && !name_equal(word, names[segment]))
		segment--;
	if (segment == NO_PIXEL && strcmp(word, "-") != 0)
		return error_set_key(error, "segments",
				     "unknown segment '%s'; choose from a b c d e f g dp -", word);
	if (segment != NO_PIXEL && memchr(layout->order, segment, layout->n_order))
		return error_set_key(error, "segments", "segment '%s' is listed twice", word);
	if (layout->n_order == LAYOUT_MAX_SEGMENTS)
		return error_set_key(error, "segments", "over the limit of %d outputs in a digit",
				     LAYOUT_MAX_SEGMENTS);
	layout->order[layout->n_order++] = (int8_t)segment;
	return 0;
}

static int fit_colons(const char *places, struct canvas *canvas, struct error *error)
{
	unsigned most = MIN(canvas->width, MARKED_DIGITS);
	struct word word;
	uint64_t place;

	while (word_next(&places, &word)) {
		if (parse_whole(word.text, &place, error) < 0 || place > most ||
		    canvas->colons >> place) {
			error_format(error, "colon-after",
				     "colon-after: '%s' does not fit: give the number of digits "
				     "to the left of each colon, rising, from 0 to %u",
				     word.text, most);
			return error_in_word(error, -EINVAL, word.text);
		}
		canvas->colons |= UINT64_C(1) << place;
		canvas->n_pixels++;
	}
	if (!canvas->colons)
		return error_set_key(error, "colon-after", "colon-after: the list is empty");
	return 0;
}

static int fit_digits(struct layout *layout, unsigned n_wired, bool colon, struct canvas *canvas,
		      struct error *error)
{
	const char *rest = layout->segments;
	struct word word;

	while (word_next(&rest, &word))
		if (add_segment(layout, word.text, error) < 0)
			return error_in_word(error, -EINVAL, word.text);
	if (layout->n_order == 0)
		return error_set_key(error, "segments", "segments: the list is empty");
	if (n_wired % layout->n_order != 0)
		return error_set_key(error, "outputs",
				     "%u segments do not make whole digits of %u (%s)", n_wired,
				     layout->n_order, layout->segments);
	canvas->width = n_wired / layout->n_order;
	canvas->n_pixels = canvas->width * DIGIT_PIXELS;
	if (layout->colon_after && !colon)
		return error_set_key(error, "colon-after",
				     "'colon-after' needs 'colon', the outputs of the colons");
	if (layout->colon_after)
		return fit_colons(layout->colon_after, canvas, error);
	canvas->n_pixels += colon;
	return 0;
}

/* Only a matrix needs its size given, but any light may state the one that it has. */
static int check_size(const char *key, unsigned given, unsigned actual, enum shape shape,
		      struct error *error)
{
	if (given == 0 || given == actual)
		return 0;
	return error_set_key(error, key, "%s is %u, but with shape = %s the outputs make it %u",
			     key, given, shape_names[shape], actual);
}

int layout_fit(struct layout *layout, const struct args *args, unsigned n_wired,
	       struct canvas *canvas, struct error *error)
{
	enum shape shape = args_get(args, "shape") ? layout->shape : default_shape(args, n_wired);
	int r = check_keys_suit_shape(shape, args, error);

	if (r < 0)
		return r;
	layout->shape = shape;
	*canvas = (struct canvas){ shape, .width = n_wired, .height = 1, .n_pixels = n_wired };
	if (shape == SHAPE_MATRIX)
		return fit_matrix(layout, n_wired, canvas, error);
	if (shape == SHAPE_SINGLE && n_wired > 1)
		return error_set_key(error, "shape",
				     "a single light has one pixel, but the outputs make %u",
				     n_wired);

	if (shape == SHAPE_DIGITS)
		r = fit_digits(layout, n_wired, args_get(args, "colon"), canvas, error);
	if (r == 0)
		r = check_size("width", layout->width, canvas->width, shape, error);
	return r < 0 ? r : check_size("height", layout->height, 1, shape, error);
}

static unsigned place_in_matrix(const struct layout *layout, unsigned wired)
{
	unsigned width = layout->width, height = layout->height;
	unsigned x = wired % width, y = wired / width;

	if (layout->serpentine && y % 2)
		x = width - 1 - x;
	for (unsigned turn = 0; turn < layout->rotate; turn++) {
		unsigned old_x = x, old_width = width;

		x = height - 1 - y;
		y = old_x;
		width = height;
		height = old_width;
	}
	if (layout->flip & FLIP_HORIZONTAL)
		x = width - 1 - x;
	if (layout->flip & FLIP_VERTICAL)
		y = height - 1 - y;
	return y * width + x;
}

int layout_place(const struct layout *layout, unsigned wired)
{
	if (layout->shape == SHAPE_MATRIX)
		return (int)place_in_matrix(layout, wired);
	if (layout->shape != SHAPE_DIGITS)
		return (int)wired;
	if (layout->order[wired % layout->n_order] == NO_PIXEL)
		return NO_PIXEL;
	return (int)(wired / layout->n_order * DIGIT_PIXELS) +
	       layout->order[wired % layout->n_order];
}

int layout_place_colon(const struct canvas *canvas, size_t n, size_t count)
{
	return (int)(canvas->width * DIGIT_PIXELS + n * canvas_count_colons(canvas) / count);
}

void layout_find_segments(struct light_config *light)
{
	struct canvas *canvas = &light->canvas;
	uint8_t wired[LIMIT_PIXELS / DIGIT_PIXELS], anywhere = 0;

	if (canvas->shape != SHAPE_DIGITS)
		return;
	memset(wired, 0, sizeof(wired));
	for (size_t i = 0; i < light->n_maps; i++)
		wired[light->maps[i].pixel / DIGIT_PIXELS] |=
			1U << light->maps[i].pixel % DIGIT_PIXELS;
	for (unsigned digit = 0; digit < canvas->width; digit++) {
		anywhere |= wired[digit];
		canvas->missing_points |= (uint64_t) !(wired[digit] & DIGIT_POINT)
					  << MIN(digit, MARKED_DIGITS);
	}
	canvas->has_points = anywhere & DIGIT_POINT;
	for (unsigned digit = 0; digit < MIN(canvas->width, PARTIAL_DIGITS); digit++)
		canvas->missing_segments[digit] = anywhere & ~wired[digit] & ~DIGIT_POINT;
}
