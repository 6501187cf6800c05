/* SPDX-License-Identifier: MIT */
/* Which output is which colour of which pixel. */
#include "unit/config/support.h"

/* The light's own keys start on line 6; on the front panel, on line 8. */
#define ON_STICK STICK "[light l]\ndevice = stick\n"
#define ON_GRID GRID "[light l]\ndevice = grid\n"
#define ON_FRONT FRONT "[light l]\ndevice = front\n"

static const struct light_config *maps(const char *text, const char *maps)
{
	const struct config *config = load(text);

	check_maps(config, 0, maps);
	return &config->lights[0];
}

static void check_canvas(const struct light_config *light, enum shape shape, unsigned width,
			 unsigned height, unsigned n_pixels)
{
	assert_int_equal(light->canvas.shape, shape);
	assert_int_equal(light->canvas.width, width);
	assert_int_equal(light->canvas.height, height);
	assert_int_equal(light->canvas.n_pixels, n_pixels);
}

static void lists_take_outputs_ranges_and_gaps(void **state)
{
	check_canvas(maps(ON_STICK "outputs = 4", "0=4"), SHAPE_SINGLE, 1, 1, 1);
	check_canvas(maps(ON_STICK "outputs = 12-10,1, - 3-3 -", "0=12 1=11 2=10 3=1 5=3"),
		     SHAPE_STRIP, 7, 1, 7);
	maps(ON_GRID "outputs = 3.7 1-2.1-2", "0=3.7 1=1.1 2=1.2 3=2.1 4=2.2");
	maps(ON_GRID "outputs = 2-1.15-14 9-8.1", "0=2.15 1=2.14 2=1.15 3=1.14 4=9.1 5=8.1");
	maps(ON_GRID "outputs = 1.14-2.1", "0=1.14 1=1.15 2=2.1");
	maps(ON_STICK "outputs = 1 Grid:2.3-4 2\n" GRID, "0=1 1=grid:2.3 2=grid:2.4 3=2");
}

static void ranges_step_over_the_missing_segment(void **state)
{
	maps(FRONT "grids = 4\n[light l]\noutputs = front:1.10-12 front:2-3.12-10",
	     "0=1.10 1=1.12 2=2.12 3=2.10 4=3.12 5=3.10");
	refuses(FRONT "grids = 4\n[light l]\noutputs = front:1.1-11", 8, "1.11");
}

static void bad_lists_name_the_word_and_its_line(void **state)
{
	refuses(ON_STICK "outputs = 13", 6, "1 to 12");
	refuses(ON_STICK "outputs = 0-3", 6, "1 to 12");
	refuses(ON_STICK "outputs = 0.3", 6, "1 to 12");
	refuses(ON_STICK "outputs = 1-65537", 6, "1 to 12");
	refuses(ON_STICK "outputs = 1\n  2\n\n  ; none\n  3..5\n", 10, "'3..5'");
	refuses(ON_STICK "outputs = 1-", 6, "'1-'");
	refuses(ON_STICK "outputs = 1-2-3-4-5", 6, "'1-2-3-4-5'");
	refuses(ON_STICK "outputs = ,", 6, "empty");
	refuses(ON_STICK "outputs = - -", 6, "gaps");
	refuses(ON_STICK "outputs = stik:1", 6, "did you mean 'stick'");
	refuses(ON_GRID "outputs = 1.16", 6, "1.16");
	refuses(ON_GRID "outputs = 1-12", 6, "1.1");
	refuses(ON_STICK "outputs = 1-3\n  2", 7, "output 2 of stick is used twice");
	refuses(ON_STICK "outputs = 1\n[light m]\noutputs = stick:3-1", 8, "light 'l'");
	refuses(STICK "[light l]\noutputs = 1", 5, "device = NAME");
	refuses(STICK "[light l]\noutputs = 1\ndevice = stock", 6, "did you mean 'stick'");
	refuses(ON_STICK, 4, "'outputs' is missing");
	refuses(ON_STICK "output = 1", 6, "did you mean 'outputs'");
	refuses(STICK "[light All]\noutputs = stick:1", 4, "'all'");
}

static void channels_give_the_order_of_colours(void **state)
{
	const struct light_config *light =
		maps(ON_STICK "channels = GRBW\noutputs = 1-4", "0r=2 0g=1 0b=3 0w=4");

	assert_string_equal(light->channels, "grbw");
	assert_false(light->canvas.mono);
	maps(ON_STICK "channels = rg\noutputs = 1-3 -", "0r=1 0g=2 1r=3");
	refuses(ON_STICK "channels = rgb\noutputs = 1-4", 7, "4 outputs");
	refuses(ON_STICK "channels = rgg\noutputs = 1-3", 6, "'rgg'");
	refuses(ON_STICK "channels = colour\noutputs = 1-3", 6, "mono");
}

static void each_colour_may_have_its_own_list(void **state)
{
	const struct light_config *light =
		maps(ON_STICK "blue = 5 -\nred = 1 2\ngreen = grid:1.2-1\n" GRID,
		     "0r=1 0g=grid:1.2 0b=5 1r=2 1g=grid:1.1");

	assert_string_equal(light->channels, "rgb");
	light = maps(ON_STICK "white = 1 2", "0=1 1=2");
	assert_string_equal(light->channels, "mono");
	assert_true(light->canvas.mono);
	refuses(ON_STICK "red = 1 2\ngreen = 3", 7, "differ in length");
	refuses(ON_STICK "outputs = 1\nred = 2", 7, "not both");
}

/*
 * As wired:  1 2 3
 *            4 5 6
 */
#define SIX ON_STICK "shape = matrix\noutputs = 1-6\nwidth = 3\n"

static void matrices_are_seen_upright(void **state)
{
	check_canvas(maps(SIX, "0=1 1=2 2=3 3=4 4=5 5=6"), SHAPE_MATRIX, 3, 2, 6);
	check_canvas(maps(SIX "rotate = 90", "0=4 1=1 2=5 3=2 4=6 5=3"), SHAPE_MATRIX, 2, 3, 6);
	maps(SIX "rotate = 180", "0=6 1=5 2=4 3=3 4=2 5=1");
	maps(SIX "rotate = 270", "0=3 1=6 2=2 3=5 4=1 5=4");
	maps(SIX "serpentine = yes", "0=1 1=2 2=3 3=6 4=5 5=4");
	maps(SIX "flip = horizontal", "0=3 1=2 2=1 3=6 4=5 5=4");
	maps(SIX "flip = vertical", "0=4 1=5 2=6 3=1 4=2 5=3");
	maps(SIX "flip = both", "0=6 1=5 2=4 3=3 4=2 5=1");
	maps(SIX "rotate = 90\nflip = horizontal", "0=1 1=4 2=2 3=5 4=3 5=6");
	maps(SIX "rotate = 90\nserpentine = yes", "0=6 1=1 2=5 3=2 4=4 5=3");
	check_canvas(load(ON_STICK "outputs = 1-6\nheight = 3")->lights, SHAPE_MATRIX, 2, 3, 6);
}

static void shapes_must_fit_their_outputs(void **state)
{
	refuses(SIX "height = 3", 8, "9 pixels");
	refuses(SIX "rotate = 45", 9, "90");
	refuses(ON_STICK "outputs = 1-7\nwidth = 3", 7, "7 pixels");
	refuses(ON_STICK "outputs = 1-6\nshape = matrix", 7, "'width'");
	refuses(ON_STICK "outputs = 1-6\nshape = single", 7, "one pixel");
	refuses(ON_STICK "outputs = 1-6\nshape = rign", 7, "did you mean 'ring'");
	refuses(ON_STICK "outputs = 1-6\nshape = ring\nrotate = 90", 8, "shape = matrix");
	refuses(ON_STICK "outputs = 1-6\nshape = ring\nwidth = 3", 8, "6");
	refuses(ON_STICK "outputs = 1-6\nshape = strip\ncolon = 7", 8, "shape = digits");
}

static void digits_have_eight_pixels_and_then_the_colon(void **state)
{
	const struct light_config *light =
		maps(ON_FRONT "shape = digits\noutputs = 2-1.1-7\ncolon = 5.1 5.2",
		     "0=2.1 1=2.2 2=2.3 3=2.4 4=2.5 5=2.6 6=2.7 "
		     "8=1.1 9=1.2 10=1.3 11=1.4 12=1.5 13=1.6 14=1.7 16=5.1 16=5.2");

	check_canvas(light, SHAPE_DIGITS, 2, 1, 17);
	assert_false(light->canvas.has_points);

	/* The output under a - stays free for another light. */
	light = maps(ON_FRONT
		     "segments = DP - g a\noutputs = 1.1-4\n[light m]\noutputs = front:1.2",
		     "0=1.4 6=1.3 7=1.1");
	check_canvas(light, SHAPE_DIGITS, 1, 1, 8);
	assert_true(light->canvas.has_points);

	maps(ON_STICK "segments = a\nchannels = rg\noutputs = 1 2\ncolon = 3 4",
	     "0r=1 0g=2 8r=3 8g=4");
	refuses(ON_FRONT "shape = digits\noutputs = 1.1-8", 9, "whole digits of 7");
	refuses(ON_FRONT "segments = a b\n  h\noutputs = 1.1-3", 9, "'h'");
	refuses(ON_FRONT "segments = a a\noutputs = 1.1-2", 8, "twice");
	refuses(ON_FRONT "outputs = 1.1-7\ncolon = 1.7", 9, "used twice");
}

static void colons_and_points_are_where_they_are_wired(void **state)
{
	const struct canvas *canvas =
		&maps(ON_STICK
		      "segments = a dp\noutputs = 1 - 2 3 4 -\ncolon = 5-8\ncolon-after = 1 2",
		      "0=1 8=2 15=3 16=4 24=5 24=6 25=7 25=8")
			 ->canvas;

	assert_int_equal(canvas_count_colons(canvas), 2);
	assert_int_equal(canvas_colon_place(canvas, 0), 1);
	assert_int_equal(canvas_colon_place(canvas, 1), 2);
	for (unsigned digit = 0; digit < 3; digit++)
		assert_int_equal(canvas_has_point(canvas, digit), digit == 1);
	canvas = &load(ON_STICK "segments = a b\noutputs = - 1-3")->lights[0].canvas;
	assert_false(canvas_has_segments(canvas, 0, 0x1));
	assert_true(canvas_has_segments(canvas, 0, 0x2) && canvas_has_segments(canvas, 1, 0x3));

	refuses(ON_STICK "segments = a\noutputs = 1-3\ncolon-after = 1", 8, "needs 'colon'");
	refuses(ON_STICK "segments = a\noutputs = 1-3\ncolon = 4 5\ncolon-after = 2 1", 9,
		"rising");
	refuses(ON_STICK "segments = a\noutputs = 1-3\ncolon = 4\ncolon-after = 4", 9, "0 to 3");
	refuses(ON_STICK "segments = a\noutputs = 1-3\ncolon = 4-6\ncolon-after = 1 2", 8,
		"evenly");
}

static void a_lamp_may_mix_any_colours(void **state)
{
	static const char *const words[] = { "white",  "red",	 "green", "amber",
					     "violet", "yellow", "ir",	  "purple",
					     "orange", "pink",	 "cyan",  "lime" };
	const struct light_config *light =
		maps(ON_STICK "channels = blue orange\noutputs = 2 1", "0r=2 0g=1");

	assert_int_equal(light->n_lamp_colors, 2);
	assert_int_equal(color_to_rgb24(light->lamp_colors[0]), 0x0000ff);
	assert_int_equal(color_to_rgb24(light->lamp_colors[1]), 0xffa500);
	light = maps(ON_STICK "channels = green red\noutputs = 1 2", "0r=1 0g=2");
	assert_int_equal(light->n_lamp_colors, 2);
	light = maps(ON_STICK "channels = Blue, green, red\noutputs = 1-3", "0r=3 0g=2 0b=1");
	assert_int_equal(light->n_lamp_colors, 0);
	for (size_t i = 0; i + 1 < ARRAY_SIZE(words); i++) {
		CLEANUP(freep)
		char *text = xasprintf(ON_STICK "channels = blue %s lime\noutputs = 1-3", words[i]);

		assert_int_equal(load(text)->lights[0].n_lamp_colors, 3);
	}
	refuses(ON_STICK "channels = blue ornage\noutputs = 1 2", 6, "'orange'");
	refuses(ON_STICK "channels = blue blue\noutputs = 1 2", 6, "twice");
	refuses(ON_STICK "channels = blue off\noutputs = 1 2", 6, "no LED");
	refuses(ON_STICK "channels = blue orange\noutputs = 1-3", 7, "blue orange pixels");
}

static void a_strip_is_one_colour_light(void **state)
{
	const struct config *config = load("[device s]\ndriver = sk6812\nspi = 0.0\npixels = 2");

	check_canvas(&config->lights[0], SHAPE_STRIP, 2, 1, 2);
	check_maps(config, 0, "0r=1.1 0g=1.2 0b=1.3 0w=1.4 1r=2.1 1g=2.2 1b=2.3 1w=2.4");
}

static void a_device_that_no_light_names_gets_its_own(void **state)
{
	const struct config *config = load(STICK GRID FRONT "[light l]\noutputs = front:1.1");

	assert_int_equal(config->n_lights, 3);
	assert_string_equal(config->lights[1].name, "stick");
	assert_string_equal(config->lights[1].channels, "mono");
	check_canvas(&config->lights[1], SHAPE_STRIP, 12, 1, 12);
	check_maps(config, 1, "0=1 1=2 2=3 3=4 4=5 5=6 6=7 7=8 8=9 9=10 10=11 11=12");
	check_canvas(&config->lights[2], SHAPE_MATRIX, 15, 9, 135);
	assert_true(config->lights[2].brightness == 1 && config->lights[2].gamma.exponent == 2.2);
	assert_true(config->lights[2].white_balance[CHANNEL_MONO] == 1);

	refuses(STICK GRID "[light grid]\noutputs = stick:1", 4, "[light grid] has that name");
	refuses("[device all]\ndriver = htr3212\nbus = 1", 1, "'all'");
}

#define GAMMA ON_STICK "outputs = 1\ngamma = "

static void check_levels(const char *text, double middle, double last)
{
	const struct gamma_config *gamma = &load(text)->lights[0].gamma;

	assert_int_equal(gamma->kind, GAMMA_LIST);
	assert_int_equal(gamma->n_levels, 3);
	assert_near(gamma->levels[1], middle, 1e-9);
	assert_near(gamma->levels[2], last, 1e-9);
}

static void gamma_is_a_number_a_name_or_a_list(void **state)
{
	assert_true(load(GAMMA "1.8")->lights[0].gamma.exponent == 1.8);
	assert_true(load(GAMMA "Linear")->lights[0].gamma.exponent == 1);
	assert_int_equal(load(GAMMA "linear")->lights[0].gamma.kind, GAMMA_EXPONENT);
	assert_int_equal(load(GAMMA "CIE1931")->lights[0].gamma.kind, GAMMA_CIE1931);
	assert_int_equal(load(GAMMA "table32")->lights[0].gamma.kind, GAMMA_TABLE32);
	assert_int_equal(load(GAMMA "table64")->lights[0].gamma.kind, GAMMA_TABLE64);
	check_levels(GAMMA "0,51,204", 0.2, 0.8);
	check_levels(GAMMA "0 13107 65535", 0.2, 1);
	check_levels(GAMMA "0, 0.25, 1", 0.25, 1);
	check_levels(GAMMA "0 10%\n  90%", 0.1, 0.9);
	assert_int_equal(load(GAMMA "0,255")->lights[0].gamma.n_levels, 2);

	refuses(GAMMA "0", 7, "0.1 to 10");
	refuses(GAMMA "1,8", 7, "not a comma");
	refuses(GAMMA "cie", 7, "cie1931");
	refuses(GAMMA "0 216 233\n  230 255", 8, "'230'");
	refuses(GAMMA "0 0", 7, "never rise");
	refuses(GAMMA "0 65536", 7, "'65536'");
	refuses(GAMMA "0 50% 100", 7, "add %");
	load(repeat(GAMMA, " ", LIMIT_GAMMA_LEVELS, ""));
	check_failure(repeat(GAMMA, " ", LIMIT_GAMMA_LEVELS + 1, ""), -E2BIG, "ledd.conf:7",
		      "1024 levels");
}

static void white_balance_is_red_green_blue_whatever_the_wiring(void **state)
{
	const struct light_config *light =
		load(ON_STICK "channels = bgrw\noutputs = 1-4\nwhite-balance = 100%, 0.5, 25%\n"
			      "brightness = 50%")
			->lights;

	assert_memory_equal(light->white_balance, ((double[]){ 1, 0.5, 0.25, 1, 1 }),
			    N_CHANNELS * sizeof(double));
	assert_true(light->brightness == 0.5);
	light = load(ON_STICK "channels = br\noutputs = 1-2\nwhite-balance = 50% 25%")->lights;
	assert_memory_equal(light->white_balance, ((double[]){ 0.5, 1, 0.25, 1, 1 }),
			    N_CHANNELS * sizeof(double));
	refuses(ON_STICK "channels = rgb\noutputs = 1-3\nwhite-balance = 1 1", 8, "not 2");
	refuses(ON_STICK "channels = rgb\noutputs = 1-3\nwhite-balance = 1 80 1", 8, "80%");
}

static void kernel_led_names_are_checked(void **state)
{
	const struct light_config *light =
		load(ON_STICK "outputs = 1\nkernel-led = red:disk")->lights;

	assert_string_equal(light->kernel_led, "red:disk");
	assert_true(color_equal(light->kernel_led_color, COLOR_WHITE));
	refuses(ON_STICK "outputs = 1\nkernel-led = a/b", 7, "slashes");
	refuses(ON_STICK "outputs = 1\nkernel-led = ..", 7, "'..'");
	refuses(ON_STICK
		"outputs = 1\nkernel-led = a\n[light m]\noutputs = stick:2\nkernel-led = a",
		10, "light 'l'");
}

static void a_light_has_at_most_so_many_pixels(void **state)
{
	CLEANUP(freep) char *gaps = NEW(char, 8 * LIMIT_PIXELS + 1);
	static const int counts[] = { LIMIT_PIXELS - 1, LIMIT_PIXELS, 4 * LIMIT_PIXELS };

	for (size_t i = 0; i < 8 * LIMIT_PIXELS; i++)
		gaps[i] = " -"[i % 2];
	for (size_t i = 0; i < ARRAY_SIZE(counts); i++) {
		CLEANUP(freep)
		char *text = xasprintf(ON_STICK "outputs = 1%.*s", 2 * counts[i], gaps);

		if (i == 0)
			assert_int_equal(load(text)->lights[0].canvas.n_pixels, LIMIT_PIXELS);
		else
			check_failure(text, -E2BIG, "ledd.conf:6", "limit of 8192");
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		CONFIG_TEST(lists_take_outputs_ranges_and_gaps),
		CONFIG_TEST(ranges_step_over_the_missing_segment),
		CONFIG_TEST(bad_lists_name_the_word_and_its_line),
		CONFIG_TEST(channels_give_the_order_of_colours),
		CONFIG_TEST(each_colour_may_have_its_own_list),
		CONFIG_TEST(matrices_are_seen_upright),
		CONFIG_TEST(shapes_must_fit_their_outputs),
		CONFIG_TEST(digits_have_eight_pixels_and_then_the_colon),
		CONFIG_TEST(colons_and_points_are_where_they_are_wired),
		CONFIG_TEST(a_lamp_may_mix_any_colours),
		CONFIG_TEST(a_strip_is_one_colour_light),
		CONFIG_TEST(a_device_that_no_light_names_gets_its_own),
		CONFIG_TEST(gamma_is_a_number_a_name_or_a_list),
		CONFIG_TEST(white_balance_is_red_green_blue_whatever_the_wiring),
		CONFIG_TEST(kernel_led_names_are_checked),
		CONFIG_TEST(a_light_has_at_most_so_many_pixels),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
