/* SPDX-License-Identifier: MIT */
/* Running scenes on a fake clock. */
#include "scenes/scenes.h"
#include "unit/engine/rig.h"

static struct scenes scenes;
static void (*note_ending)(void *userdata, const struct layer *layer, enum end_reason reason);

static void on_layer_ended(void *userdata, const struct layer *layer, enum end_reason reason)
{
	scenes_layer_ended(&scenes, layer, reason);
	note_ending(userdata, layer, reason);
}

static void attach(struct engine_rig *rig)
{
	note_ending = rig->listener.layer_ended;
	rig->listener.layer_ended = on_layer_ended;
	scenes_init(&scenes, rig->engine);
}

/* Starts the first scene, bound to the sender. */
static void hold(struct engine_rig *rig, const char *sender, const char *timeout)
{
	CLEANUP(args_unrefp) struct args *options = args_new();
	struct owner owner = { 0 };

	snprintf(owner.sender, sizeof(owner.sender), "%s", sender);
	args_set(options, "bind", TEXT_VALUE("yes"));
	if (timeout)
		args_set(options, "timeout", TEXT_VALUE(timeout));
	assert_int_equal(scene_start(&scenes, scenes.items, options, &owner, rig->now, &rig->error),
			 0);
	rig_tick(rig);
}

static void reload(struct engine_rig *rig, const char *text)
{
	rig_reload(rig, text);
	scenes_reconfigure(&scenes, rig->now);
	rig_tick(rig);
}

static void a_scene_may_have_two_layers_on_one_light(void **state)
{
	RIG(TWO_LIGHTS "[scene s]\nplay = bar solid color=red pixels=0\n"
		       "play = bar solid color=blue pixels=1\n");

	attach(rig);
	hold(rig, ":1.1", NULL);
	assert_int_equal(rig_pixel(rig, "bar", 0), 0xff0000);
	assert_int_equal(rig_pixel(rig, "bar", 1), 0x0000ff);
	scene_stop(&scenes, scenes.items, NULL, rig->now);
	assert_false(scene_is_running(scenes.items));
	assert_endings(rig, "s-2:stopped s:stopped ");
	scenes_finish(&scenes);
}

static void a_timeout_ends_only_its_own_hold(void **state)
{
	RIG(TWO_LIGHTS "[scene s]\nplay = bar solid\n");

	attach(rig);
	hold(rig, ":1.1", NULL);
	hold(rig, ":1.2", "10s");
	hold(rig, ":1.3", NULL);
	rig_pass(rig, 4 * SEC);
	scenes_disconnect(&scenes, ":1.3", rig->now);
	scenes_disconnect(&scenes, ":1.1", rig->now);
	rig_tick(rig);
	rig_pass(rig, 6 * SEC - 1);
	assert_endings(rig, "");
	rig_pass(rig, 1);
	assert_endings(rig, "s:finished ");
	assert_false(scene_is_running(scenes.items));
	scenes_finish(&scenes);
}

static void a_new_light_joins_in_phase_and_ends_with_the_rest(void **state)
{
#define BLINK "[scene s]\nplay = all blink period=2s\n"
	RIG(STICK "[light status]\ndevice = stick\nchannels = rgb\noutputs = 1-3\n" BLINK);

	attach(rig);
	hold(rig, ":1.1", "10s");
	rig_pass(rig, 1500 * MSEC);
	reload(rig, TWO_LIGHTS BLINK);
	assert_int_equal(rig_pixel(rig, "bar", 0), 0);
	rig_pass(rig, 500 * MSEC);
	assert_int_equal(rig_pixel(rig, "bar", 0), 0xffffff);
	rig_pass(rig, 8 * SEC);
	assert_endings(rig, "s:finished s:finished ");
	scenes_finish(&scenes);
}

static void a_still_layer_fades_to_its_new_options(void **state)
{
#define SCENE(level, color) \
	TWO_LIGHTS "[scene s]\ntransition = 1s\nplay = status solid\n" \
		   "play = status dim level=" level "\nplay = bar blink period=1h color=" color \
		   "\n"
	RIG(SCENE("100%", "red"));

	attach(rig);
	hold(rig, ":1.1", NULL);
	rig_pass(rig, 1 * SEC);
	reload(rig, SCENE("0", "blue"));
	assert_int_equal(rig_pixel(rig, "status", 0), 0xffffff);
	/* A fade would start from a still picture, and so stop what moves. */
	assert_int_equal(rig_pixel(rig, "bar", 0), 0x0000ff);
	rig_pass(rig, 500 * MSEC);
	/* Halfway to the eye is a quarter of the light. */
	assert_int_equal(rig_pixel(rig, "status", 0), 0x404040);
	rig_pass(rig, 500 * MSEC);
	assert_int_equal(rig_pixel(rig, "status", 0), 0);
	scenes_finish(&scenes);
}

static struct args *fill(void *userdata, const struct scene_layer *line, bool *gone)
{
	return *(bool *)userdata ? args_ref(line->example) : NULL;
}

static void a_line_that_starts_late_lies_beneath_the_later_lines(void **state)
{
	RIG(TWO_LIGHTS "[scene s]\nwhen = always\nplay = bar progress value={cpu}\n"
		       "play = bar solid color=blue\n");
	bool known = false;

	attach(rig);
	scenes.fill = fill;
	scenes.fill_userdata = &known;
	hold(rig, ":1.1", NULL);
	known = true;
	scene_sync(&scenes, scenes.items, SYNC_READINGS, rig->now, NULL);
	assert_int_equal(rig_light(rig, "bar")->n_layers, 2);
	assert_int_equal(rig_pixel(rig, "bar", 0), 0x0000ff);
	scenes.fill = NULL;
	scenes_finish(&scenes);
}

static void a_still_scene_is_at_its_brightest(void **state)
{
	RIG(TWO_LIGHTS "[scene charge]\nplay = status breathe color=red transition=1s\n");
	struct engine *still;

	attach(rig);
	rig_play(rig, "bar solid");
	engine_set_brightness(rig->engine, NULL, 0.5);
	still = scenes_new_still(&scenes, &rig->config->scenes[0], 0);
	assert_near((double)still->frames[0].outputs[0].level / LEVEL_MAX, 0.5, 1e-6);
	assert_int_equal(still->frames[0].outputs[3].level, 0);
	engine_free(still);
	scenes_finish(&scenes);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_scene_may_have_two_layers_on_one_light),
		cmocka_unit_test(a_timeout_ends_only_its_own_hold),
		cmocka_unit_test(a_new_light_joins_in_phase_and_ends_with_the_rest),
		cmocka_unit_test(a_still_layer_fades_to_its_new_options),
		cmocka_unit_test(a_line_that_starts_late_lies_beneath_the_later_lines),
		cmocka_unit_test(a_still_scene_is_at_its_brightest),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
