/* SPDX-License-Identifier: MIT */
/* When the engine asks to be woken. */
#include "rig.h"

static void a_still_picture_wakes_nothing(void **state)
{
	RIG(TWO_LIGHTS);

	rig_play(rig, "status solid");
	assert_near(rig_level(rig, 0), 1, 0);
	assert_true(rig->due == NEVER);
}

static void a_blink_wakes_twice_a_second_and_never_drifts(void **state)
{
	RIG(TWO_LIGHTS);
	usec_t start = rig->now.clock;
	uint64_t seed = 1;

	rig_play(rig, "status blink");
	for (unsigned edge = 1; edge <= 2 * 86400; edge++) {
		assert_true(rig->due == start + edge * 500 * MSEC);
		rig->now.clock = rig->due + random_below(&seed, 100 * MSEC);
		rig_tick(rig);
		assert_int_equal(rig_output(rig, 0)->level, edge % 2 ? 0 : LEVEL_MAX);
	}
}

static void what_cannot_be_seen_costs_nothing_and_runs_on(void **state)
{
	RIG(TWO_LIGHTS);

	rig_play(rig, "bar blink color=red");
	rig_pass(rig, 100 * MSEC);
	rig_play(rig, "bar solid name=a pixels=0-1");
	rig_play(rig, "bar solid name=b pixels=2");
	rig_play(rig, "status breathe");
	engine_set_brightness(rig->engine, rig_light(rig, "status"), 0);
	rig_tick(rig);
	rig_pass(rig, 10500 * MSEC);
	assert_true(rig->due == NEVER);
	rig_stop(rig, "bar", "a");
	assert_int_equal(rig_pixel(rig, "bar", 0), 0);
	assert_true(rig->due == rig->now.clock + 400 * MSEC);
}

static void all_lights_share_the_frame_rate(void **state)
{
	RIG(TWO_LIGHTS "[daemon]\nframe-rate = 25\n");

	rig_play(rig, "status breathe");
	rig_pass(rig, 1013 * MSEC);
	rig_play(rig, "bar blink period=30ms");
	rig->n_wakeups = 0;
	rig_pass(rig, 4 * SEC);
	assert_int_equal(rig->n_wakeups, 100);
}

static void a_breath_has_no_jump(void **state)
{
	RIG(TWO_LIGHTS);
	double before = 0;

	rig_play(rig, "status breathe period=2s");
	for (unsigned ms = 1; ms <= 6000; ms++) {
		rig_pass(rig, MSEC);
		assert_near(rig_level(rig, 0), before, 0.04);
		before = rig_level(rig, 0);
		if (ms % 1000 == 0)
			assert_near(before, ms / 1000 % 2, 0.005);
	}
}

static void a_burst_is_merged_and_its_last_command_shown(void **state)
{
	RIG(TWO_LIGHTS);
	unsigned n_frames = 0;
	char command[64];

	for (unsigned i = 1; i <= 255; i++) {
		rig->engine->frames[0].changed = false;
		snprintf(command, sizeof(command), "%s solid color=#%02x0000",
			 i % 2 ? "status" : "bar", i);
		rig_play(rig, command);
		assert_true(i > 1 || rig->engine->frames[0].changed);
		rig_pass(rig, 2 * MSEC);
		n_frames += rig->engine->frames[0].changed;
	}
	assert_in_range(n_frames, 30, 32);
	rig_pass(rig, 17 * MSEC);
	assert_near(rig_level(rig, 0), 1, 0);
}

struct drawn {
	unsigned at_once, later;
};

/* Sends commands `gap` apart, every second one 2 ms late, and counts the frames. */
static struct drawn feed(struct engine_rig *rig, unsigned count, usec_t gap)
{
	struct drawn drawn = { 0 };

	for (unsigned i = 0; i < count; i++) {
		rig->engine->frames[0].changed = false;
		rig_pass(rig, i % 2 ? gap + 2 * MSEC : gap - 2 * MSEC);
		drawn.later += rig->engine->frames[0].changed;
		rig->engine->frames[0].changed = false;
		rig_play(rig, i % 2 ? "status solid color=red" : "status solid color=blue");
		drawn.at_once += rig->engine->frames[0].changed;
	}
	return drawn;
}

static void commands_at_the_frame_rate_need_no_second_wake_up(void **state)
{
	RIG(TWO_LIGHTS);
	struct drawn fast;

	feed(rig, 20, 2 * MSEC);
	assert_int_equal(feed(rig, 600, SEC / 60).at_once, 600);
	fast = feed(rig, 750, SEC / 75);
	assert_in_range(fast.at_once + fast.later, 595, 605);
	feed(rig, 600, SEC / 60);
	assert_int_equal(feed(rig, 60, SEC / 60).at_once, 60);

	/* The frames of an animation come anyway, so the commands share them. */
	rig_play(rig, "bar rainbow");
	assert_in_range(feed(rig, 600, SEC / 60).at_once, 0, 10);
}

static void a_burst_holds_up_no_other_device(void **state)
{
	RIG(TWO_LIGHTS "[device other]\ndriver = htr3212\nbus = 2\n");

	rig_play(rig, "other solid");
	rig_play(rig, "status,bar solid");
	assert_near(rig_level(rig, 0), 1, 0);
	assert_near(rig_level(rig, 3), 1, 0);
}

static void time_asleep_ends_every_stage_at_once(void **state)
{
	RIG(TWO_LIGHTS "[pattern p]\nsteps = red 1s\noutro = blue 1s\n");

	rig_play(rig, "status p timeout=1s transition=1s");
	rig->now.clock += 3600 * SEC;
	rig_tick(rig);
	assert_int_equal(rig_light(rig, "status")->n_layers, 0);
	assert_endings(rig, "temporary:finished ");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_still_picture_wakes_nothing),
		cmocka_unit_test(a_blink_wakes_twice_a_second_and_never_drifts),
		cmocka_unit_test(what_cannot_be_seen_costs_nothing_and_runs_on),
		cmocka_unit_test(all_lights_share_the_frame_rate),
		cmocka_unit_test(a_breath_has_no_jump),
		cmocka_unit_test(a_burst_is_merged_and_its_last_command_shown),
		cmocka_unit_test(commands_at_the_frame_rate_need_no_second_wake_up),
		cmocka_unit_test(a_burst_holds_up_no_other_device),
		cmocka_unit_test(time_asleep_ends_every_stage_at_once),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
