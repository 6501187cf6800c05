/* SPDX-License-Identifier: MIT */
/* From a colour to the levels of its outputs. */
#include <math.h>

#include "rig.h"

#define MONO(keys) STICK "[light l]\ndevice = stick\noutputs = 1\n" keys "\n"

static double level_at(const char *text, double value)
{
	RIG(text);

	return (double)gamma_level(&rig_light(rig, "l")->gamma,
				   (uint16_t)lround(value * COLOR_MAX)) /
	       LEVEL_MAX;
}

static void exponents_and_cie_give_the_known_middles(void **state)
{
	assert_near(255 * level_at(MONO(""), 128 / 255.0), 56, 0.5);
	assert_near(255 * level_at(MONO("gamma = 1.8"), 128 / 255.0), 74, 0.5);
	assert_near(255 * level_at(MONO("gamma = cie1931"), 128 / 255.0), 47, 0.5);
	assert_near(level_at(MONO("gamma = cie1931"), 0.04), 4 / 903.3, 1e-5);
	assert_near(level_at(MONO("gamma = linear"), 0.3), 0.3, 1e-5);
}

static void check_table(const char *text, const uint8_t *table, unsigned count)
{
	for (unsigned i = 0; i < count; i++)
		assert_near(255 * level_at(text, i / (count - 1.0)), table[i], 0.01);
	assert_near(255 * level_at(text, 20.5 / (count - 1)), (table[20] + table[21]) / 2.0, 0.01);
}

static void tables_are_the_datasheets(void **state)
{
	static const uint8_t table32[] = {
		0,  1,	2,  4,	 6,   10,  13,	18,  22,  28,  33,  39,	 46,  53,  61,	69,
		78, 86, 96, 106, 116, 126, 138, 149, 161, 173, 186, 199, 212, 226, 240, 255,
	};
	static const uint8_t table64[] = {
		0,   1,	  2,   3,   4,	 5,   6,   7,	8,   10,  12,  14,  16,	 18,  20,  22,
		24,  26,  29,  32,  35,	 38,  41,  44,	47,  50,  53,  57,  61,	 65,  69,  73,
		77,  81,  85,  89,  94,	 99,  104, 109, 114, 119, 124, 129, 134, 140, 146, 152,
		158, 164, 170, 176, 182, 188, 195, 202, 209, 216, 223, 230, 237, 244, 251, 255,
	};

	check_table(MONO("gamma = table32"), table32, ARRAY_SIZE(table32));
	check_table(MONO("gamma = table64"), table64, ARRAY_SIZE(table64));
	assert_near(255 * level_at(MONO("gamma = 0 15 255"), 0.75), 135, 0.01);
}

static void the_curve_holds_sixteen_bits(void **state)
{
	RIG(MONO(""));
	const struct gamma *gamma = &rig_light(rig, "l")->gamma;

	for (unsigned value = 1; value <= COLOR_MAX; value++) {
		assert_true(gamma_level(gamma, value) >= gamma_level(gamma, value - 1));
		assert_near((double)gamma_level(gamma, value) / LEVEL_MAX,
			    pow(value / 65535.0, 2.2), 1 / 65536.0);
	}
	assert_int_equal(gamma_level(gamma, COLOR_MAX), LEVEL_MAX);
}

static void brightness_and_white_balance_are_plain_factors(void **state)
{
	RIG(STICK "[light l]\ndevice = stick\nchannels = grb\noutputs = 1-3\n"
		  "white-balance = 100% 50% 25%\nbrightness = 50%\n");

	engine_set_brightness(rig->engine, NULL, 0.5);
	rig_play(rig, "l solid");
	assert_near(rig_level(rig, 0), 0.125, 1e-6);
	assert_near(rig_level(rig, 1), 0.25, 1e-6);
	assert_near(rig_level(rig, 2), 0.0625, 1e-6);
}

static void only_black_is_off(void **state)
{
	RIG(MONO("gamma = 5\nbrightness = 0.0001%"));

	rig_play(rig, "l solid color=#000100");
	assert_int_equal(rig_output(rig, 0)->level, 1);
	engine_set_brightness(rig->engine, NULL, 0);
	rig_tick(rig);
	rig_pass(rig, SEC);
	assert_int_equal(rig_output(rig, 0)->level, 0);
}

static void white_takes_what_the_colours_share(void **state)
{
	RIG(STICK "[light l]\ndevice = stick\nchannels = rgbw\noutputs = 1-4\ngamma = linear\n");

	rig_play(rig, "l solid color=#ff6633");
	assert_near(rig_level(rig, 0), 0.8, 1e-6);
	assert_near(rig_level(rig, 1), 0.2, 1e-6);
	assert_int_equal(rig_output(rig, 2)->level, 0);
	assert_near(rig_level(rig, 3), 0.2, 1e-6);
}

static void a_plain_output_is_on_from_half_value(void **state)
{
	RIG(MONO("brightness = 10%"));

	rig_play(rig, "l solid color=#00007f");
	assert_false(rig_output(rig, 0)->on);
	rig_pass(rig, SEC);
	rig_play(rig, "l solid color=50%");
	assert_true(rig_output(rig, 0)->on);
}

static void drivers_are_told_how_far_an_effect_goes(void **state)
{
	RIG(TWO_LIGHTS);

	rig_play(rig, "bar solid color=#330000");
	rig_play(rig, "bar breathe color=#990000 name=b pixels=1");
	rig_pass(rig, 500 * MSEC);
	assert_int_equal(rig_output(rig, 3)->peak, rig_output(rig, 3)->level);
	assert_false(rig_output(rig, 3)->fading);
	assert_near((double)rig_output(rig, 6)->peak / LEVEL_MAX, 0.6, 1e-6);
	assert_true(rig_output(rig, 6)->fading);
	assert_int_equal(rig_output(rig, 7)->peak, 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(exponents_and_cie_give_the_known_middles),
		cmocka_unit_test(tables_are_the_datasheets),
		cmocka_unit_test(the_curve_holds_sixteen_bits),
		cmocka_unit_test(brightness_and_white_balance_are_plain_factors),
		cmocka_unit_test(only_black_is_off),
		cmocka_unit_test(white_takes_what_the_colours_share),
		cmocka_unit_test(a_plain_output_is_on_from_half_value),
		cmocka_unit_test(drivers_are_told_how_far_an_effect_goes),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
