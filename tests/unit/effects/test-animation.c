/* SPDX-License-Identifier: MIT */
#include "base/limits.h"
#include "base/memory.h"
#include "fixture.h"

static void layer_options_have_defaults(void **state)
{
	play(SINGLE, "solid", "timeout=0");
	assert_null(fixture.animation->layer.name);
	assert_int_equal(fixture.animation->layer.priority, 50);
	assert_near(fixture.animation->layer.opacity, 1, 0);
	assert_int_equal(fixture.animation->layer.timeout, 0);
	assert_int_equal(fixture.animation->layer.transition, 0);
	assert_null(fixture.animation->placement.mask);
	assert_shows(0, 0xffffff, NEVER);
}

static void pixels_become_a_mask(void **state)
{
	static const bool expected[8] = { 1, 1, 1, 1, 0, 0, 0, 1 };

	play(STRIP(8), "solid", "pixels=0-3,7");
	assert_memory_equal(fixture.animation->placement.mask, expected, sizeof(expected));
	play(STRIP(8), "solid", "pixels= 7, 3-0 2");
	assert_memory_equal(fixture.animation->placement.mask, expected, sizeof(expected));
}

static void bad_options_are_named(void **state)
{
	static const char *const cases[][3] = {
		{ "solid", "pixels=8", "8 is out of range: use 0 to 7" },
		{ "solid", "pixels=1,2-99999999999999999999999", "out of range" },
		{ "solid", "pixels=", "such as 0-3,7" },
		{ "solid", "pixels=-1", "not '-1'" },
		{ "solid", "pixels=1-", "not '1-'" },
		{ "solid", "pixels=0,1x", "not '1x'" },
		{ "solid", "priority=101", "0 to 100" },
		{ "solid", "period=1s", "unknown option 'period'" },
		{ "blink", "perod=1s", "period" },
		{ "blink", "period=0", "period: " },
		{ "blink", "period=1h|repeat=4000000000", "more than a year" },
		{ "breathe", "min=60%|max=50%", "60% is above max" },
		{ "solid", "bind=yes|persist=yes", "not with bind" },
		{ "solid", "repeat=1", "solid has no period" },
		{ "progress", "repeat=1", "progress has no period" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		refuse(STRIP(8), cases[i][0], cases[i][1], cases[i][2]);
		assert_string_not_equal(fixture.error.key, "");
	}
}

static int try_zeros(const char *effect, const char *key, size_t length)
{
	CLEANUP(freep) char *text = memset(NEW(char, length + 1), '0', length);
	struct args *args = args_new();

	args_set(args, key, TEXT_VALUE(text));
	return try_args(MATRIX(1, 5), effect_named(effect), args);
}

static void limits_are_kept(void **state)
{
	const size_t hex_frame = 5 * 6;

	assert_int_equal(try_zeros("text", "text", LIMIT_TEXT_BYTES), 0);
	assert_int_equal(try_zeros("text", "text", LIMIT_TEXT_BYTES + 1), -E2BIG);
	assert_int_equal(try_zeros("frames", "data", hex_frame * LIMIT_FRAMES), 0);
	assert_int_equal(try_zeros("frames", "data", hex_frame * (LIMIT_FRAMES + 1)), -E2BIG);
	assert_int_equal(try_zeros("pixels", "data", LIMIT_LAYER_BYTES), -E2BIG);
}

static bool same(const char *effect, const char *a, const char *b)
{
	CLEANUP(animation_freep) struct animation *first = NULL;

	play(STRIP(2), effect, a);
	first = TAKE(fixture.animation);
	play(STRIP(2), effect, b);
	return animation_equal(first, fixture.animation);
}

static void spelling_does_not_tell_animations_apart(void **state)
{
	assert_true(same("blink", "", "color=#fff|period=1000|duty=0.5|priority=50"));
	assert_true(same("blink", "name=a|timeout=1s", "name=b"));
	assert_true(same("solid", "pixels=1", "pixels=1-1"));
	assert_true(same("solid", "pixels=0,1", ""));
	assert_true(same("frames", "data=ff0000 00ff00", "data=FF000000FF00|durations=0.1s"));

	assert_false(same("blink", "", "color2=red"));
	assert_false(same("blink", "", "priority=51"));
	assert_false(same("blink", "", "repeat=2"));
	assert_false(same("solid", "pixels=0", "pixels=1"));
	assert_false(same("solid", "pixels=0", ""));
	assert_false(same("pixels", "data=ff0000 00ff00", "data=ff0000 00ff01"));
	assert_false(same("frames", "data=ff0000 00ff00", "data=ff0000 00ff00|durations=1s"));
}

static void every_effect_describes_itself(void **state)
{
	for (size_t i = 0; builtin_effects[i]; i++) {
		assert_non_null(builtin_effects[i]->help);
		assert_true(settings_find(builtin_effects[i]->options, "color") ||
			    strcmp(builtin_effects[i]->name, "dim") == 0);
		for (const struct setting *s = builtin_effects[i]->options; s->name; s++) {
			assert_non_null(s->help);
			assert_null(settings_find(layer_settings, s->name));
		}
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(layer_options_have_defaults),
		cmocka_unit_test(pixels_become_a_mask),
		cmocka_unit_test(bad_options_are_named),
		cmocka_unit_test(limits_are_kept),
		cmocka_unit_test(spelling_does_not_tell_animations_apart),
		cmocka_unit_test(every_effect_describes_itself),
	};

	return cmocka_run_group_tests(tests, NULL, clear_fixture);
}
