/* SPDX-License-Identifier: MIT */
/*
 * An effect's name, then a KEY=VALUE line for each option; played on every shape. With a name that
 * no effect has, the keys are those of a pattern.
 */
#include <string.h>

#include "effects/animation.h"
#include "effects/pattern.h"
#include "fuzz/fuzz.h"

static const struct canvas canvases[] = {
	{ SHAPE_SINGLE, 1, 1, 1 },
	{ SHAPE_STRIP, 7, 1, 7, .mono = true },
	{ SHAPE_RING, 4, 1, 4 },
	{ SHAPE_MATRIX, 9, 5, 45 },
	{ SHAPE_MATRIX, 3, 16, 48, .mono = true },
	{ SHAPE_DIGITS, 4, 1, 33, .mono = true },
	{ SHAPE_DIGITS, 1, 1, 8, .has_points = true },
};

static void check_moment(const struct animation *animation, struct moment moment)
{
	const struct canvas *canvas = &animation->canvas;
	CLEANUP(freep) struct color *pixels = NEW(struct color, canvas->n_pixels);
	usec_t next = animation->effect->render(animation->parameters, canvas, &moment, pixels);

	require(next == CONTINUOUS || next > moment.elapsed);
	for (unsigned i = 0; i < canvas->n_pixels; i++)
		require(color_equal(color_max(pixels[i], animation->plan.peak),
				    animation->plan.peak));
}

static void play(const struct effect *effect, struct args *args, const struct canvas *canvas)
{
	static const usec_t times[] = { 0, 777 * MSEC, LIMIT_DURATION };
	CLEANUP(animation_freep) struct animation *animation = NULL;
	struct error error;

	if (!succeeded(animation_new(effect, args, canvas, &animation, &error), &error))
		return;
	require(animation_equal(animation, animation));
	for (size_t i = 0; i < ARRAY_SIZE(times); i++)
		check_moment(animation, (struct moment){ times[i], 1700000000 * SEC + times[i] });
	if (animation->plan.outro > 0)
		check_moment(animation, (struct moment){ animation->plan.outro / 2, .outro = true,
							 .played = SEC });
}

static const struct effect *find_builtin(const char *name)
{
	for (size_t i = 0; builtin_effects[i]; i++)
		if (name_equal(name, builtin_effects[i]->name))
			return builtin_effects[i];
	return name_equal(name, pixels_effect.name) ? &pixels_effect : NULL;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	CLEANUP(freep) char *text = xstrndup((const char *)data, size);
	CLEANUP(args_unrefp) struct args *args = args_new();
	CLEANUP(args_unrefp) struct args *none = args_new();
	char *rest = text;
	const struct effect *effect = find_builtin(strsep(&rest, "\n"));
	struct effect *pattern = NULL;
	struct error error;

	while (rest && args->count < LIMIT_OPTIONS) {
		char *value = strsep(&rest, "\n"), *key = strsep(&value, "=");

		if (value)
			args_set(args, key, TEXT_VALUE(value));
	}
	if (effect) {
		for (size_t i = 0; i < ARRAY_SIZE(canvases); i++)
			play(effect, args, &canvases[i]);
	} else if (succeeded(pattern_new("pattern", args, &pattern, &error), &error)) {
		play(pattern, none, &canvases[0]);
		pattern_free(pattern);
	}
	return 0;
}
