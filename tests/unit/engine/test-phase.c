/* SPDX-License-Identifier: MIT */
/* Where in its course a layer starts, and how it carries on from another. */
#include "rig.h"

#define PANEL \
	"[device d]\ndriver = htr3229\nbus = 1\n" \
	"[light digits]\ndevice = d\nshape = digits\nsegments = a b c d e f g\noutputs = " \
	"1-4.1-7\n"

/* Changes one option of the default layer, as a sensor's reading does. */
static void update(struct engine_rig *rig, const char *name, const char *key, const char *value)
{
	struct light *light = rig_light(rig, name);
	struct layer *layer = light_find(light, "default");
	CLEANUP(args_unrefp) struct args *args = args_new();
	struct animation *animation;

	args_set_all(args, layer->animation->args);
	args_set(args, key, TEXT_VALUE(value));
	assert_int_equal(animation_new(layer->animation->effect, args, &light->config->canvas,
				       &animation, &rig->error),
			 0);
	light_update(light, layer, animation, rig->now);
	rig_tick(rig);
}

/* How far the bar reaches, in percent. */
static double bar(struct engine_rig *rig)
{
	double sum = 0;

	for (unsigned i = 0; i < 3; i++)
		sum += rig_pixel(rig, "bar", i) & 0xff;
	return sum * 100 / (3 * 255);
}

static void a_bar_glides_from_where_the_last_one_stood(void **state)
{
	RIG(TWO_LIGHTS);

	rig_play(rig, "bar progress value=20%");
	rig_play(rig, "bar progress value=100% glide=1s");
	assert_near(bar(rig), 20, 0.2);
	rig_pass(rig, 500 * MSEC);
	rig_play(rig, "bar progress value=100% glide=1s");
	assert_near(bar(rig), 60, 0.2);
	assert_endings(rig, "default:replaced ");
	rig_play(rig, "bar progress value=0 glide=1s");
	rig_pass(rig, 250 * MSEC);
	assert_near(bar(rig), 45, 0.2);
	rig_pass(rig, SEC);
	assert_true(bar(rig) == 0 && rig->due == NEVER);

	rig_play(rig, "bar progress value=0 from=100% glide=10min");
	rig_pass(rig, 60 * SEC);
	assert_near(bar(rig), 90, 0.2);
	rig_play(rig, "bar progress value=0 from=100% glide=10min");
	assert_near(bar(rig), 100, 0.2);
}

static void a_gauge_moves_with_no_restart(void **state)
{
	RIG(TWO_LIGHTS);

	rig_play(rig, "bar progress value=50% from=10% glide=1s");
	rig_play(rig, "status blink");
	rig_pass(rig, 1600 * MSEC);
	update(rig, "bar", "value", "70%");
	update(rig, "status", "color2", "blue");
	assert_near(bar(rig), 50, 0.2);
	assert_int_equal(rig_pixel(rig, "status", 0), 0x0000ff);
	rig_pass(rig, 500 * MSEC);
	update(rig, "bar", "color", "blue");
	rig_pass(rig, 250 * MSEC);
	assert_near(bar(rig), 65, 0.2);
	assert_endings(rig, "");
}

static void a_fraction_starts_part_of_the_way(void **state)
{
	RIG(TWO_LIGHTS);
	usec_t start = rig->now.clock;

	rig_play(rig, "status blink phase=75% repeat=2");
	assert_int_equal(rig_pixel(rig, "status", 0), 0);
	assert_true(rig->due == start + 250 * MSEC);
	assert_true(rig_light(rig, "status")->next_event == start + 2 * SEC);
}

static void layers_in_sync_are_in_step(void **state)
{
	RIG(TWO_LIGHTS);

	rig_play(rig, "status breathe phase=sync");
	rig_pass(rig, 1300 * MSEC);
	rig_play(rig, "bar breathe phase=sync");
	rig_reload(rig, TWO_LIGHTS);
	for (unsigned i = 0; i < 10; i++, rig_pass(rig, 333 * MSEC))
		assert_int_equal(rig_pixel(rig, "status", 0), rig_pixel(rig, "bar", 0));
	rig_pass(rig, 10 * SEC - rig->now.clock);
	assert_int_equal(rig_pixel(rig, "status", 0), 0xffffff);
}

static void keep_carries_the_fraction_over(void **state)
{
	RIG(TWO_LIGHTS);

	rig_play(rig, "status blink");
	rig_pass(rig, 5750 * MSEC);
	rig_play(rig, "status blink period=4s color2=red phase=keep");
	assert_int_equal(rig_pixel(rig, "status", 0), 0xff0000);
	assert_true(rig->due == rig->now.clock + SEC);
}

static uint32_t segments(struct engine_rig *rig)
{
	uint32_t bits = 0;

	for (unsigned i = 0; i < 32; i++)
		bits |= (uint32_t)(rig_pixel(rig, "digits", i) > 0) << i;
	return bits;
}

static void keep_carries_a_scroll_on(void **state)
{
	RIG(PANEL);
	uint32_t before;

	rig_play(rig, "digits text text=123456789 speed=1");
	rig_pass(rig, 2 * light_find(rig_light(rig, "digits"), "default")->animation->plan.period +
			      4500 * MSEC);
	before = segments(rig);
	rig_play(rig, "digits text text=123456000000000 speed=1 phase=keep");
	assert_int_equal(segments(rig), before);
	update(rig, "digits", "text", "1234567");
	assert_int_equal(segments(rig), before);
	rig_pass(rig, 100 * MSEC);
	assert_true(rig->due == rig->now.clock + 400 * MSEC);
}

static void renewing_repeat_adds_whole_periods(void **state)
{
	RIG(TWO_LIGHTS);
	usec_t start = rig->now.clock;

	rig_play(rig, "status blink repeat=1");
	rig_pass(rig, 700 * MSEC);
	rig_play(rig, "status blink repeat=1");
	rig_play(rig, "status blink repeat=1");
	assert_true(rig_light(rig, "status")->next_event == start + 2 * SEC);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_bar_glides_from_where_the_last_one_stood),
		cmocka_unit_test(a_gauge_moves_with_no_restart),
		cmocka_unit_test(a_fraction_starts_part_of_the_way),
		cmocka_unit_test(layers_in_sync_are_in_step),
		cmocka_unit_test(keep_carries_the_fraction_over),
		cmocka_unit_test(keep_carries_a_scroll_on),
		cmocka_unit_test(renewing_repeat_adds_whole_periods),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
