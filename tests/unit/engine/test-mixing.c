/* SPDX-License-Identifier: MIT */
/* How layers mix: dimming, transparency, cross-fades, and outputs that are only on or off. */
#include "rig.h"

#define WITH_GAMMA \
	STICK "[light status]\ndevice = stick\nchannels = rgb\noutputs = 1-3\n" \
	      "[light bar]\ndevice = stick\noutputs = 4-7\n" \
	      "[light one]\ndevice = stick\noutputs = 8\n" \
	      "[light lamp]\ndevice = stick\nchannels = blue orange\noutputs = 9-10\n"

static void play_for(struct engine_rig *rig, const char *command, usec_t time)
{
	rig_play(rig, command);
	rig_pass(rig, time);
}

static void dim_scales_the_light_as_brightness_does(void **state)
{
	RIG(WITH_GAMMA);
	double green;

	play_for(rig, "status solid color=#ff8001", SEC);
	green = rig_level(rig, 1);
	play_for(rig, "status dim name=night priority=70", SEC);
	assert_near(rig_level(rig, 0), 0.1, 1e-5);
	assert_near(rig_level(rig, 1), green / 10, 1e-5);
	assert_true(rig_output(rig, 2)->level > 0);
	assert_true(rig_output(rig, 0)->on);
	assert_int_equal(rig_output(rig, 0)->peak, rig_output(rig, 0)->level);
	assert_true(rig->due == NEVER);

	play_for(rig, "status dim name=later priority=71 level=50%", SEC);
	assert_near(rig_level(rig, 0), 0.05, 1e-5);
	play_for(rig, "status solid color=red name=alarm priority=80", SEC);
	assert_near(rig_level(rig, 0), 1, 0);
}

static void dim_without_a_name_keeps_the_layer_that_it_dims(void **state)
{
	RIG(WITH_GAMMA);

	rig_play(rig, "status solid color=blue");
	play_for(rig, "status dim", SEC);
	assert_near(rig_level(rig, 2), 0.1, 1e-5);
	rig_play(rig, "status dim level=50%");
	play_for(rig, "status solid color=red", SEC);
	assert_near(rig_level(rig, 0), 0.5, 1e-4);
	rig_stop(rig, "status", "");
	assert_endings(rig, "dim:replaced default:replaced dim:stopped default:stopped ");
}

static void a_layer_that_fades_in_over_dim_does_not_undo_it(void **state)
{
	RIG(WITH_GAMMA);

	rig_play(rig, "status solid color=blue");
	play_for(rig, "status dim name=night level=1%", SEC);
	rig_play(rig, "status solid color=red name=alarm transition=1s");
	for (unsigned i = 0; i < 20; i++, rig_pass(rig, 60 * MSEC))
		assert_true(rig_level(rig, 2) < 0.0101);
	assert_near(rig_level(rig, 0), 1, 0);
}

static void dimmed_to_nothing_is_dark_and_quiet(void **state)
{
	RIG(WITH_GAMMA);

	play_for(rig, "one dim name=night priority=70", SEC);
	assert_false(rig_output(rig, 7)->covered);
	rig_play(rig, "one breathe min=80%");
	play_for(rig, "one dim name=night priority=70 level=0", SEC);
	assert_int_equal(rig_output(rig, 7)->level, 0);
	assert_false(rig_output(rig, 7)->on);
	assert_true(rig->due == NEVER);
}

static void transparent_shows_what_is_beneath(void **state)
{
	RIG(TWO_LIGHTS "[pattern p]\nease = linear\nsteps = transparent 1s, red 1s\n");

	rig_play(rig, "bar,status solid color=blue name=beneath");
	rig_play(rig, "status blink color=red color2=transparent");
	rig_play(rig, "bar p");
	assert_int_equal(rig_pixel(rig, "status", 0), 0xff0000);
	assert_null(light_find(rig_light(rig, "status"), "beneath")->cover);
	rig_pass(rig, 600 * MSEC);
	assert_int_equal(rig_pixel(rig, "status", 0), 0x0000ff);
	assert_int_equal(rig_pixel(rig, "bar", 0), 0x660099);
	assert_int_equal(rig_try(rig, "bar solid color=transparent"), -EINVAL);
}

/* Green is beneath both. The layer between is white on pixel 1, and half black on pixel 2. */
static void check_cross_fade(const char *old, const char *new)
{
	RIG(TWO_LIGHTS);
	uint32_t before[3];

	rig_play(rig, "bar solid color=#00ff00 name=beneath priority=0");
	rig_play(rig, "bar solid color=gray name=between pixels=1");
	rig_play(rig, "bar solid color=off name=veil pixels=2 opacity=50%");
	play_for(rig, old, SEC);
	for (unsigned i = 0; i < 3; i++)
		before[i] = rig_pixel(rig, "bar", i);
	rig_play(rig, new);
	for (unsigned i = 0; i < 3; i++)
		assert_int_equal(rig_pixel(rig, "bar", i), before[i]);

	rig_pass(rig, 400 * MSEC);
	assert_int_equal(rig_pixel(rig, "bar", 0), 0x990066);
	assert_int_equal(rig_pixel(rig, "bar", 2) & 0x00ff00, 0);
	assert_int_equal(rig_pixel(rig, "bar", 1), before[1] == 0xff0000 ? 0xcc3333 : 0x4d4db3);
	rig_pass(rig, SEC);
	assert_int_equal(rig_light(rig, "bar")->n_layers, 4);
}

static void a_cross_fade_to_another_priority_shows_nothing_beneath(void **state)
{
	check_cross_fade("bar solid color=red priority=10",
			 "bar solid color=blue priority=90 transition=1s");
	check_cross_fade("bar solid color=red priority=90",
			 "bar solid color=blue priority=10 transition=1s");
}

static bool any(const struct layer *layer, const char *word)
{
	return true;
}

static void a_layer_that_leaves_hides_and_can_be_ended(void **state)
{
	static const char *const commands[] = { "status solid color=red name=top transition=1min",
						"status p name=top" };

	for (size_t i = 0; i < ARRAY_SIZE(commands); i++) {
		RIG(TWO_LIGHTS "[pattern p]\nsteps = red 1s\noutro = red 1min\n");
		struct light *light = rig_light(rig, "status");

		play_for(rig, commands[i], 60 * SEC);
		rig_stop(rig, "status", "top");
		play_for(rig, "status solid color=blue priority=1", SEC);
		assert_string_equal(light_find(light, "default")->cover->name, "top");

		light_end_leaving(light, any, NULL);
		rig_tick(rig);
		assert_null(light_find(light, "default")->cover);
		assert_near(rig_level(rig, 2), 1, 0);
		assert_endings(rig, "top:stopped ");
	}
}

static unsigned count_on(struct engine_rig *rig, const char *command)
{
	unsigned count = 0;

	play_for(rig, command, SEC);
	for (unsigned i = 3; i < 7; i++)
		count += rig_output(rig, i)->on;
	return count;
}

static void a_bar_of_switches_is_empty_or_full_only_if_it_is(void **state)
{
	RIG(WITH_GAMMA);

	assert_int_equal(count_on(rig, "bar progress value=0"), 0);
	assert_int_equal(count_on(rig, "bar progress value=0.0001%"), 1);
	assert_int_equal(count_on(rig, "bar progress value=60%"), 2);
	assert_int_equal(count_on(rig, "bar progress value=100%"), 4);
	assert_int_equal(count_on(rig, "bar progress value=99%"), 3);
	assert_near(rig_level(rig, 6), 0.914, 0.001);
	assert_int_equal(count_on(rig, "bar progress value=98% transition=1min"), 3);
	play_for(rig, "one progress value=1%", SEC);
	assert_true(rig_output(rig, 7)->on);
}

static void a_lamp_shows_the_nearest_colour_that_it_can(void **state)
{
	static const struct {
		const char *command;
		bool blue, orange;
	} cases[] = {
		{ "lamp solid color=blue", true, false },
		{ "lamp solid color=orange", false, true },
		{ "lamp solid color=red", false, true },
		{ "lamp solid color=lime", false, true },
		{ "lamp solid color=white", true, true },
		{ "lamp solid color=#000001", true, false },
		{ "lamp solid color=off", false, false },
	};
	RIG(WITH_GAMMA);

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		play_for(rig, cases[i].command, SEC);
		assert_int_equal(rig_output(rig, 8)->level > 0, cases[i].blue);
		assert_int_equal(rig_output(rig, 9)->level > 0, cases[i].orange);
	}
	play_for(rig, "lamp solid color=red", SEC);
	assert_near(rig_level(rig, 9), 1, 0);
}

static void a_lamp_prefers_the_led_that_is_nearest_to_a_mix_of_the_others(void **state)
{
	RIG(STICK "[light lamp]\ndevice = stick\nchannels = red green amber\noutputs = 1-3\n");

	play_for(rig, "lamp solid color=orange", SEC);
	assert_false(rig_output(rig, 0)->on || rig_output(rig, 1)->on);
	assert_true(rig_output(rig, 2)->on);
}

static void a_very_dim_colour_keeps_its_hue(void **state)
{
	RIG(WITH_GAMMA);

	engine_set_brightness(rig->engine, NULL, 0.1);
	rig_play(rig, "status breathe color=orange period=100s");
	for (rig_pass(rig, 900 * MSEC); rig->now.clock < 20 * SEC; rig_pass(rig, 100 * MSEC)) {
		engine_redraw(rig->engine);
		rig_tick(rig);
		assert_near(rig_level(rig, 1) / rig_level(rig, 0), 0.384, 0.02);
	}
}

static void the_end_of_a_bar_keeps_its_colour_on_a_dark_background(void **state)
{
	RIG(WITH_GAMMA);

	play_for(rig, "status progress value=40% color=#00000a color2=red", SEC);
	assert_true(rig_level(rig, 0) > 0.3 && rig_level(rig, 2) < 0.01);
}

static void a_colour_that_is_not_wired_does_not_lead(void **state)
{
	RIG(STICK "[light two]\ndevice = stick\nchannels = rg\noutputs = 1-2\n");

	rig_play(rig, "two solid color=#0100ff");
	assert_true(rig_output(rig, 0)->level > 0);
	assert_int_equal(rig_output(rig, 0)->lead, rig_output(rig, 0)->level);
}

static void a_black_layer_is_a_change(void **state)
{
	RIG(WITH_GAMMA);

	rig->engine->frames[0].changed = false;
	rig_play(rig, "bar solid color=off pixels=1");
	assert_true(rig->engine->frames[0].changed);
	assert_false(rig_output(rig, 3)->covered);
	assert_true(rig_output(rig, 4)->covered);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(dim_scales_the_light_as_brightness_does),
		cmocka_unit_test(dim_without_a_name_keeps_the_layer_that_it_dims),
		cmocka_unit_test(a_layer_that_fades_in_over_dim_does_not_undo_it),
		cmocka_unit_test(dimmed_to_nothing_is_dark_and_quiet),
		cmocka_unit_test(transparent_shows_what_is_beneath),
		cmocka_unit_test(a_cross_fade_to_another_priority_shows_nothing_beneath),
		cmocka_unit_test(a_layer_that_leaves_hides_and_can_be_ended),
		cmocka_unit_test(a_bar_of_switches_is_empty_or_full_only_if_it_is),
		cmocka_unit_test(a_lamp_shows_the_nearest_colour_that_it_can),
		cmocka_unit_test(a_lamp_prefers_the_led_that_is_nearest_to_a_mix_of_the_others),
		cmocka_unit_test(a_very_dim_colour_keeps_its_hue),
		cmocka_unit_test(the_end_of_a_bar_keeps_its_colour_on_a_dark_background),
		cmocka_unit_test(a_colour_that_is_not_wired_does_not_lead),
		cmocka_unit_test(a_black_layer_is_a_change),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
