/* SPDX-License-Identifier: MIT */
/*
 * The options apply in this order: the effect is drawn on `area`, `mirror` flips that area,
 * `rotate` turns the area round the ring, and `pixels` masks the result.
 */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "base/name.h"
#include "effects/animation.h"

/* On a ring it may go on past the end. */
struct pixel_range {
	unsigned first, count;
};

#define SHAPE(name) (1U << SHAPE_##name)

static const struct shape_rule {
	char key[8];
	unsigned shapes;
	char why[40];
} shape_rules[] = {
	{ "area", SHAPE(STRIP) | SHAPE(RING), "only a strip or a ring has areas" },
	{ "mirror", ~SHAPE(DIGITS), "digits cannot be mirrored" },
	{ "rotate", SHAPE(RING), "only a ring can be turned" },
};

static const struct shape_rule *broken_rule(const struct canvas *canvas, const char *key)
{
	for (size_t i = 0; i < ARRAY_SIZE(shape_rules); i++)
		if (!(shape_rules[i].shapes & 1U << canvas->shape) &&
		    name_equal(key, shape_rules[i].key))
			return &shape_rules[i];
	return NULL;
}

bool placement_suits(const struct canvas *canvas, const char *key)
{
	return !broken_rule(canvas, key);
}

static int check_shape(const struct canvas *canvas, const char *key, struct error *error)
{
	const struct shape_rule *rule = broken_rule(canvas, key);

	return rule ? error_set_key(error, key, "%s: %s, and this light's shape is '%s'", key,
				    rule->why, shape_names[canvas->shape])
		    : 0;
}

/* "0,1,2" for a list of numbers, so that it is read and shown like any other. */
static const struct value *as_text(const struct value *value, struct value *room)
{
	size_t count, length = 0;
	char *text;

	if (!value || value->type == VALUE_TEXT)
		return value;
	count = value_count(value);
	text = NEW(char, count * sizeof(",4294967295"));
	for (size_t i = 0; i < count; i++)
		length += (size_t)sprintf(text + length, "%s%u", i ? "," : "", value_at(value, i));
	*room = TEXT_VALUE(xstrdup(text));
	free(text);
	return room;
}

static bool scan_index(const char **text, unsigned long long *ret)
{
	char *end;

	if (**text < '0' || **text > '9')
		return false;
	*ret = strtoull(*text, &end, 10);
	*text = end;
	return true;
}

/* Takes "7", "0-3" or "3-0" off the front of a list. */
static int scan_range(const char *key, const char **text, const struct canvas *canvas,
		      struct pixel_range *ret, struct error *error)
{
	const char *start = *text += strspn(*text, " \t");
	unsigned long long first = 0, last, low, high;
	bool valid = scan_index(text, &first), ring = canvas->shape == SHAPE_RING;
	unsigned n = canvas->n_pixels;

	last = first;
	if (valid && **text == '-') {
		++*text;
		valid = scan_index(text, &last);
	}
	if (!valid || !strchr(", \t", **text))
		return error_set_key(error, key, "%s: expected %s, not '%.32s'", key,
				     strcmp(key, "area") == 0 ? "a range such as 6-11"
							      : "numbers and ranges such as 0-3,7",
				     start);
	low = MIN(first, last);
	high = MAX(first, last);
	if (low >= n || high - (ring ? low : 0) >= n)
		return error_set_key(error, key, "%s: %.*s is out of range: use 0 to %u%s", key,
				     (int)MIN(*text - start, 48), start, n - 1,
				     ring && low < n ? ", and go round the ring at most once" : "");
	*ret = (struct pixel_range){ (unsigned)low, (unsigned)(high - low) + 1 };
	*text += strspn(*text, ", \t");
	return 0;
}

static int read_area(const char *text, const struct canvas *canvas, struct pixel_range *ret,
		     struct error *error)
{
	const char *rest = text;
	int r = check_shape(canvas, "area", error);

	if (r == 0)
		r = scan_range("area", &rest, canvas, ret, error);
	if (r == 0 && *rest)
		return error_set_key(error, "area",
				     "area: expected one range such as 6-11, not '%.32s'", text);
	return r;
}

static int read_pixels(const char *text, const struct canvas *canvas, bool *mask,
		       struct error *error)
{
	do {
		struct pixel_range range;
		unsigned before_end;

		if (scan_range("pixels", &text, canvas, &range, error) < 0)
			return -EINVAL;
		before_end = MIN(range.count, canvas->n_pixels - range.first);
		memset(mask + range.first, true, before_end);
		memset(mask, true, range.count - before_end);
	} while (*text);
	return 0;
}

static unsigned mirror(const struct canvas *canvas, unsigned pixel)
{
	unsigned x = pixel % canvas->width;

	if (canvas->shape == SHAPE_RING)
		return (canvas->n_pixels - pixel) % canvas->n_pixels;
	return pixel - x + canvas->width - 1 - x;
}

/* `canvas` is the area's. */
static void find_sources(struct placement *placement, const struct placement_options *options,
			 const struct canvas *canvas, unsigned first)
{
	unsigned n = placement->n_pixels;
	double degrees = fmod(options->rotate, 360) + 360;
	uint32_t turn = (uint32_t)llround(degrees / 360 * n * 0x10000);

	placement->between = (uint16_t)turn;
	placement->sources = NEW(uint16_t, n);
	for (unsigned i = 0; i < n; i++)
		placement->sources[(first + (turn >> 16) + i) % n] =
			i >= canvas->n_pixels ? NO_SOURCE
			: options->mirror     ? mirror(canvas, i)
					      : i;
}

static void cut_mask_to_area(struct placement *placement)
{
	const uint16_t *sources = placement->sources;
	unsigned n = placement->n_pixels;

	for (unsigned i = 0, before = n - 1; i < n; before = i++)
		placement->mask[i] &= sources[i] != NO_SOURCE ||
				      (placement->between > 0 && sources[before] != NO_SOURCE);
}

static int find_mask(struct placement *placement, const struct placement_options *options,
		     const struct canvas *light, struct error *error)
{
	placement->mask = NEW(bool, light->n_pixels);
	if (!options->pixels)
		memset(placement->mask, true, light->n_pixels);
	else if (read_pixels(options->pixels->text, light, placement->mask, error) < 0)
		return -EINVAL;
	if (options->area)
		cut_mask_to_area(placement);

	if (!memchr(placement->mask, true, light->n_pixels))
		return error_set_key(error, "pixels", "pixels: none of them is in the area");
	if (!memchr(placement->mask, false, light->n_pixels))
		free(TAKE(placement->mask));
	return 0;
}

int placement_init(struct placement *placement, struct placement_options *options,
		   struct canvas *canvas, struct error *error)
{
	const struct canvas light = *canvas;
	struct pixel_range area = { 0, light.n_pixels };

	*placement = (struct placement){ .n_pixels = light.n_pixels };
	options->pixels = as_text(options->pixels, &placement->texts[0]);
	options->area = as_text(options->area, &placement->texts[1]);
	if ((options->area && read_area(options->area->text, &light, &area, error) < 0) ||
	    (options->mirror && check_shape(&light, "mirror", error) < 0) ||
	    (options->rotate != 0 && check_shape(&light, "rotate", error) < 0))
		return -EINVAL;

	if (area.count < light.n_pixels) {
		canvas->shape = SHAPE_STRIP;
		canvas->width = canvas->n_pixels = area.count;
	}
	if (options->area || options->mirror || options->rotate != 0)
		find_sources(placement, options, canvas, area.first);
	return options->pixels || options->area ? find_mask(placement, options, &light, error) : 0;
}

void placement_finish(struct placement *placement)
{
	free(placement->mask);
	free(placement->sources);
	for (size_t i = 0; i < ARRAY_SIZE(placement->texts); i++)
		free((void *)placement->texts[i].text);
}

static bool arrays_equal(const void *a, const void *b, size_t size)
{
	return a && b ? memcmp(a, b, size) == 0 : a == b;
}

bool placement_equal(const struct placement *a, const struct placement *b)
{
	return a->n_pixels == b->n_pixels && a->between == b->between &&
	       arrays_equal(a->mask, b->mask, a->n_pixels * sizeof(*a->mask)) &&
	       arrays_equal(a->sources, b->sources, a->n_pixels * sizeof(*a->sources));
}
