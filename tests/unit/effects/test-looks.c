/* SPDX-License-Identifier: MIT */
/* What each built-in effect looks like. */
#include <math.h>
#include <stdlib.h>

#include "fixture.h"

static unsigned brightest(void)
{
	unsigned best = 0;

	for (unsigned i = 1; i < fixture.canvas.n_pixels; i++)
		if (fixture.pixels[i].r > fixture.pixels[best].r)
			best = i;
	return best;
}

static void blink_changes_twice_a_period(void **state)
{
	play(SINGLE, "blink", "");
	assert_shows(0, 0xffffff, 500 * MSEC);
	assert_shows(500 * MSEC, 0, SEC);
	assert_shows(YEAR - 1, 0, YEAR);
	play(SINGLE, "blink", "color=red|color2=blue|duty=10%|period=2s");
	assert_shows(200 * MSEC - 1, 0xff0000, 200 * MSEC);
	assert_shows(200 * MSEC, 0x0000ff, 2 * SEC);
}

static void what_cannot_move_is_still(void **state)
{
	static const struct {
		const char *effect, *options;
		uint32_t color;
	} cases[] = {
		{ "blink", "duty=100%|color=red|color2=blue", 0xff0000 },
		{ "blink", "duty=0|color2=blue", 0x0000ff },
		{ "blink", "color=off", 0 },
		{ "breathe", "min=20%|max=20%", 0x333333 },
		{ "heartbeat", "min=100%", 0xffffff },
		{ "spin", "color2=white", 0xffffff },
		{ "rainbow", "saturation=0", 0xffffff },
		{ "rainbow", "color=off", 0 },
		{ "candle", "flicker=0|color=red", 0xff0000 },
		{ "candle", "color=off", 0 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		play(SINGLE, cases[i].effect, cases[i].options);
		assert_shows(700 * MSEC, cases[i].color, NEVER);
		assert_int_equal(fixture.animation->plan.motion, MOTION_STILL);
		assert_int_equal(color_to_rgb24(fixture.animation->plan.peak), cases[i].color);
	}
}

static void breathe_rises_from_dark_to_full(void **state)
{
	uint16_t last = 0;

	play(SINGLE, "breathe", "period=2s");
	assert_shows(0, 0, CONTINUOUS);
	for (usec_t time = 0; time <= SEC; time += MSEC) {
		render(YEAR + time);
		assert_in_range(fixture.pixels[0].r, last, last + 110);
		last = fixture.pixels[0].r;
		render(2 * SEC - time);
		assert_int_equal(fixture.pixels[0].r, last);
	}
	assert_int_equal(last, COLOR_MAX);
}

static void breathe_sleeps_through_hold_and_rest(void **state)
{
	play(SINGLE, "breathe", "period=2s|hold=1s|rest=3s|min=20%|max=80%");
	assert_int_equal(fixture.animation->plan.period, 6 * SEC);
	assert_shows(SEC, 0xcccccc, 2 * SEC);
	assert_shows(2 * SEC, 0xcccccc, CONTINUOUS);
	assert_shows(3 * SEC, 0x333333, 6 * SEC);
}

static void heartbeat_beats_twice_and_sleeps(void **state)
{
	play(SINGLE, "heartbeat", "period=1s");
	assert_shows(80 * MSEC, 0xffffff, CONTINUOUS);
	assert_shows(230 * MSEC, 0x333333, CONTINUOUS);
	assert_shows(310 * MSEC, 0xbfbfbf, CONTINUOUS);
	assert_shows(640 * MSEC, 0, SEC);
	play(SINGLE, "heartbeat", "period=1s|reverse=yes");
	assert_shows(560 * MSEC, 0xffffff, CONTINUOUS);
}

static void rainbow_flows_through_the_hues(void **state)
{
	static const uint32_t hues[] = {
		0xff0000, 0xffff00, 0x00ff00, 0x00ffff, 0x0000ff, 0xff00ff
	};

	for (unsigned i = 0; i < 6; i++) {
		play(RING(6), "rainbow", "period=6s");
		assert_shows(i * SEC, hues[i], CONTINUOUS);
		assert_int_equal(rgb(i), 0xff0000);
		play(RING(6), "rainbow", "period=6s|reverse=yes");
		render(i * SEC);
		assert_int_equal(rgb((6 - i) % 6), 0xff0000);
		play(RING(6), "rainbow", "period=6s|spread=0");
		render(i * SEC);
		assert_int_equal(rgb(3), hues[i]);
	}
}

static void spin_goes_round_clockwise(void **state)
{
	static const unsigned on_matrix[] = { 1, 5, 7, 3 },
			      on_digits[] = { 0, 8, 9, 10, 11, 3, 4, 5 };

	for (unsigned i = 0; i < 4; i++) {
		play(RING(4), "spin", "period=4s");
		render(i * SEC);
		assert_int_equal(rgb(i), 0xffffff);
		assert_true(rgb((i + 3) % 4) > rgb((i + 2) % 4));
		assert_int_equal(rgb((i + 1) % 4), 0);
		play(RING(4), "spin", "period=4s|reverse=yes");
		render(i * SEC);
		assert_int_equal(brightest(), (4 - i) % 4);
		play(MATRIX(3, 3), "spin", "period=4s");
		render(i * SEC);
		assert_int_equal(brightest(), on_matrix[i]);
	}
	play(DIGITS(2, true, true), "spin", "period=8s");
	for (unsigned i = 0; i < 8; i++) {
		assert_int_equal(render(i * SEC), (i + 1) * SEC);
		assert_int_equal(brightest(), on_digits[i]);
	}
}

static double total_light(usec_t elapsed)
{
	double total = 0;

	render(elapsed);
	for (unsigned i = 0; i < fixture.canvas.n_pixels; i++)
		total += pow((double)fixture.pixels[i].r / COLOR_MAX, 2.2);
	return total;
}

static void a_moving_dot_gives_even_light(void **state)
{
	static const char *const cases[][2] = {
		{ "spin", "" },
		{ "spin", "tail=0" },
		{ "spin", "tail=1" },
		{ "scan", "tail=0" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		play(RING(4), cases[i][0], cases[i][1]);
		for (usec_t time = 0; time < 2 * SEC; time += 7 * MSEC)
			assert_near(total_light(time) / total_light(0), 1, 0.005);
	}
}

static void scan_goes_to_and_fro(void **state)
{
	static const unsigned path[] = { 0, 1, 2, 3, 2, 1, 0 };

	for (unsigned i = 0; i < ARRAY_SIZE(path); i++) {
		play(STRIP(4), "scan", "period=6s");
		render(i * SEC);
		assert_int_equal(brightest(), path[i]);
		play(MATRIX(4, 2), "scan", "period=6s|reverse=yes");
		render(i * SEC);
		assert_int_equal(rgb(4 + 3 - path[i]), 0xffffff);
		play(MATRIX(2, 4), "scan", "period=6s|vertical=yes");
		render(i * SEC);
		assert_int_equal(brightest(), 2 * (3 - path[i]));
	}
}

/* At 60 frames a second: the first pixel of every shape that can dim moves, and never jumps. */
static void motion_is_smooth_on_every_shape(void **state)
{
	static const char *const effects[] = { "rainbow", "spin", "scan", "heartbeat", "candle" };
	const struct canvas canvases[] = { SINGLE, STRIP(2), RING(4), MATRIX(1, 3), MATRIX(2, 2) };

	for (size_t i = 0; i < ARRAY_SIZE(effects) * ARRAY_SIZE(canvases); i++) {
		struct canvas canvas = canvases[i / ARRAY_SIZE(effects)];
		int low = COLOR_MAX, high = 0, last = 0;

		canvas.mono = true;
		play(canvas, effects[i % ARRAY_SIZE(effects)], "");
		for (usec_t time = 0; time < 12 * SEC; time += SEC / 60) {
			int value;

			render(time);
			value = color_value(fixture.pixels[0]);
			assert_true(time == 0 || abs(value - last) < (int)COLOR_MAX / 3);
			low = MIN(low, value);
			high = MAX(high, value);
			last = value;
		}
		assert_true(high - low > (int)COLOR_MAX / 5);
	}
}

static void a_candle_is_warm_and_never_goes_out(void **state)
{
	play(SINGLE, "candle", "");
	for (usec_t time = YEAR; time < YEAR + 600 * SEC; time += 50 * MSEC) {
		const struct color *color = fixture.pixels;

		render(time);
		assert_true(color->r > COLOR_MAX / 4 && color->r > color->g && color->g > color->b);
	}
}

static void assert_bar(struct canvas canvas, const char *text, const uint32_t expected[4])
{
	play(canvas, "progress", text);
	assert_int_equal(render(0), NEVER);
	for (unsigned i = 0; i < 4; i++)
		assert_int_equal(rgb(i), expected[i]);
}

static void progress_lights_its_last_pixel_in_part(void **state)
{
	assert_bar(STRIP(4), "color=blue|value=0", (uint32_t[]){ 0, 0, 0, 0 });
	assert_bar(STRIP(4), "color=blue|value=50%", (uint32_t[]){ 255, 255, 0, 0 });
	assert_bar(STRIP(4), "color=blue|value=100%", (uint32_t[]){ 255, 255, 255, 255 });
	assert_bar(RING(4), "color=blue|value=30%|reverse=yes", (uint32_t[]){ 0, 0, 51, 255 });
	assert_bar(STRIP(4), "color=blue|color2=red|value=55%",
		   (uint32_t[]){ 255, 255, 0xcc0033, 0xff0000 });
	assert_bar(MATRIX(2, 2), "color=blue|value=60%", (uint32_t[]){ 255, 51, 255, 51 });
	assert_bar(MATRIX(2, 2), "color=blue|value=60%|vertical=yes",
		   (uint32_t[]){ 51, 51, 255, 255 });
	play(SINGLE, "progress", "value=20%");
	assert_shows(0, 0x333333, NEVER);
	assert_int_equal(color_to_rgb24(fixture.animation->plan.peak), 0x333333);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(blink_changes_twice_a_period),
		cmocka_unit_test(what_cannot_move_is_still),
		cmocka_unit_test(breathe_rises_from_dark_to_full),
		cmocka_unit_test(breathe_sleeps_through_hold_and_rest),
		cmocka_unit_test(heartbeat_beats_twice_and_sleeps),
		cmocka_unit_test(rainbow_flows_through_the_hues),
		cmocka_unit_test(spin_goes_round_clockwise),
		cmocka_unit_test(a_moving_dot_gives_even_light),
		cmocka_unit_test(scan_goes_to_and_fro),
		cmocka_unit_test(motion_is_smooth_on_every_shape),
		cmocka_unit_test(a_candle_is_warm_and_never_goes_out),
		cmocka_unit_test(progress_lights_its_last_pixel_in_part),
	};

	return cmocka_run_group_tests(tests, NULL, clear_fixture);
}
