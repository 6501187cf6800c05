/* SPDX-License-Identifier: MIT */
#include "base/limits.h"
#include "effects/pattern.h"
#include "fixture.h"

static struct effect *pattern;

static int drop_pattern(void **state)
{
	clear_fixture(state);
	pattern_free(TAKE(pattern));
	return 0;
}

static int try_pattern(const char *name, const char *keys)
{
	CLEANUP(args_unrefp) struct args *args = options(keys);

	drop_pattern(NULL);
	return pattern_new(name, args, &pattern, &fixture.error);
}

static void play_pattern(const char *keys)
{
	assert_int_equal(try_pattern("test", keys), 0);
	assert_int_equal(try_args(SINGLE, pattern, options("color=red")), 0);
}

static usec_t render_outro(usec_t played, usec_t elapsed)
{
	return render_moment((struct moment){ elapsed, .outro = true, .played = played });
}

static void steps_follow_the_intro_and_loop(void **state)
{
	play_pattern("steps=color 150ms, rgb(0, 0, 255) 850ms|intro=white 50ms|outro=lime 2s");
	assert_int_equal(fixture.animation->plan.intro, 50 * MSEC);
	assert_int_equal(fixture.animation->plan.period, SEC);
	assert_int_equal(fixture.animation->plan.outro, 2 * SEC);
	assert_shows(0, 0xffffff, 50 * MSEC);
	assert_shows(50 * MSEC, 0xff0000, 200 * MSEC);
	assert_shows(200 * MSEC, 0x0000ff, 1050 * MSEC);
	assert_shows(YEAR + 50 * MSEC, 0xff0000, YEAR + 200 * MSEC);
	assert_int_equal(render_outro(SEC, 0), NEVER);
	assert_int_equal(rgb(0), 0x00ff00);
}

static void steps_of_one_colour_wake_nothing(void **state)
{
	play_pattern("steps=color 1s, red 1s, off 1s, red 1s|intro=red 1s");
	assert_shows(0, 0xff0000, 3 * SEC);
	assert_shows(4 * SEC, 0xff0000, 7 * SEC);
	assert_int_equal(color_to_rgb24(fixture.animation->plan.peak), 0xff0000);

	play_pattern("steps=color 1s, red 1s|ease=smooth");
	assert_shows(0, 0xff0000, NEVER);
	assert_int_equal(fixture.animation->plan.motion, MOTION_STILL);
}

static void an_eased_step_fades_to_its_colour(void **state)
{
	play_pattern("steps=color 1s, color 1s, off 1s|ease=linear");
	assert_shows(0, 0, CONTINUOUS);
	assert_shows(200 * MSEC, 0x330000, CONTINUOUS);
	assert_shows(SEC, 0xff0000, 2 * SEC);
	assert_shows(2800 * MSEC, 0x330000, CONTINUOUS);

	/* 3x^2 - 2x^3 at a quarter is 5/32. */
	play_pattern("steps=color 1s, off 1s|ease=smooth");
	assert_shows(250 * MSEC, 0x280000, CONTINUOUS);
}

static void intro_and_outro_join_without_a_jump(void **state)
{
	play_pattern("steps=color 1s, off 1s|ease=linear|intro=blue 1s|outro=off 1s");
	assert_shows(0, 0, CONTINUOUS);
	assert_shows(SEC, 0x0000ff, CONTINUOUS);
	assert_shows(3 * SEC, 0, CONTINUOUS);
	assert_int_equal(render_outro(2200 * MSEC, 0), CONTINUOUS);
	assert_int_equal(rgb(0), 0xcc0000);
	render_outro(2200 * MSEC, 500 * MSEC);
	assert_int_equal(rgb(0), 0x660000);
}

static void bad_keys_are_named(void **state)
{
	static const char *const cases[][3] = {
		{ "steps=red", "steps", "a colour and a time" },
		{ "steps=red 1s off 1s", "steps", "a comma goes between" },
		{ "steps= , ", "steps", "colours and times" },
		{ "steps=red 0", "steps", "1ms or more" },
		{ "steps=rgb(1,2 1s", "steps", "rgb(1,2" },
		{ "steps=red 1s off 1s", "steps", "1s off 1s" },
		{ "steps=red 1s|intro=rde 1s", "intro", "rde" },
		{ "steps=red 1s|outro=red soon", "outro", "soon" },
		{ "steps=red 1s|ease=smoth", "ease", "smooth" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		assert_int_equal(try_pattern("test", cases[i][0]), -EINVAL);
		assert_contains(fixture.error.message, cases[i][2]);
		assert_string_equal(fixture.error.key, cases[i][1]);
	}
	assert_int_equal(try_pattern("Blink", "steps=red 1s"), -EINVAL);
	assert_int_equal(try_pattern("stream", "steps=red 1s"), -EINVAL);
}

static void colours_that_look_like_times_are_told_apart(void **state)
{
	assert_int_equal(try_pattern("dim", "steps=255,0,0 20% light blue 0, 0, 255 000001 100,"
					    "255,0,0 120000 ms"),
			 0);
	assert_int_equal(try_args(STRIP(5), pattern, options("")), 0);
	assert_shows(0, 0xff0000, 100 * MSEC);
	assert_true(rgb(1) == 0x333333 && rgb(2) == 0xadd8e6 && rgb(3) == 0xff && rgb(4) == 1);
	assert_int_equal(fixture.animation->plan.period, 120100 * MSEC);

	assert_int_equal(try_pattern("test", "steps=red 1s blue 1s"), -EINVAL);
	assert_contains(fixture.error.message, "a comma goes between steps");
	assert_int_equal(try_pattern("test", "steps=red blue, off 1s"), -EINVAL);
	assert_contains(fixture.error.message, "not 'red blue'");
}

static void a_period_stretches_the_loop_alone(void **state)
{
	assert_int_equal(try_pattern("twinkle", "steps=color 100ms, colour2 200ms|intro=white 1s"),
			 0);
	assert_int_equal(try_args(SINGLE, pattern, options("color=red|color2=blue|period=3s")), 0);
	assert_int_equal(fixture.animation->plan.period, 3 * SEC);
	assert_shows(0, 0xffffff, SEC);
	assert_shows(SEC, 0xff0000, 2 * SEC);
	assert_shows(YEAR + 2 * SEC, 0x0000ff, YEAR + 4 * SEC);
	assert_false(effect_ignores(pattern, fixture.animation->args, "color2"));

	play_pattern("steps=red 1s, off 1s");
	assert_true(effect_ignores(pattern, fixture.animation->args, "color"));
	assert_false(effect_ignores(pattern, fixture.animation->args, "period"));
}

static void steps_are_limited(void **state)
{
	char keys[16 + 6 * LIMIT_PATTERN_STEPS], *end = stpcpy(keys, "steps=");

	for (unsigned i = 0; i < LIMIT_PATTERN_STEPS; i++)
		end = stpcpy(end, "red 1,");
	assert_int_equal(try_pattern("test", keys), 0);
	stpcpy(end, "red 1");
	assert_int_equal(try_pattern("test", keys), -E2BIG);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(steps_follow_the_intro_and_loop),
		cmocka_unit_test(steps_of_one_colour_wake_nothing),
		cmocka_unit_test(an_eased_step_fades_to_its_colour),
		cmocka_unit_test(intro_and_outro_join_without_a_jump),
		cmocka_unit_test(bad_keys_are_named),
		cmocka_unit_test(colours_that_look_like_times_are_told_apart),
		cmocka_unit_test(a_period_stretches_the_loop_alone),
		cmocka_unit_test(steps_are_limited),
	};

	return cmocka_run_group_tests(tests, NULL, drop_pattern);
}
