/* SPDX-License-Identifier: MIT */
/* The daemon's own section, devices, patterns and scenes, and how many of each there may be. */
#include "unit/config/support.h"

/* Its keys start on line 8. */
#define SCENE STICK GRID "[scene s]\n"

static void an_empty_file_is_a_configuration(void **state)
{
	const struct config *config = load("");
	struct error error;

	assert_int_equal(config->frame_rate, 60);
	assert_int_equal(config->n_devices + config->n_lights + config->n_scenes, 0);
	assert_false(config->on_stop.keep || config->on_stop.scene);
	assert_true(config_find_effect(config, "Solid", &error) >= 0);
	assert_int_equal(config_find_light(config, "status", &error), -EINVAL);
}

static void the_daemon_section_refers_to_scenes(void **state)
{
	const struct config *config =
		load("[daemon]\nframe_rate = 240\non-stop = KEEP\non-sleep = b_b\nstart = b-b, a\n"
		     "[scene a]\nplay = all solid\n[scene b-b]\nplay = all solid\n");

	assert_int_equal(config->frame_rate, 240);
	assert_true(config->on_stop.keep && !config->on_sleep.keep);
	assert_ptr_equal(config->on_sleep.scene, &config->scenes[1]);
	assert_int_equal(config->n_start, 2);
	assert_ptr_equal(config->start[1], &config->scenes[0]);
	assert_int_equal(load("[daemon]\nstart =")->n_start, 0);

	refuses("[daemon]\nframe-rate = 0", 2, "1 to 240");
	refuses("[daemon]\nframerate = 30", 2, "did you mean 'frame-rate'");
	refuses("[daemon]\non-stop = kepp", 2, "did you mean 'keep'");
	refuses("[daemon]\nstart = a\n  boot\n[scene a]\nplay = all solid", 3, "'boot'");
	refuses("[daemon]\nstart = a a\n[scene a]\nplay = all solid", 2, "twice");
}

static void a_drivers_error_gets_the_line_of_its_key(void **state)
{
	refuses("\n[device d]\nbus = 1", 2, "[device d]");
	refuses("\n[device d]\ndriver = htr3212", 2, "'bus'");
	refuses("[device d]\nbus = 1\ndriver = htr321", 3, "htr3212");
	refuses(STICK "adress = 0x3c", 4, "did you mean 'address'");
	refuses(STICK "address = 0x10", 4, "0x3c");
	refuses(STICK "  address 0x3d", 4, "lacks its =");
	refuses("[device d]\ndriver = htr3212\nbus = 1;left", 3, "a comment starts");
	refuses("[device d]\ndriver = htr3212\nbus = 1 #2 is taken", 3, "a comment starts");
	refuses("[device d]\ndriver = htr3212\nbus = /dev/i2c-1 // left", 3, "a comment starts");
	refuses(FRONT "\n  grids 4", 7, "lacks its =");
	refuses("[device a]\ndriver = gpio\nlines = gpiochip0:1\n  17", 4, "'17'");
	refuses(FRONT "keys = 1.1:up\n  3.1:down", 7, "3.1");
}

static void devices_do_not_share_addresses_or_pins(void **state)
{
	refuses(STICK "[device d]\ndriver = htr3212\nbus = /dev/i2c-1", 4, "device stick");
	refuses(STICK "[device d]\ndriver = htr3212\nbus = 1\naddress = 0x3c", 7, "device stick");
	refuses(FRONT STICK "enable-gpio = B", 9, "device front");
	assert_int_equal(load(STICK "enable-gpio = E\n" GRID "enable-gpio = E")->n_devices, 2);
}

static void addresses_that_the_section_does_not_show_clash_too(void **state)
{
#define ON_BUS(name, driver) "[device " name "]\ndriver = " driver "\nbus = 1\n"
	refuses(ON_BUS("a", "tm1650") ON_BUS("b", "htr3229") "address = 0x37", 7, "0x34 to 0x37");
	refuses(ON_BUS("a", "htr3229") ON_BUS("b", "fd650"), 6, "0x34 on bus 1");
	refuses(ON_BUS("a", "tm1650") ON_BUS("b", "aip650"), 4, "device a");
	refuses(ON_BUS("a", "pca9685") ON_BUS("b", "ht16k33"), 4, "from power-up");
	refuses(ON_BUS("a", "ht16k33") ON_BUS("b", "pca9685"), 6, "0x70 on bus 1");
	assert_non_null(
		load(ON_BUS("a", "pca9685") ON_BUS("b", "pca9685") "address = 0x41\n" ON_BUS(
			"c", "ht16k33") "address = 0x71\n" ON_BUS("d", "tm1650")));
}

static void patterns_follow_the_built_in_effects(void **state)
{
	const struct config *config =
		load(SCENE "play = stick S_O_S\n[pattern s-o-s]\nsteps = red 1s,\n  off 1s");

	assert_string_equal(config->effects[config->n_effects - 1]->name, "s-o-s");
	assert_ptr_equal(config->scenes[0].layers[0].effect,
			 config->effects[config->n_effects - 1]);
	refuses("[pattern Blink]\nsteps = red 1s", 1, "built-in");
	refuses("[pattern p]\nease = step", 1, "'steps' is missing");
	refuses("[pattern p]\nsteps = red 1s,\n  blue 1s,\n  gren 1s", 4, "'gren'");
}

static void check_layer(const struct config *config, size_t index, size_t light, const char *key,
			const char *expected)
{
	const struct scene_layer *layer = &config->scenes[0].layers[index];
	const struct value *value = args_get(layer->args, key);

	assert_int_equal(layer->light, light);
	assert_string_equal(value ? value->text : "unset", expected);
}

static void a_play_line_gives_a_layer_for_each_light(void **state)
{
	const struct config *config =
		load(SCENE "play = grid, stick solid color=rgb(1, 2, 3) priority=1\n"
			   "priority = 80\nplay = ALL\n  blink");

	assert_int_equal(config->scenes[0].n_layers, 4);
	check_layer(config, 0, 1, "color", "rgb(1, 2, 3)");
	check_layer(config, 1, 0, "priority", "1");
	check_layer(config, 2, 0, "priority", "80");
	check_layer(config, 3, 1, "color", "unset");
}

static void one_bad_line_fails_the_scene(void **state)
{
	refuses(SCENE, 7, "'play' is missing");
	refuses(SCENE "paly = stick solid", 8, "did you mean 'play'");
	refuses(SCENE "play = stick solid\npriority = 101", 9, "0 to 100");
	refuses(SCENE "play = stick solid\nbind = yes", 9, "'bind'");
	refuses(SCENE "play = stick solid bind=yes", 8, "'bind'");
	refuses(SCENE "play = stick", 8, "effect is missing");
	refuses(SCENE "play = stick color=red", 8, "effect is missing");
	refuses(SCENE "play = stick solid\nplay = grid,stik solid", 9, "did you mean 'stick'");
	refuses(SCENE "play = stick\n  blnk", 9, "did you mean 'blink'");
	refuses(SCENE "play = stick solid red", 8, "'red' is not KEY=VALUE");
	refuses(SCENE "play = stick solid #note", 8, "comment");
	refuses(SCENE "play = stick solid period=1s", 8, "'period'");
	refuses(SCENE "play = stick solid color=red Color=blue", 8, "twice");
	refuses(SCENE "play = all solid pixels=12", 8, "stick: pixels");
	refuses(SCENE "play = all text text=hi", 8, "stick");
}

static void all_of_no_lights_is_empty_but_still_checked(void **state)
{
	assert_int_equal(load("[scene s]\nplay = all blink duty=1%")->scenes[0].n_layers, 0);
	refuses("[scene s]\nplay = all blink color=rde", 2, "'red'");
}

static void check_limit(const char *head, const char *before, unsigned limit, const char *after,
			const char *place)
{
	CLEANUP(freep) char *cause = xasprintf("limit of %u", limit);

	load(repeat(head, before, limit, after));
	check_failure(repeat(head, before, limit + 1, after), -E2BIG, place, cause);
}

static void limits_are_reached_but_not_passed(void **state)
{
	check_limit("", "[pattern p", LIMIT_PATTERNS, "]\nsteps = red 1s\n", "ledd.conf:513");
	check_limit("", "[scene s", LIMIT_SCENES, "]\nplay = all solid\n", "ledd.conf:2049");
	check_limit("[scene s]\n", "play = all solid name=n", LIMIT_SCENE_LINES, "\n",
		    "ledd.conf:258");
	check_limit(SCENE, "play = stick solid timeout=1", LIMIT_LAYERS, "\n", "ledd.conf:72");
	check_failure(repeat("", "[device d", LIMIT_DEVICES + 1, "]\n"), -E2BIG, "ledd.conf:1025",
		      "1024 devices");
	check_failure(repeat("", "[light l", LIMIT_LIGHTS + 1, "]\n"), -E2BIG, "ledd.conf:1025",
		      "1024 lights");
	check_failure(repeat("[daemon]\n", "key", LIMIT_OPTIONS + 1, " = 1\n"), -E2BIG,
		      "ledd.conf:66", "64 keys");
}

static void all_scenes_share_their_limits(void **state)
{
	CLEANUP(freep)
	char *lights = xstrdup("[device d]\ndriver = hx5042\nchain = 16\nsdi-gpio = A\ndclk-gpio = "
			       "B\nle-gpio = C\n");
	CLEANUP(freep) char *wordy = xasprintf("]\nplay = all solid pixels=%04200d\n", 0);

	for (unsigned i = 0; i < 128; i++) {
		CLEANUP(freep) char *before = lights;

		lights = xasprintf("%s[light l%u]\noutputs = d:%u\n", before, i, i);
	}
	load(repeat(lights, "[scene s", 128, "]\nplay = all solid\n"));
	check_failure(repeat(lights, "[scene s", 129, "]\nplay = all solid\n"), -E2BIG,
		      "ledd.conf:520", "16384 layers");
	check_failure(repeat(lights, "[scene s", 4, wordy), -E2BIG, "ledd.conf:270", "2048 KiB");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		CONFIG_TEST(an_empty_file_is_a_configuration),
		CONFIG_TEST(the_daemon_section_refers_to_scenes),
		CONFIG_TEST(a_drivers_error_gets_the_line_of_its_key),
		CONFIG_TEST(devices_do_not_share_addresses_or_pins),
		CONFIG_TEST(addresses_that_the_section_does_not_show_clash_too),
		CONFIG_TEST(patterns_follow_the_built_in_effects),
		CONFIG_TEST(a_play_line_gives_a_layer_for_each_light),
		CONFIG_TEST(one_bad_line_fails_the_scene),
		CONFIG_TEST(all_of_no_lights_is_empty_but_still_checked),
		CONFIG_TEST(limits_are_reached_but_not_passed),
		CONFIG_TEST(all_scenes_share_their_limits),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
