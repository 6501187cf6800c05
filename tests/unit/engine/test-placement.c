/* SPDX-License-Identifier: MIT */
/* Where an effect's pixels end up on the light. */
#include "rig.h"

#define BOARD \
	"[device d]\ndriver = htr3229\nbus = 1\n" \
	"[light ring]\ndevice = d\nshape = ring\noutputs = 1.1-12\n" \
	"[light strip]\ndevice = d\noutputs = 2.1-6\n" \
	"[light panel]\ndevice = d\nshape = matrix\noutputs = 3-4.1-3\nwidth = 3\nheight = 2\n" \
	"[light digit]\ndevice = d\nshape = digits\nsegments = a b c d e f g\noutputs = 5.1-7\n" \
	"[pattern three]\nsteps = #111 #222 #333 1s\n" \
	"[pattern six]\nsteps = #111 #222 #333 #444 #555 #666 1s\n"

/* One hex digit for each pixel, after playing over a background of 9. */
static const char *shown(const char *light, const char *effect)
{
	RIG(BOARD);
	static char text[16];
	char command[128];

	snprintf(command, sizeof(command), "%s solid color=#999 name=beneath", light);
	rig_play(rig, command);
	snprintf(command, sizeof(command), "%s %s", light, effect);
	rig_play(rig, command);
	for (unsigned i = 0; i < rig_light(rig, light)->config->canvas.n_pixels; i++)
		snprintf(text + i, 2, "%x", rig_pixel(rig, light, i) & 0xf);
	return text;
}

static void a_steps_colours_are_spread_evenly(void **state)
{
	assert_string_equal(shown("ring", "three"), "111122223333");
	assert_string_equal(shown("strip", "six"), "123456");
	assert_string_equal(shown("panel", "three"), "123123");
	assert_string_equal(shown("panel", "six"), "123456");
}

static void mirror_swaps_left_and_right(void **state)
{
	assert_string_equal(shown("strip", "six mirror=yes"), "654321");
	assert_string_equal(shown("panel", "six mirror=yes"), "321654");
	assert_string_equal(shown("ring", "six mirror=yes"), "166554433221");
}

static void rotate_turns_clockwise(void **state)
{
	assert_string_equal(shown("ring", "three rotate=90"), "333111122223");
	assert_string_equal(shown("ring", "three rotate=-30"), "111222233331");
	assert_string_equal(shown("ring", "three rotate=720"), "111122223333");
}

static void an_area_is_a_light_of_its_own(void **state)
{
	assert_string_equal(shown("ring", "six area=6-11"), "999999123456");
	assert_string_equal(shown("strip", "progress area=2-5"), "99ff00");
	assert_string_equal(shown("strip", "frames area=1-2 data=111111,222222"), "912999");
}

static void ranges_go_round_a_ring(void **state)
{
	assert_string_equal(shown("ring", "three area=11-13"), "239999999991");
	assert_string_equal(shown("ring", "solid pixels=11-13"), "ff999999999f");
	assert_string_equal(shown("ring", "solid pixels=11-1"), "9fffffffffff");
}

static void they_combine(void **state)
{
	assert_string_equal(shown("ring", "three area=0-2 mirror=yes rotate=60"), "993219999999");
	assert_string_equal(shown("ring", "six mirror=yes rotate=30"), "116655443322");
	assert_string_equal(shown("ring", "three area=0-2 rotate=30 pixels=2-5"), "992399999999");
}

static void a_dot_between_pixels_keeps_its_light(void **state)
{
	RIG(BOARD);
	char command[64];

	for (unsigned degrees = 0; degrees <= 360; degrees += 7) {
		double sum = 0, ahead = degrees % 30 / 30.0;

		snprintf(command, sizeof(command), "ring solid area=0 rotate=%u", degrees);
		rig_play(rig, command);
		rig_pass(rig, SEC);
		for (unsigned i = 0; i < 12; i++)
			sum += rig_level(rig, i);
		assert_near(sum, 1, 0.001);
		assert_near(rig_level(rig, (degrees / 30 + 1) % 12), ahead, 0.001);
	}
}

static void what_a_shape_cannot_take_is_refused(void **state)
{
	static const char *const cases[][2] = {
		{ "strip solid rotate=90",
		  "only a ring can be turned, and this light's shape is 'strip'" },
		{ "panel solid area=0-1", "area: only a strip or a ring" },
		{ "digit solid mirror=yes", "digits cannot be mirrored" },
		{ "strip solid area=4-6", "area: 4-6 is out of range: use 0 to 5" },
		{ "ring solid area=0-1,4-5", "expected one range" },
		{ "ring solid pixels=0-12", "at most once" },
		{ "ring solid pixels=12-13", "out of range" },
		{ "ring solid area=0-1 pixels=5", "none of them is in the area" },
		{ "ring text text=a area=0-3", "text" },
	};
	RIG(BOARD);

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		assert_int_equal(rig_try(rig, cases[i][0]), -EINVAL);
		assert_contains(rig->error.message, cases[i][1]);
	}
}

static void a_gradient_spans_the_light(void **state)
{
	assert_string_equal(shown("strip", "gradient color=#aaa color2=off"), "a86420");
	assert_string_equal(shown("ring", "gradient color=off color2=#666"), "012345654321");
	assert_string_equal(shown("ring", "gradient color=off color2=#666 period=12s phase=0.25"),
			    "321012345654");
	assert_string_equal(shown("strip", "gradient color=#444 color2=transparent"), "456789");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_steps_colours_are_spread_evenly),
		cmocka_unit_test(mirror_swaps_left_and_right),
		cmocka_unit_test(rotate_turns_clockwise),
		cmocka_unit_test(an_area_is_a_light_of_its_own),
		cmocka_unit_test(ranges_go_round_a_ring),
		cmocka_unit_test(they_combine),
		cmocka_unit_test(a_dot_between_pixels_keeps_its_light),
		cmocka_unit_test(what_a_shape_cannot_take_is_refused),
		cmocka_unit_test(a_gradient_spans_the_light),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
