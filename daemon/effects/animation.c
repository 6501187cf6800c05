/* SPDX-License-Identifier: MIT */
#include "effects/animation.h"

#include <string.h>

#include "base/limits.h"
#include "base/memory.h"

#define FIELD(name) offsetof(struct layer_options, name)

const struct setting layer_settings[] = {
	{ "name", SETTING_NAME, FIELD(name), NULL,
	  "playing under a name in use replaces that layer" },
	{ "priority", SETTING_WHOLE, FIELD(priority), "50", "0 to 100; higher covers lower", 0,
	  100 },
	{ "opacity", SETTING_FRACTION, FIELD(opacity), "100%", "blend with what is beneath" },
	{ "pixels", SETTING_TEXT, FIELD(pixels), NULL, "cover only these pixels, such as 0-3,7" },
	{ "timeout", SETTING_DURATION, FIELD(timeout), NULL, "end after this long" },
	{ "repeat", SETTING_WHOLE, FIELD(repeat), NULL, "end after this many periods" },
	{ "transition", SETTING_DURATION, FIELD(transition), "0",
	  "cross-fade this long on starting, being replaced and ending" },
	{ "bind", SETTING_SWITCH, FIELD(bind), "no", "end when the caller leaves the bus" },
	{ "persist", SETTING_SWITCH, FIELD(persist), "no", "come back after a reboot" },
	{ 0 },
};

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
static int scan_range(const char **text, unsigned n_pixels, bool *mask, struct error *error)
{
	const char *start = *text;
	unsigned long long first = 0, last;
	bool valid = scan_index(text, &first);

	last = first;
	if (valid && **text == '-') {
		++*text;
		valid = scan_index(text, &last);
	}
	if (!valid || !strchr(", \t", **text))
		return error_set_key(
			error, "pixels",
			"pixels: expected numbers and ranges such as 0-3,7, not '%.32s'", start);
	if (MAX(first, last) >= n_pixels)
		return error_set_key(error, "pixels", "pixels: %.*s is out of range: use 0 to %u",
				     (int)MIN(*text - start, 48), start, n_pixels - 1);
	memset(mask + MIN(first, last), true, (size_t)(MAX(first, last) - MIN(first, last)) + 1);
	return 0;
}

static int parse_mask(struct animation *animation, struct error *error)
{
	const char *text = animation->layer.pixels;

	if (!text)
		return 0;
	animation->mask = NEW(bool, animation->n_pixels);
	text += strspn(text, " \t");
	do {
		int r = scan_range(&text, animation->n_pixels, animation->mask, error);

		if (r < 0)
			return r;
		text += strspn(text, ", \t");
	} while (*text);

	if (!memchr(animation->mask, false, animation->n_pixels))
		free(TAKE(animation->mask));
	return 0;
}

static int check_layer(const struct animation *animation, struct error *error)
{
	const struct layer_options *layer = &animation->layer;

	if (layer->persist && layer->bind)
		return error_set_key(
			error, "persist",
			"persist: not with bind, which ends the layer with its caller");
	if (layer->repeat > 0 && animation->plan.period == 0)
		return error_set_key(error, "repeat",
				     "repeat: %s has no period to count; use timeout",
				     animation->effect->name);
	if (layer->repeat > 1 && animation->plan.period > LIMIT_DURATION / layer->repeat)
		return error_set_key(error, "repeat",
				     "repeat: %u periods would last more than a year",
				     layer->repeat);
	return 0;
}

int animation_check_size(size_t bytes, struct error *error)
{
	if (bytes > LIMIT_LAYER_BYTES)
		return error_set(error, -E2BIG,
				 "%zu bytes of options and frame data are over the limit of %u "
				 "for a layer",
				 bytes, LIMIT_LAYER_BYTES);
	return 0;
}

static int read_options(struct animation *animation, struct error *error)
{
	const struct setting_group groups[] = {
		{ animation->effect->options, animation->parameters },
		{ layer_settings, &animation->layer },
	};
	int r = animation_check_size(animation->args->bytes, error);

	if (r < 0)
		return r;
	return settings_apply(groups, ARRAY_SIZE(groups), animation->args, "option", error);
}

int animation_new(const struct effect *effect, struct args *args, const struct canvas *canvas,
		  struct animation **ret, struct error *error)
{
	CLEANUP(animation_freep) struct animation *animation = NEW(struct animation, 1);
	int r;

	animation->effect = effect;
	animation->args = args_ref(args);
	animation->parameters = xcalloc(1, effect->size);
	animation->n_pixels = canvas->n_pixels;

	r = read_options(animation, error);
	if (r == 0)
		r = parse_mask(animation, error);
	if (r == 0)
		r = effect->prepare(effect, animation->parameters, canvas, &animation->plan, error);
	if (r == 0)
		r = check_layer(animation, error);
	if (r == 0)
		*ret = TAKE(animation);
	return r;
}

void animation_free(struct animation *animation)
{
	if (!animation)
		return;
	if (animation->effect->release)
		animation->effect->release(animation->parameters);
	free(animation->parameters);
	free(animation->mask);
	args_unref(animation->args);
	free(animation);
}

static bool masks_equal(const struct animation *a, const struct animation *b)
{
	if (!a->mask || !b->mask)
		return a->mask == b->mask;
	return a->n_pixels == b->n_pixels && memcmp(a->mask, b->mask, a->n_pixels) == 0;
}

bool animation_equal(const struct animation *a, const struct animation *b)
{
	if (a->effect != b->effect || !masks_equal(a, b))
		return false;
	for (const struct setting *s = a->effect->options; s->name; s++)
		if (!setting_equal(s, a->parameters, b->parameters))
			return false;
	for (const struct setting *s = layer_settings; s->name; s++)
		if (s->offset != FIELD(name) && s->offset != FIELD(timeout) &&
		    s->offset != FIELD(pixels) && !setting_equal(s, &a->layer, &b->layer))
			return false;
	return true;
}
