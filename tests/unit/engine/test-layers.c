/* SPDX-License-Identifier: MIT */
#include "rig.h"

#define WAVE \
	"[pattern wave]\nsteps = red 100ms, off 100ms\nintro = white 50ms\noutro = blue 300ms\n"

static void a_notification_covers_a_theme_and_gives_it_back(void **state)
{
	RIG(TWO_LIGHTS);

	rig_play(rig, "status solid color=blue");
	rig_play(rig, "status solid color=red timeout=2s");
	assert_ptr_equal(light_find(rig_light(rig, "status"), "default")->cover,
			 light_find(rig_light(rig, "status"), "temporary"));
	rig_pass(rig, 2 * SEC - 1);
	assert_near(rig_level(rig, 0), 1, 0);
	rig_pass(rig, 1);
	assert_near(rig_level(rig, 0), 0, 0);
	assert_near(rig_level(rig, 2), 1, 0);
	assert_endings(rig, "temporary:finished ");
}

static void opacity_and_pixels_let_the_rest_through(void **state)
{
	RIG(TWO_LIGHTS);

	rig_play(rig, "bar solid color=blue");
	rig_play(rig, "bar solid color=red name=a opacity=20% pixels=0,2");
	assert_int_equal(rig_pixel(rig, "bar", 0), 0x3300cc);
	assert_int_equal(rig_pixel(rig, "bar", 1), 0x0000ff);
	assert_null(light_find(rig_light(rig, "bar"), "default")->cover);
}

static void a_fade_starts_from_the_middle_of_another(void **state)
{
	RIG(TWO_LIGHTS);

	rig_play(rig, "status solid color=red");
	rig_play(rig, "status solid color=green transition=1s");
	rig_pass(rig, 400 * MSEC);
	assert_int_equal(rig_pixel(rig, "status", 0), 0x996600);
	rig_play(rig, "status solid color=blue transition=300ms");
	assert_int_equal(rig_pixel(rig, "status", 0), 0x996600);
	rig_pass(rig, 100 * MSEC);
	assert_int_equal(rig_pixel(rig, "status", 0), 0x664455);

	rig_stop(rig, "status", "");
	assert_int_equal(rig_pixel(rig, "status", 0), 0x664455);
	rig_pass(rig, 150 * MSEC);
	assert_int_equal(rig_pixel(rig, "status", 0) >> 8, 0x3322);
	rig_play(rig, "status solid color=white transition=1s");
	assert_int_equal(rig_pixel(rig, "status", 0) >> 8, 0x3322);
	rig_pass(rig, 2 * SEC);
	assert_near(rig_level(rig, 1), 1, 0);
	assert_true(rig->due == NEVER);
	assert_endings(rig, "default:replaced default:replaced default:stopped ");
}

static void a_fade_to_another_priority_hides_what_is_beneath(void **state)
{
	RIG(TWO_LIGHTS);

	rig_play(rig, "status solid color=blue name=x priority=10");
	rig_play(rig, "status solid color=red");
	rig_play(rig, "status solid color=red priority=60 transition=1s");
	rig_pass(rig, 500 * MSEC);
	assert_int_equal(rig_pixel(rig, "status", 0), 0xff0000);
	rig_play(rig, "status solid color=red priority=5 transition=0");
	assert_int_equal(rig_pixel(rig, "status", 0), 0x0000ff);
}

static void a_fade_leaves_other_layers_running(void **state)
{
	RIG(TWO_LIGHTS);

	rig_play(rig, "bar blink color=red");
	rig_play(rig, "bar solid color=blue name=a pixels=0 transition=10s");
	rig_pass(rig, 600 * MSEC);
	assert_int_equal(rig_pixel(rig, "bar", 1), 0);
	rig_pass(rig, 500 * MSEC);
	assert_int_equal(rig_pixel(rig, "bar", 1), 0xff0000);
}

static void the_last_repeat_fades_out_from_its_end(void **state)
{
	RIG(TWO_LIGHTS);

	rig_play(rig, "status blink repeat=2 transition=200ms");
	rig_pass(rig, 2 * SEC + 50 * MSEC);
	assert_int_equal(rig_pixel(rig, "status", 0), 0);
	assert_endings(rig, "temporary:finished ");
}

static void a_replay_keeps_the_phase_and_renews_the_timeout(void **state)
{
	RIG(TWO_LIGHTS);

	rig_play(rig, "status blink color=red timeout=1s");
	rig_pass(rig, 700 * MSEC);
	rig->engine->frames[0].changed = false;
	rig_play(rig, "status blink color=#f00 period=1000 timeout=1s");
	assert_false(rig->engine->frames[0].changed);
	assert_int_equal(rig_pixel(rig, "status", 0), 0);
	assert_int_equal(light_find(rig_light(rig, "status"), "temporary")->id, 1);
	rig_pass(rig, 999 * MSEC);
	assert_endings(rig, "");
	rig_pass(rig, MSEC);
	assert_endings(rig, "temporary:finished ");
}

static void lights_played_together_come_into_phase(void **state)
{
	RIG(TWO_LIGHTS);

	rig_play(rig, "status blink");
	rig_pass(rig, 500 * MSEC);
	rig_play(rig, "bar blink");
	rig_play(rig, "status,bar blink");
	assert_int_equal(rig_pixel(rig, "status", 0), rig_pixel(rig, "bar", 0));
}

static void one_bad_light_starts_nothing(void **state)
{
	RIG(TWO_LIGHTS);

	assert_int_equal(rig_try(rig, "bar,status solid pixels=2"), -EINVAL);
	assert_contains(rig->error.message, "status: ");
	assert_int_equal(rig_light(rig, "bar")->n_layers, 0);
}

static void the_outro_plays_after_a_finish_or_a_stop_only(void **state)
{
	RIG(TWO_LIGHTS WAVE);

	rig_play(rig, "status wave repeat=2");
	rig_pass(rig, 449 * MSEC);
	assert_endings(rig, "");
	rig_pass(rig, 300 * MSEC);
	assert_endings(rig, "temporary:finished ");
	assert_int_equal(rig_pixel(rig, "status", 0), 0x0000ff);
	rig_pass(rig, MSEC);
	assert_int_equal(rig_pixel(rig, "status", 0), 0);

	rig_play(rig, "status wave");
	rig_stop(rig, "status", "*");
	assert_int_equal(rig_pixel(rig, "status", 0), 0x0000ff);
	rig_play(rig, "status wave");
	rig_play(rig, "status solid opacity=0");
	assert_int_equal(rig_pixel(rig, "status", 0), 0);

	rig_play(rig, "status wave bind=yes");
	engine_disconnect(rig->engine, ":1.7", rig->now);
	assert_int_equal(rig_pixel(rig, "status", 0), 0);
	assert_endings(rig, "default:stopped default:replaced client-1-7:disconnected ");
}

static void the_stack_is_bounded(void **state)
{
	RIG(TWO_LIGHTS);
	char command[64];

	for (unsigned i = 0; i < 500; i++) {
		snprintf(command, sizeof(command), "bar solid name=n%u transition=1h", i);
		assert_int_equal(rig_try(rig, command), i < LIMIT_LAYERS ? 0 : -E2BIG);
		snprintf(command, sizeof(command), "status solid name=n%u transition=1h", i);
		rig_play(rig, command);
		rig_stop(rig, "status", "*");
	}
	rig_play(rig, "bar blink name=n0");
	assert_in_range(rig_light(rig, "status")->n_layers, 1, LIMIT_LAYERS);
}

static void a_reload_keeps_what_still_fits(void **state)
{
	RIG(TWO_LIGHTS WAVE);

	rig_play(rig, "status blink color=red");
	rig_play(rig, "bar wave name=pattern");
	rig_play(rig, "bar solid name=last pixels=2");
	rig_play(rig, "bar solid name=first pixels=0");
	rig_pass(rig, 400 * MSEC);
	rig_reload(rig, STICK "[light bar]\ndevice = stick\noutputs = 4-5\n"
			      "[light status]\ndevice = stick\nchannels = rgb\noutputs = 1-3\n");
	assert_endings(rig, "last:removed pattern:removed ");
	assert_near(rig_level(rig, 0), 1, 0);
	assert_near(rig_level(rig, 3), 1, 0);
	rig_pass(rig, 100 * MSEC);
	assert_near(rig_level(rig, 0), 0, 0);

	rig_reload(rig, STICK);
	assert_endings(rig, "first:removed default:removed ");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_notification_covers_a_theme_and_gives_it_back),
		cmocka_unit_test(opacity_and_pixels_let_the_rest_through),
		cmocka_unit_test(a_fade_starts_from_the_middle_of_another),
		cmocka_unit_test(a_fade_to_another_priority_hides_what_is_beneath),
		cmocka_unit_test(a_fade_leaves_other_layers_running),
		cmocka_unit_test(the_last_repeat_fades_out_from_its_end),
		cmocka_unit_test(a_replay_keeps_the_phase_and_renews_the_timeout),
		cmocka_unit_test(lights_played_together_come_into_phase),
		cmocka_unit_test(one_bad_light_starts_nothing),
		cmocka_unit_test(the_outro_plays_after_a_finish_or_a_stop_only),
		cmocka_unit_test(the_stack_is_bounded),
		cmocka_unit_test(a_reload_keeps_what_still_fits),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
