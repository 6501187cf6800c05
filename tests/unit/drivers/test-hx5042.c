/* SPDX-License-Identifier: MIT */
#include "base/warning.h"
#include "rig.h"

#define WITH_SDO "sdo-gpio=gpiochip0:4;"
#define WITH_GCLK "gclk-pwm=pwmchip0:0;"
#define SEVEN(word) word word word word word word word
#define FOURTEEN(word) SEVEN(word) SEVEN(word)
#define FIRST_LIT FOURTEEN("0000/1, ") "0000/1, FFFF/3"

static void setup_is_the_configuration_and_the_picture_twice(void **state)
{
	rig_open(HX5042);
	rig_set(0, 1);
	rig_setup();
	assert_sent("000/15, 02B0/11, " FIRST_LIT ", " FIRST_LIT);
}

static void the_farthest_chip_and_the_highest_output_go_first(void **state)
{
	rig_start(HX5042 "chain=2");
	rig_set(31, 1);
	rig_set(15, 0x1234 / 65535.0);
	rig_set(0, 1e-9);
	assert_int_equal(rig_show(), 64);
	assert_in_range(rig.pin_calls, 1, 2 * 512 + 1);
	assert_sent("FFFF1234/1, " FOURTEEN("00000000/1, ") "00000001/3");
}

static void the_global_latch_can_go_by_itself(void **state)
{
	rig_start(HX5042 "loading=16+1");
	assert_int_equal(sim_register(rig.sim, SIM_EXTRA), 0x82b0);
	rig_set(0, 1);
	rig_show();
	assert_sent(FOURTEEN("0000/1, ") "0000/1, FFFF/1, 0/3");
}

static void every_sixteen_bit_level_is_reached(void **state)
{
	rig_start(HX5042 "chain=16");
	for (unsigned first = 0; first < 65536; first += 256 * 15) {
		for (unsigned i = 0; i < 256; i++)
			rig_set(i, (first + i) / 65535.0);
		rig_show();
		for (unsigned i = 0; i < 256; i++)
			assert_int_equal(sim_register(rig.sim, i), first + i);
	}
}

static void the_gain_is_the_highest_within_every_limit(void **state)
{
	static const struct {
		const char *keys;
		int config;
		double milliamps;
	} cases[] = {
		{ HX5042 "resistor=360", 0x02b0, 25 },
		{ HX5042 "resistor=4k5", 0x02b0, 2 },
		{ HX5042 "resistor=360;max-current=20mA", 0x0260, 19.23 },
		{ HX5042 "resistor=360;max-current=25mA", 0x02b0, 25 },
		{ HX5042 "resistor=360;max-current=30.8mA", 0x0300, 30.77 },
		{ HX5042 "resistor=360;max-current=45mA", 0x03c0, 44.62 },
		{ HX5042 "resistor=360;max-current=3.1mA", 0x0000, 3.08 },
		{ HX5042 "resistor=900;max-current=45mA", 0x03f0, 19.23 },
		{ HX5042 "resistor=150", 0x0250, 43.38 },
		{ HX5042 "resistor=560;current-constant=14;max-current=20mA", 0x0260, 19.23 },
		{ HX5042 "max-current=25%", 0x00b0 },
		{ HX5042 "max-current=49%", 0x01f0 },
		{ HX5042 "max-current=50%", 0x0200 },
		{ HX5042 "max-current=150%", 0x02b0 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		rig_start(cases[i].keys);
		assert_int_equal(sim_register(rig.sim, SIM_EXTRA), cases[i].config);
		assert_near(rig.spec->power.peak_current, cases[i].milliamps, 0.005);
	}
}

static void the_average_is_that_of_the_worked_example(void **state)
{
	rig_start(HX5042 "resistor=360;max-current=20mA");
	rig_set(0, 0x8000 / 65535.0);
	rig_show();
	assert_near(chip_levels(rig.chip)[0] * rig.spec->power.unit_current, 9.62, 0.005);
}

static void gclk_starts_on_the_picture_and_outlasts_it(void **state)
{
	rig_open(HX5042 WITH_GCLK "gclk-frequency=2MHz");
	rig_set(0, 1);
	rig_watch();
	rig_setup();
	assert_no_flash();
	assert_near(sim_clock(rig.sim), 2e6, 0);
	assert_ok(chip_shutdown(rig.chip, &rig.error));
	assert_true(sim_is_shut_down(rig.sim));
}

/* Of the whole chip. */
static double milliamps(void)
{
	return 25 * rig_total();
}

static double most_milliamps;

static void note_current(void *userdata)
{
	most_milliamps = MAX(most_milliamps, milliamps());
}

#define LIMITED HX5042 "resistor=360;power-limit=60mA;"

static void a_new_gain_keeps_the_power_limit_throughout(void **state)
{
	static const char *const keys[] = { LIMITED "max-current=4mA", LIMITED "max-current=25mA",
					    LIMITED "max-current=45mA;loading=16+1" };

	for (size_t i = 0; i < 2 * 3 * 3; i++) {
		rig_open(keys[i % 3]);
		rig_fill(1);
		rig_setup();
		(i < 9 ? rig_reload : rig_restart)(keys[i / 3 % 3]);
		most_milliamps = 0;
		sim_watch(rig.sim, note_current, NULL);
		rig_setup();
		assert_near(MAX(most_milliamps, 60), 60, 0.001);
		assert_near(milliamps(), 60, 0.5);
	}
}

static void with_sdo_a_restart_under_a_power_limit_cannot_be_seen(void **state)
{
	rig_start(LIMITED WITH_SDO);
	rig_fill(1);
	rig_show();
	rig_watch();
	rig_restart(LIMITED WITH_SDO);
	rig_setup();
	assert_unseen();
}

static int garble_sdo(void *link, unsigned pin, struct error *error)
{
	/* Once the picture is in, every bit reads wrong. */
	return io_sim.get_pin(link, pin, error) ^ (sim_register(rig.sim, 0) == 0xffff);
}

static void a_chain_whose_gain_is_in_doubt_goes_dark(void **state)
{
	rig_open(HX5042 WITH_SDO);
	rig.backend.get_pin = garble_sdo;
	rig_fill(1);
	assert_int_equal(chip_setup(rig.chip, rig.frame, &rig.error), -EIO);
	assert_near(rig_total(), 0, 0);
}

static void a_higher_gain_waits_until_the_lower_greys_apply(void **state)
{
	rig_start(LIMITED "max-current=4mA");
	rig_reload(LIMITED "max-current=25mA");
	rig_setup();
	assert_true(rig.delayed > 65536 * 250);
}

static void only_a_gain_below_that_of_power_up_goes_with_each_frame(void **state)
{
	rig_start(HX5042 "resistor=360;max-current=5mA");
	sim_lose_power(rig.sim);
	rig_set(0, 1);
	rig_show();
	assert_sent("000/15, 0060/11, " FIRST_LIT);
	assert_near(milliamps(), 4.81, 0.005);

	rig_start(HX5042 "resistor=360;max-current=30mA");
	rig_set(0, 1);
	rig_show();
	assert_sent(FIRST_LIT);
}

static void a_resistor_above_the_rating_gets_a_warning_and_the_cap(void **state)
{
	static const struct {
		const char *keys, *warning;
		double rating;
	} cases[] = {
		{ HX5042 "resistor=150", "60mA from power-up", 45 },
		{ HTR3229 "resistor=4.7k", "72.5mA", 35 },
		{ HTR3229 "resistor=4.7k;max-current=50mA", "50mA", 35 },
		{ HTR3229 "resistor=4.7k;max-current=80%", "58mA", 35 },
		{ HTR3229 "resistor=4.7k;max-current=35mA", NULL, 35 },
		{ HTR3229 "resistor=10k;max-current=50mA", NULL, 35 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct warnings warnings;

		warnings_start(&warnings);
		assert_ok(rig_configure(cases[i].keys));
		assert_int_equal(warnings.count, cases[i].warning != NULL);
		if (cases[i].warning)
			assert_contains(warnings.items[0].message, cases[i].warning);
		warnings_finish(&warnings);
		assert_near(rig.spec->power.peak_current, cases[i].rating - 1, 1);
	}
}

static void a_frame_that_was_cut_off_is_put_right(void **state)
{
	uint64_t le = 1U << 2;

	rig_start(HX5042);
	for (unsigned stray = 1; stray < 16; stray++) {
		for (unsigned i = 0; i < 2 * stray; i++) {
			assert_ok(io_set_pins(rig.io, le, i % 2 ? 0 : le, &rig.error));
			io_delay(rig.io, 100);
		}
		rig_fill(0);
		rig_set(stray, 1);
		rig_setup();
		assert_near(rig_level(stray), 1, 0);
		assert_near(rig_total(), 1, 0);
		rig.excused++; /* the one frame that had the stray latches in it */
	}
}

static void a_chain_of_another_length_says_how_many_answered(void **state)
{
	rig_start(HX5042 WITH_SDO "chain=3");
	rig_fill(1);
	rig_show();
	rig_restart(HX5042 WITH_SDO "chain=4");
	assert_int_equal(chip_setup(rig.chip, rig.frame, &rig.error), -ENXIO);
	assert_contains(rig.error.message, "3 chips answered on sdo-gpio, but chain is 4");
	rig_restart(HX5042 WITH_SDO);
	assert_int_equal(chip_setup(rig.chip, rig.frame, &rig.error), -ENXIO);
	assert_contains(rig.error.message, "3 chips answered on sdo-gpio, but chain is 1");
	for (unsigned i = 0; i < 48; i++)
		assert_int_equal(sim_register(rig.sim, i), 0);
}

static int read_high(void *link, unsigned pin, struct error *error)
{
	return 1;
}

static void a_stuck_sdo_is_no_chip(void **state)
{
	rig_start(HX5042 WITH_SDO);
	sim_set_present(rig.sim, false);
	assert_int_equal(chip_refresh(rig.chip, &rig.error), -ENOMSG);
	assert_contains(rig.error.message, "0 chips answered");
	rig.backend.get_pin = read_high;
	assert_int_equal(chip_setup(rig.chip, rig.frame, &rig.error), -ENOMSG);
	assert_contains(rig.error.message, "0 chips answered");
}

static int cut_le(void *link, uint64_t changed, uint64_t levels, struct error *error)
{
	return io_sim.set_pins(link, changed, levels & ~(1U << 2), error);
}

static void a_configuration_that_does_not_arrive_is_noticed(void **state)
{
	rig_open(HX5042 WITH_SDO "chain=2");
	rig.backend.set_pins = cut_le;
	assert_int_equal(chip_setup(rig.chip, rig.frame, &rig.error), -EIO);
	assert_contains(rig.error.message, "0 of 2 chips answered");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(setup_is_the_configuration_and_the_picture_twice),
		RIG_TEST(the_farthest_chip_and_the_highest_output_go_first),
		RIG_TEST(the_global_latch_can_go_by_itself),
		RIG_TEST(every_sixteen_bit_level_is_reached),
		RIG_TEST(the_gain_is_the_highest_within_every_limit),
		RIG_TEST(the_average_is_that_of_the_worked_example),
		RIG_TEST(gclk_starts_on_the_picture_and_outlasts_it),
		RIG_TEST(a_new_gain_keeps_the_power_limit_throughout),
		RIG_TEST(with_sdo_a_restart_under_a_power_limit_cannot_be_seen),
		RIG_TEST(a_chain_whose_gain_is_in_doubt_goes_dark),
		RIG_TEST(a_higher_gain_waits_until_the_lower_greys_apply),
		RIG_TEST(only_a_gain_below_that_of_power_up_goes_with_each_frame),
		RIG_TEST(a_resistor_above_the_rating_gets_a_warning_and_the_cap),
		RIG_TEST(a_frame_that_was_cut_off_is_put_right),
		RIG_TEST(a_chain_of_another_length_says_how_many_answered),
		RIG_TEST(a_stuck_sdo_is_no_chip),
		RIG_TEST(a_configuration_that_does_not_arrive_is_noticed),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
