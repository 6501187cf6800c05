/* SPDX-License-Identifier: MIT */
#include "rig.h"

static void full_red_is_latched_at_full_current_and_22_khz(void **state)
{
	rig_open(HTR3212 WITH_SDB);
	rig_set(0, 1);
	rig_setup();
	assert_sent("32 01*12, 0D FF 00*11, 25 00, 4A 00 01, 00 01, SDB=1, 25 00");
	assert_int_equal(sim_register(rig.sim, 0x0d), 0xff);
	assert_true(sim_is_enabled(rig.sim));
	assert_near(rig_level(0), 1, 0);
}

static void a_frame_is_its_changed_runs_and_an_update(void **state)
{
	rig_start(HTR3212);
	rig_set(3, 1);
	rig_set(6, 181 / 255.0);
	rig_set(10, 1);
	rig_show();
	assert_sent("10 FF 00 00 B5, 17 FF, 25 00");
}

static void the_divider_follows_each_output(void **state)
{
	rig_start(HTR3212);
	rig_set(0, 1 / 2.0);
	rig_set(1, 1 / 3.0);
	rig_set(2, 1 / 4.0);
	rig_set(3, 1e-9);
	rig_show();
	assert_sent("32 03 05 07 07, 0D FF*3 01, 25 00");
	rig_fill(0);
	rig_show();
	assert_sent("0D 00*4, 25 00");
}

static void without_deep_dimming_the_current_stays(void **state)
{
	rig_start(HTR3212 "deep-dimming=no");
	rig_set(0, 0.2);
	rig_set(1, 1e-9);
	rig_show();
	assert_sent("0D 33 01, 25 00");
}

static void max_current_picks_the_range_at_or_below_it(void **state)
{
	static const struct {
		const char *keys;
		int control;
	} cases[] = {
		{ HTR3212 "max-current=100%", 0x01 },
		{ HTR3212 "max-current=99%", 0x03 },
		{ HTR3212 "max-current=50%", 0x03 },
		{ HTR3212 "max-current=34%", 0x05 },
		{ HTR3212 "max-current=33%", 0x07 },
		{ HTR3212 "max-current=25%", 0x07 },
		{ HTR3212 "resistor=3k3;max-current=30mA", 0x01 },
		{ HTR3212 "resistor=3k3;max-current=20mA", 0x03 },
		{ HTR3212 "resistor=2k;max-current=12.66mA", 0x05 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		rig_start(cases[i].keys);
		rig_fill(1);
		rig_show();
		assert_sent("0D FF*12, 25 00");
		assert_int_equal(sim_register(rig.sim, 0x3d), cases[i].control);
	}
}

static void currents_are_those_of_the_worked_examples(void **state)
{
	rig_start(HTR3212 "resistor=2k");
	assert_near(rig.spec->power.peak_current, 38, 0.05);

	rig_start(HTR3212 "resistor=3.3k;max-current=50%");
	rig_set(0, 181 / 255.0);
	rig_show();
	assert_int_equal(sim_register(rig.sim, 0x0d), 0xb5);
	assert_near(rig.spec->power.peak_current, 11.51, 0.005);
	assert_near(chip_levels(rig.chip)[0] * rig.spec->power.unit_current, 8.14, 0.005);
}

static void the_slow_frequency_can_be_had(void **state)
{
	rig_start(HTR3212 "pwm-frequency=3kHz");
	assert_int_equal(sim_register(rig.sim, 0x4b), 0);
}

static void it_stops_in_software_and_then_in_hardware(void **state)
{
	rig_start(HTR3212 WITH_SDB);
	assert_ok(chip_shutdown(rig.chip, &rig.error));
	assert_sent("00 00, SDB=0");
	rig_setup();
	assert_sent("32 01*12, 0D 00*12, 25 00, 4A 00 01, 00 01, SDB=1, 25 00");
	assert_ok(chip_reset(rig.chip, &rig.error));
	assert_sent("4F 00");
}

static void a_reset_is_given_ten_milliseconds(void **state)
{
	for (unsigned i = 0; i < 2; i++) {
		rig_start(i ? HTR3229 : HTR3212);
		assert_ok(chip_reset(rig.chip, &rig.error));
		assert_int_equal(rig.delayed, 10000000);
	}
}

static void sdb_falls_even_if_the_chip_does_not_answer(void **state)
{
	rig_start(HTR3212 WITH_SDB);
	sim_set_present(rig.sim, false);
	assert_int_equal(chip_shutdown(rig.chip, &rig.error), -ENXIO);
	assert_contains(rig.error.message, "0x3c");
	assert_false(sim_is_enabled(rig.sim));
}

static void twins_get_only_the_registers_that_they_have(void **state)
{
	static const char *const cases[][2] = {
		{ "driver=htr3218" ON_I2C, "2F 01*18, 0A 00*18, 25 00, 4B 01, 00 01, 25 00" },
		{ "driver=htr3236" ON_I2C, "26 01*36, 01 00*36, 25 00, 4B 01, 00 01, 25 00" },
		{ "driver=is31fl3235" ON_I2C, "2A 01*28, 05 00*28, 25 00, 4A 00, 00 01, 25 00" },
		{ "driver=is31fl3236" ON_I2C, "26 01*36, 01 00*36, 25 00, 4A 00, 00 01, 25 00" },
		{ "driver=is31fl3236" ON_I2C "max-current=50%",
		  "26 03*36, 01 00*36, 25 00, 4A 00, 00 01, 25 00" },
		{ "driver=is31fl3236a" ON_I2C,
		  "26 01*36, 01 00*36, 25 00, 4A 00 01, 00 01, 25 00" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		rig_open(cases[i][0]);
		rig_setup();
		assert_sent(cases[i][1]);
	}
}

static void the_update_joins_a_burst_that_ends_next_to_it(void **state)
{
	rig_start("driver=is31fl3236" ON_I2C);
	rig_fill(1);
	assert_int_equal(rig_show(), 39);
	assert_sent("01 FF*36 00");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(full_red_is_latched_at_full_current_and_22_khz),
		RIG_TEST(a_frame_is_its_changed_runs_and_an_update),
		RIG_TEST(the_divider_follows_each_output),
		RIG_TEST(without_deep_dimming_the_current_stays),
		RIG_TEST(max_current_picks_the_range_at_or_below_it),
		RIG_TEST(currents_are_those_of_the_worked_examples),
		RIG_TEST(the_slow_frequency_can_be_had),
		RIG_TEST(it_stops_in_software_and_then_in_hardware),
		RIG_TEST(a_reset_is_given_ten_milliseconds),
		RIG_TEST(sdb_falls_even_if_the_chip_does_not_answer),
		RIG_TEST(twins_get_only_the_registers_that_they_have),
		RIG_TEST(the_update_joins_a_burst_that_ends_next_to_it),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
