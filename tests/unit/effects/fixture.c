/* SPDX-License-Identifier: MIT */
#include "fixture.h"

#include "base/memory.h"

struct fixture fixture;

const struct effect *effect_named(const char *name)
{
	for (size_t i = 0; builtin_effects[i]; i++)
		if (strcmp(builtin_effects[i]->name, name) == 0)
			return builtin_effects[i];
	if (strcmp(name, "pixels") == 0)
		return &pixels_effect;
	assert_string_equal(name, "stream");
	return &stream_effect;
}

struct args *options(const char *text)
{
	CLEANUP(freep) char *copy = xstrdup(text);
	struct args *args = args_new();
	char *rest = copy;

	for (char *value; (value = strtok_r(rest, "|", &rest));) {
		const char *key = strsep(&value, "=");

		args_set(args, key, TEXT_VALUE(value));
	}
	return args;
}

int try_args(struct canvas canvas, const struct effect *effect, struct args *args)
{
	int r;

	assert_true(canvas.n_pixels < FIXTURE_PIXELS);
	clear_fixture(NULL);
	fixture.canvas = canvas;
	r = animation_new(effect, args, &canvas, &fixture.animation, &fixture.error);
	args_unref(args);
	return r;
}

void play(struct canvas canvas, const char *effect, const char *text)
{
	if (try_args(canvas, effect_named(effect), options(text)) < 0)
		fail_msg("%s %s: %s", effect, text, fixture.error.message);
}

void refuse(struct canvas canvas, const char *effect, const char *text, const char *message)
{
	assert_int_equal(try_args(canvas, effect_named(effect), options(text)), -EINVAL);
	assert_contains(fixture.error.message, message);
	assert_null(fixture.animation);
}

usec_t render_moment(struct moment moment)
{
	return fixture.animation->effect->render(fixture.animation->parameters, &fixture.canvas,
						 &moment, fixture.pixels);
}

usec_t render(usec_t elapsed)
{
	return render_moment((struct moment){ .elapsed = elapsed });
}

uint32_t rgb(unsigned pixel)
{
	return color_to_rgb24(fixture.pixels[pixel]);
}

int clear_fixture(void **state)
{
	animation_free(TAKE(fixture.animation));
	return 0;
}
