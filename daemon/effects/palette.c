/* SPDX-License-Identifier: MIT */
/* The option `palette`: a list of colours, such as "green yellow red". */
#include <stdio.h>
#include <string.h>

#include "base/name.h"
#include "base/words.h"
#include "effects/internal.h"

#define MOST_COLORS 32

static int read_colors(struct palette *palette, const char *text, struct error *error)
{
	while (*(text += strspn(text, "," BLANKS))) {
		CLEANUP(freep) char *word = xstrndup(text, color_span(text));

		if (palette->count == MOST_COLORS)
			return error_set(error, -E2BIG, "over the limit of %d colours",
					 MOST_COLORS);
		if (parse_color_or_transparent(word, &palette->colors[palette->count++], error) < 0)
			return -EINVAL;
		text += strlen(word);
	}
	if (palette->count == 0)
		return error_set(error, -EINVAL, "expected colours, such as 'green yellow red'");
	return 0;
}

int palette_init(struct palette *palette, struct plan *plan, const struct color *fallback,
		 unsigned n_fallback, struct error *error)
{
	char *text;
	int r;

	palette->colors = PLAN_NEW(plan, struct color, palette->text ? MOST_COLORS : n_fallback);
	if (!palette->text) {
		memcpy(palette->colors, fallback, n_fallback * sizeof(*fallback));
		palette->count = n_fallback;
		return 0;
	}
	r = read_colors(palette, palette->text, error);
	if (r < 0)
		return error_wrap_key(error, r, "palette");

	palette->text = text = PLAN_NEW(plan, char, palette->count * sizeof(" transparent"));
	FOREACH(color, palette->colors, palette->count) {
		text = stpcpy(text, color == palette->colors ? "" : " ");
		text += color->clear ? sprintf(text, "transparent")
				     : sprintf(text, "#%06x", color_to_rgb24(*color));
	}
	return 0;
}

struct color palette_peak(const struct palette *palette)
{
	struct color peak = COLOR_BLACK;

	FOREACH(color, palette->colors, palette->count)
		peak = color_max(peak, *color);
	return peak;
}

bool palette_is_only(const struct palette *palette, struct color only)
{
	FOREACH(color, palette->colors, palette->count)
		if (!color_equal(*color, only))
			return false;
	return true;
}

bool palette_replaces_color(const struct effect *effect, const struct args *args, const char *key)
{
	return key_equal(key, "color") && args_get(args, "palette");
}
