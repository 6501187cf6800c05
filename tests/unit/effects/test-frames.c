/* SPDX-License-Identifier: MIT */
#include "fixture.h"

static void frames_loop_on_their_durations(void **state)
{
	static const uint8_t data[] = { 255, 0, 0, 0, 255, 0, 0, 0, 255 };
	static const uint32_t durations[] = { 100, 200, 700 };
	struct args *args = args_new();

	args_set(args, "data", (struct value){ VALUE_BYTES, .data = data, .size = sizeof(data) });
	args_set(args, "durations",
		 (struct value){ VALUE_UINTS, .data = durations, .size = sizeof(durations) });
	assert_int_equal(try_args(SINGLE, effect_named("frames"), args), 0);
	assert_int_equal(fixture.animation->plan.period, SEC);
	assert_shows(0, 0xff0000, 100 * MSEC);
	assert_shows(100 * MSEC, 0x00ff00, 300 * MSEC);
	assert_shows(SEC - 1, 0x0000ff, SEC);
	assert_shows(YEAR, 0xff0000, YEAR + 100 * MSEC);
}

static void a_repeated_frame_wakes_nothing(void **state)
{
	play(SINGLE, "frames", "data=110000 220000 220000 110000|durations=1s");
	assert_shows(SEC, 0x220000, 3 * SEC);
	assert_shows(3 * SEC, 0x110000, 5 * SEC);
	assert_int_equal(color_to_rgb24(fixture.animation->plan.peak), 0x220000);

	play(SINGLE, "frames", "data=110000 110000|durations=1s, 250ms");
	assert_shows(0, 0x110000, NEVER);
	assert_int_equal(fixture.animation->plan.motion, MOTION_STILL);
	assert_int_equal(fixture.animation->plan.period, 1250 * MSEC);
}

static void deep_pixels_are_low_byte_first(void **state)
{
	play(SINGLE, "pixels", "data=0100 3412 ffff|depth=16");
	render(0);
	assert_true(color_equal(fixture.pixels[0], (struct color){ 1, 0x1234, 0xffff }));
}

static void color_tints_a_picture(void **state)
{
	play(SINGLE, "pixels", "data=ff80ff|color=#80ff00");
	assert_shows(0, 0x808000, NEVER);
}

static void a_stream_shows_its_newest_frame(void **state)
{
	play(STRIP(2), "stream", "depth=16");
	assert_int_equal(stream_frame_size(fixture.animation->parameters, &fixture.canvas), 12);
	play(STRIP(2), "stream", "");
	assert_shows(0, 0, NEVER);
	stream_feed(fixture.animation->parameters, &fixture.canvas,
		    (const uint8_t[]){ 9, 9, 9, 9, 9, 9 });
	stream_feed(fixture.animation->parameters, &fixture.canvas,
		    (const uint8_t[]){ 1, 2, 3, 4, 5, 6 });
	assert_shows(0, 0x010203, NEVER);
	assert_int_equal(rgb(1), 0x040506);
}

static void bad_data_says_what_was_expected(void **state)
{
	refuse(STRIP(2), "pixels", "data=ff0000", "expected 6 bytes (2 pixels of 3), got 3");
	refuse(SINGLE, "pixels", "data=ff0000ff0000", "expected 3 bytes");
	refuse(SINGLE, "pixels", "data=ff0000|depth=16", "expected 6 bytes");
	refuse(SINGLE, "pixels", "data=ff0000|depth=12", "choose from 8, 16");
	refuse(SINGLE, "frames", "", "'data' is missing");
	refuse(SINGLE, "frames", "data=", "whole frames of 3 bytes");
	refuse(SINGLE, "frames", "data=ff0000ff", "got 4");
	refuse(SINGLE, "frames", "data=ff000", "pairs of hex digits");
	refuse(SINGLE, "frames", "data=red", "not 'red'");
	refuse(SINGLE, "frames", "data=ff0000|durations=1s,2s", "one for each frame (1)");
	refuse(SINGLE, "frames", "data=ff0000|durations=", "got 0");
	refuse(SINGLE, "frames", "data=ff0000|durations=0", "1ms or more");
	refuse(SINGLE, "frames", "data=ff0000|durations=soon", "durations: 'soon'");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(frames_loop_on_their_durations),
		cmocka_unit_test(a_repeated_frame_wakes_nothing),
		cmocka_unit_test(deep_pixels_are_low_byte_first),
		cmocka_unit_test(color_tints_a_picture),
		cmocka_unit_test(a_stream_shows_its_newest_frame),
		cmocka_unit_test(bad_data_says_what_was_expected),
	};

	return cmocka_run_group_tests(tests, NULL, clear_fixture);
}
