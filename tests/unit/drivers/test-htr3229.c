/* SPDX-License-Identifier: MIT */
#include "rig.h"

static void poke(uint8_t reg, uint8_t value)
{
	assert_ok(io_i2c_write(rig.io, reg, &value, 1, &rig.error));
}

static void draw_gradient(double brightness)
{
	for (unsigned i = 0; i < rig.spec->n_outputs; i++)
		rig_set(i, brightness * (i * 7 % 11) / 10);
}

static void the_run_bit_comes_last(void **state)
{
	rig_open(HTR3229);
	rig_fill(1);
	rig_setup();
	assert_sent("A0?1, 01 FF*15 00 FF*15 00 FF*15 00 FF*15 00 FF*15 00 FF*15 00 FF*15 00 FF*15 "
		    "00 FF*15, 90 FF*16, A1 40, B0 33 00 01, A0 01");
}

static void every_register_is_written_before_sdb_rises(void **state)
{
	rig_start(HTR3229 WITH_SDB "rows=8");
	assert_ok(chip_shutdown(rig.chip, &rig.error));
	assert_sent("A0 10, SDB=0");
	rig_setup();
	assert_sent("A0?1, 01 00*143, 90 FF*16, A1 40, B0 33 00 01, A0 11, SDB=1");
	assert_ok(chip_reset(rig.chip, &rig.error));
	assert_sent("CF AE");
}

static void outputs_lie_at_their_crossings(void **state)
{
	rig_start(HTR3229);
	rig_set(rig_output("1.1"), 1);
	rig_set(rig_output("3.7"), 1);
	rig_set(rig_output("9.15"), 1);
	rig_show();
	assert_sent("01 FF, 27 FF, 8F FF");

	rig_start(HTR3229 "rows=8");
	rig_set(rig_output("8.16"), 1);
	rig_show();
	assert_sent("80 FF");
}

static void keys_reach_their_registers(void **state)
{
	static const struct {
		const char *keys;
		int reg, value;
	} cases[] = {
		{ HTR3229 "rows=4", 0xa0, 0x51 },
		{ HTR3229 "rows=2", 0xa0, 0x71 },
		{ HTR3229 "rows=1", 0xa0, 0x71 },
		{ HTR3229 "logic-level=2.4V", 0xa0, 0x09 },
		{ HTR3229 "row-pull-down=none;column-pull-up=8k-always", 0xb0, 0x07 },
		{ HTR3229 "row-pull-down=1k-always;column-pull-up=0.5k", 0xb0, 0x41 },
		{ HTR3229 "phase-delay=yes", 0xb0, 0xb3 },
		{ HTR3229 "spread-spectrum=5%", 0xb1, 0x20 },
		{ HTR3229 "spread-spectrum=34%;spread-period=820us", 0xb1, 0x2e },
		{ "driver=is31fl3729" ON_I2C "spread-spectrum=15%", 0xb1, 0x14 },
		{ HTR3229 "pwm-frequency=55kHz", 0xb2, 0 },
		{ HTR3229 "pwm-frequency=32kHz", 0xb2, 1 },
		{ HTR3229 "pwm-frequency=4kHz", 0xb2, 2 },
		{ HTR3229 "pwm-frequency=2kHz", 0xb2, 3 },
		{ HTR3229 "pwm-frequency=1kHz", 0xb2, 4 },
		{ HTR3229 "pwm-frequency=500Hz;rows=4", 0xb2, 5 },
		{ HTR3229 "pwm-frequency=250Hz;rows=2", 0xb2, 6 },
		{ HTR3229 "pwm-frequency=80kHz", 0xb2, 7 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		rig_start(cases[i].keys);
		assert_int_equal(sim_register(rig.sim, cases[i].reg), cases[i].value);
	}
}

static void currents_are_those_of_the_worked_examples(void **state)
{
	rig_start(HTR3229 "resistor=10k;rows=8");
	assert_near(rig.spec->power.peak_current, 34.07, 0.005);
	assert_near(rig.spec->power.unit_current, 4.10, 0.005);
	rig_start(HTR3229 "resistor=10k");
	assert_near(rig.spec->power.unit_current, 3.64, 0.005);

	/* GCC 32 with a scale of 128. */
	rig_start(HTR3229 "resistor=10k;max-current=8.55mA;deep-dimming=no");
	rig_set(0, 100 / 255.0);
	rig_show();
	assert_sent("01 64");
	assert_int_equal(sim_register(rig.sim, 0xa1), 32);
	assert_int_equal(sim_register(rig.sim, 0x90), 128);
	assert_near(chip_levels(rig.chip)[0] * rig.spec->power.unit_current, 0.358, 0.0005);
}

static void max_current_is_met_to_within_a_percent(void **state)
{
	for (unsigned percent = 1; percent <= 100; percent++) {
		char keys[64];

		snprintf(keys, sizeof(keys), HTR3229 "max-current=%u%%", percent);
		rig_start(keys);
		rig_set(0, 1);
		rig_show();
		assert_near(sim_peak(rig.sim, rig.spec->outputs[0]) * 100 / percent, 0.995,
			    0.00501);
	}
}

static void current_falls_before_pwm_rises_and_rises_after_it_falls(void **state)
{
	rig_start(HTR3229);
	rig_set(0, 100 / 255.0 * 128 / 255);
	rig_set(15, 0.6);
	rig_show();
	rig_set(15, 0);
	rig_show();
	assert_sent("90 40, 01 C8, 11 00");
	rig_set(15, 0.6);
	rig_show();
	assert_sent("01 32, 11 99, 90 FF");
}

static void under_a_power_limit_what_falls_goes_first(void **state)
{
	rig_start(HTR3229 "rows=2;power-limit=3.125%");
	rig_set(1, 1);
	rig_show();
	rig_set(1, 0);
	rig_set(2, 1);
	rig_show();
	assert_sent("02 00 FF");
	rig_set(2, 0);
	rig_set(1, 1);
	rig_show();
	assert_sent("03 00, 02 FF");
}

static void a_restart_goes_over_from_what_another_program_left(void **state)
{
	rig_start(HTR3229);
	draw_gradient(1);
	rig_show();
	poke(0xa1, 5);

	rig_restart(HTR3229 "max-current=30%;power-limit=20%");
	rig_fill(0.9);
	rig_watch();
	rig_setup();
	assert_no_flash();
	assert_near(rig_total() / 135, 0.06, 0.001);
}

static void rows_and_frequency_change_in_an_order_that_both_allow(void **state)
{
	static const char *const keys[] = {
		HTR3229 "rows=2;pwm-frequency=250Hz",
		HTR3229 "rows=4;pwm-frequency=500Hz",
		HTR3229 "rows=9",
	};

	for (unsigned i = 0; i < 18; i++) {
		rig_start(keys[i % 3]);
		rig_restart(keys[i / 3 % 3]);
		if (i >= 9)
			rig.backend.i2c_read = rig_refuse_read;
		rig_setup();
		assert_int_equal(sim_register(rig.sim, 0xb2), ((int[]){ 6, 5, 1 })[i / 3 % 3]);
	}
}

static void an_adapter_that_cannot_read_still_restarts_and_refreshes_unseen(void **state)
{
	rig_start(HTR3229 "max-current=50%");
	draw_gradient(0.1);
	rig_show();
	rig_restart(HTR3229 "max-current=50%");
	rig.backend.i2c_read = rig_refuse_read;
	rig_watch();
	rig_setup();
	rig_refresh();
	assert_unseen();

	sim_lose_power(rig.sim);
	rig_refresh();
	assert_near(rig_level(3), 0.05, 0.001);
}

static void an_adapter_that_cannot_read_still_keeps_the_limits(void **state)
{
	rig_start(HTR3229);
	for (unsigned i = 120; i < 135; i++)
		rig_set(i, 1);
	rig_show();

	rig_restart(HTR3229 "power-limit=12%");
	rig.backend.i2c_read = rig_refuse_read;
	for (unsigned i = 0; i < 135; i++)
		rig_set(i, i < 15);
	rig_watch();
	rig_setup();
	rig_unwatch();
	assert_near(rig_level(0), 1, 0);
}

static void refresh_reads_little_while_frames_flow_and_all_when_still(void **state)
{
	rig_start(HTR3229);
	rig_show();
	rig_refresh();
	assert_sent("90?18, B0?3");
	rig_refresh();
	assert_sent("90?18, B0?3, 01?143");
}

static void refresh_puts_right_any_one_register(void **state)
{
	static const uint8_t registers[] = { 0x01, 0x10, 0x8f, 0x90, 0x9f,
					     0xa0, 0xa1, 0xb0, 0xb1, 0xb2 };

	rig_start(HTR3229);
	for (size_t i = 0; i < ARRAY_SIZE(registers); i++) {
		int right = sim_register(rig.sim, registers[i]);

		poke(registers[i], right ^ 1);
		rig_refresh();
		assert_int_equal(sim_register(rig.sim, registers[i]), right);
	}
}

static void diagnosis_follows_the_datasheet(void **state)
{
	bool used[135] = { true, true };
	uint8_t faults[135];

	rig_start(HTR3229);
	rig_show();
	assert_ok(chip_diagnose(rig.chip, used, faults, &rig.error));
	assert_sent("A0?1, 90?18, B0?3, A1 01, 01 FF FF, B0 00, A0 03, B3?18, A0 01, A0 05, B3?18, "
		    "A0 01, B0 33, 01 00 00, A1 40");
}

static void assert_diagnosis(const char *keys)
{
	uint8_t faults[135], expected[135] = { 0 };
	unsigned last, unused = 20;
	int before[0xb3];
	bool used[135];

	rig_start(keys);
	draw_gradient(0.01);
	rig_show();
	last = rig.spec->n_outputs - 1;
	for (unsigned i = 0; i <= last; i++)
		used[i] = i != unused;
	expected[0] = expected[last] = LED_OPEN;
	expected[8] = LED_SHORT;
	for (unsigned i = 0; i <= last; i++)
		if (expected[i] || i == unused)
			sim_break_led(rig.sim, rig.spec->outputs[i], MAX(expected[i], LED_OPEN));
	for (unsigned reg = 0; reg < ARRAY_SIZE(before); reg++)
		before[reg] = sim_register(rig.sim, reg);

	rig_watch();
	assert_ok(chip_diagnose(rig.chip, used, faults, &rig.error));
	rig_unwatch();
	assert_memory_equal(faults, expected, last + 1);
	for (unsigned reg = 0; reg < ARRAY_SIZE(before); reg++)
		assert_int_equal(sim_register(rig.sim, reg), before[reg]);
}

static void diagnosis_finds_broken_leds_within_the_limits_and_leaves_no_trace(void **state)
{
	assert_diagnosis(HTR3229);
	assert_diagnosis(HTR3229 "rows=2;pwm-frequency=250Hz;phase-delay=yes");
	assert_diagnosis(HTR3229 "max-current=1.2%");
	assert_diagnosis(HTR3229 "power-limit=0.001%");
}

static void diagnosis_is_not_fooled_by_a_brown_out(void **state)
{
	bool used[135] = { true };
	uint8_t faults[135];

	rig_start(HTR3229);
	sim_break_led(rig.sim, rig.spec->outputs[0], LED_OPEN);
	sim_lose_power(rig.sim);
	assert_ok(chip_diagnose(rig.chip, used, faults, &rig.error));
	assert_int_equal(faults[0], LED_OPEN);
}

static void diagnosis_is_refused_where_it_cannot_work(void **state)
{
	bool used[135] = { true };
	uint8_t faults[135];

	rig_start(HTR3229);
	rig.backend.i2c_read = rig_refuse_read;
	assert_int_equal(chip_diagnose(rig.chip, used, faults, &rig.error), -EOPNOTSUPP);
	assert_sent("");

	rig_start("driver=is31fl3729" ON_I2C);
	assert_int_equal(chip_diagnose(rig.chip, used, faults, &rig.error), -EOPNOTSUPP);
	assert_sent("");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(the_run_bit_comes_last),
		RIG_TEST(every_register_is_written_before_sdb_rises),
		RIG_TEST(outputs_lie_at_their_crossings),
		RIG_TEST(keys_reach_their_registers),
		RIG_TEST(currents_are_those_of_the_worked_examples),
		RIG_TEST(max_current_is_met_to_within_a_percent),
		RIG_TEST(current_falls_before_pwm_rises_and_rises_after_it_falls),
		RIG_TEST(under_a_power_limit_what_falls_goes_first),
		RIG_TEST(a_restart_goes_over_from_what_another_program_left),
		RIG_TEST(rows_and_frequency_change_in_an_order_that_both_allow),
		RIG_TEST(an_adapter_that_cannot_read_still_restarts_and_refreshes_unseen),
		RIG_TEST(an_adapter_that_cannot_read_still_keeps_the_limits),
		RIG_TEST(refresh_reads_little_while_frames_flow_and_all_when_still),
		RIG_TEST(refresh_puts_right_any_one_register),
		RIG_TEST(diagnosis_follows_the_datasheet),
		RIG_TEST(diagnosis_finds_broken_leds_within_the_limits_and_leaves_no_trace),
		RIG_TEST(diagnosis_is_not_fooled_by_a_brown_out),
		RIG_TEST(diagnosis_is_refused_where_it_cannot_work),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
