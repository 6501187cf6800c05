/* SPDX-License-Identifier: MIT */
/* A light's `channels`: the colours of one pixel's outputs. */
#include "config/internal.h"

#include <ctype.h>
#include <string.h>

#include "base/memory.h"
#include "base/words.h"
#include "values/color.h"

static bool scan_letters(const char *text, char letters[LAMP_MOST_COLORS + 1])
{
	memset(letters, 0, LAMP_MOST_COLORS + 1);
	for (size_t count = 0; *(text += strspn(text, BLANKS ",")); text++) {
		const char *letter = strchr(CHANNEL_LETTERS, tolower((unsigned char)*text));

		if (!letter || strchr(letters, *letter))
			return false;
		letters[count++] = *letter;
	}
	return *letters;
}

static int refuse(const char *text, struct error *error)
{
	return error_set(
		error, -EINVAL,
		"unknown channels '%.64s'; use mono, or each of r, g, b and w at most once, "
		"as in rgb, grb or rgbw, or two to eight colours, as in 'blue orange'",
		text);
}

/* At full brightness. Infrared shows nothing, and a lime LED is not the green that CSS makes it. */
static int parse_lamp_color(const char *name, struct color *ret, struct error *error)
{
	uint32_t top;

	if (name_equal(name, "ir") || name_equal(name, "lime")) {
		*ret = color_from_rgb24(name_equal(name, "ir") ? 0 : 0xbfff00);
		return 0;
	}
	if (parse_color(name, ret, error) < 0)
		return -EINVAL;
	top = color_value(*ret);
	if (top == 0)
		return error_set(error, -EINVAL, "no LED shines in '%s'", name);
	*ret = (struct color){ ret->r * COLOR_MAX / top, ret->g * COLOR_MAX / top,
			       ret->b * COLOR_MAX / top };
	return 0;
}

static int add_color(const char *name, struct color *colors, size_t count, struct error *error)
{
	int r = parse_lamp_color(name, &colors[count], error);

	for (size_t i = 0; r == 0 && i < count; i++)
		if (color_equal(colors[i], colors[count]))
			r = error_set(error, -EINVAL, "the colour '%s' is listed twice", name);
	return r < 0 ? error_wrap(error, r, "channels") : 0;
}

/* Returns how many. */
static int parse_colors(const char *text, struct color colors[LAMP_MOST_COLORS],
			struct error *error)
{
	const char *rest = text + strspn(text, BLANKS ",");
	int count = 0;

	if (!rest[color_span(rest)])
		return refuse(text, error);
	for (; *rest; rest += strspn(rest, BLANKS ",")) {
		CLEANUP(freep) char *name = xstrndup(rest, color_span(rest));

		if (count == LAMP_MOST_COLORS)
			return refuse(text, error);
		if (add_color(name, colors, (size_t)count++, error) < 0)
			return -EINVAL;
		rest += strlen(name);
	}
	return count;
}

/* False if one has no letter. White has one only beside all three others, whose share it takes. */
static bool spell_colors(const struct color *colors, int count, char *letters)
{
	static const uint32_t primaries[] = { 0xff0000, 0x00ff00, 0x0000ff, 0xffffff };

	for (int i = 0; i < count; i++)
		for (int channel = 0; channel < count; channel++)
			if (color_to_rgb24(colors[i]) == primaries[channel])
				letters[i] = CHANNEL_LETTERS[channel];
	return strlen(letters) == (size_t)count;
}

const char *channels_letters(const struct light_config *light)
{
	return light->n_lamp_colors > LAMP_MOST_MIXED ? "ABCDEFGH" : CHANNEL_LETTERS;
}

int channels_parse(struct light_config *light, const char *text, struct error *error)
{
	struct color colors[LAMP_MOST_COLORS];
	int count;

	if (scan_letters(name_equal(text, "mono") ? "w" : text, light->channels))
		return 0;
	memset(light->channels, 0, sizeof(light->channels));
	count = parse_colors(text, colors, error);
	if (count < 0)
		return count;
	if (count < 2)
		return refuse(text, error);
	if ((count == 3 || count == 4) && spell_colors(colors, count, light->channels))
		return 0;

	memcpy(light->lamp_colors, colors, (size_t)count * sizeof(*colors));
	light->n_lamp_colors = (unsigned)count;
	memcpy(light->channels, channels_letters(light), (size_t)count);
	return 0;
}
