/* SPDX-License-Identifier: MIT */
/* The PCA9685 and the IS31FL3731, against the bytes that their datasheets ask for. */
#include "rig.h"

/* Of a PCA9685, after an output whose last register is not 0. */
#define OFF " 00*3 10"
#define OFF_5 OFF OFF OFF OFF OFF
#define START_IS31 "12 00*18, FD 0B, 00 00*4, 05 00 00, 08 00 00, 0B 00 00, 0A 01, FD 00"

static void shut_down(void)
{
	rig_forget();
	assert_ok(chip_shutdown(rig.chip, &rig.error));
}

static void poke(uint8_t reg, uint8_t value)
{
	assert_int_equal(io_sim.i2c_write(rig.sim, reg, &value, 1), 0);
}

static void pca9685_sleeps_only_to_take_its_prescale(void **state)
{
	rig_open(PCA9685);
	rig_set(0, 0x123 / 4096.0);
	rig_setup();
	assert_sent(
		"01 04, 00?1, FE?1, FD 10, 00 30, FE 05, 00 20, 06 00 00 23 01" OFF_5 OFF_5 OFF_5);
	rig_refresh();
	assert_sent("01 04, 00?1, FE?1, 00 20, 06 00 00 23 01" OFF_5 OFF_5 OFF_5);
	shut_down();
	assert_sent("01 04, FD 10, 00 30");
	assert_true(sim_is_shut_down(rig.sim));
}

static void pca9685_keys_reach_its_registers(void **state)
{
	static const struct {
		const char *keys;
		int mode2, prescale;
	} cases[] = {
		{ PCA9685 "pwm-frequency=24Hz;active-low=yes", 0x14, 253 },
		{ PCA9685 "pwm-frequency=200Hz;open-drain=yes", 0x00, 0x1e },
		{ PCA9685 "pwm-frequency=1526Hz;active-low=yes;open-drain=yes", 0x10, 3 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		rig_start(cases[i].keys);
		assert_int_equal(sim_register(rig.sim, 1), cases[i].mode2);
		assert_int_equal(sim_register(rig.sim, SIM_EXTRA), cases[i].prescale);
		assert_int_equal(rig.spec->refresh_dark, cases[i].mode2 >> 4);
	}
}

static void pca9685_sends_only_the_bytes_that_change(void **state)
{
	static const struct {
		int output; /* -1 for all */
		unsigned counts;
		const char *sent;
	} steps[] = {
		{ 15, 4096, "43 10 00 00" }, { 15, 0x800, "43 00 00 08" }, { 15, 0x801, "44 01" },
		{ 1, 0x100, "0D 01" },	     { -1, 0x234, "FC 34 02" },	   { -1, 0x235, "FC 35" },
		{ -1, 4096, "FB 10 00 00" }, { 0, 0, "07 00 00 10" },
	};

	rig_start(PCA9685);
	for (size_t i = 0; i < ARRAY_SIZE(steps); i++) {
		if (steps[i].output < 0)
			rig_fill(steps[i].counts / 4096.0);
		else
			rig_set(steps[i].output, steps[i].counts / 4096.0);
		rig_show();
		assert_sent(steps[i].sent);
	}
}

static size_t longest;
static double dimmest;

static int write_short(void *link, uint8_t reg, const uint8_t *data, size_t size)
{
	return size > longest ? -EOPNOTSUPP : io_sim.i2c_write(link, reg, data, size);
}

static void pca9685_does_not_flash_on_an_adapter_that_is_short_or_cannot_read(void **state)
{
	static const size_t limits[] = { 1, 2, 3, 5, 31 };
	uint64_t seed = 1;

	for (size_t i = 0; i < ARRAY_SIZE(limits); i++) {
		rig_open(PCA9685);
		longest = limits[i];
		rig.backend.i2c_write = write_short;
		rig.backend.i2c_read = rig_refuse_read;
		rig_setup();
		for (unsigned n = 0; n < 40; n++) {
			for (unsigned output = 0; output < 16; output++)
				rig_set(output,
					CLAMP(random_below(&seed, 6000) / 4096.0 - 0.2, 0, 1));
			if (n % 4 == 0)
				rig_fill(random_below(&seed, 17) / 16.0);
			rig_watch();
			rig_show();
			assert_no_flash();
			rig_watch();
			rig_refresh();
			assert_unseen();
		}
		sim_lose_power(rig.sim);
		rig_refresh();
		assert_int_equal(sim_register(rig.sim, SIM_EXTRA), 5);
		for (unsigned output = 0; output < 16; output++)
			assert_near(rig_level(output), chip_levels(rig.chip)[output], 1e-6);
	}
}

static int write_and_note(void *link, uint8_t reg, const uint8_t *data, size_t size)
{
	int r = write_short(link, reg, data, size);

	dimmest = MIN(dimmest, rig_level(0));
	return r;
}

static void pca9685_fades_without_a_gap_on_an_adapter_for_single_bytes(void **state)
{
	static const unsigned counts[] = { 0x2f0, 0x310, 0x400, 0x3ff, 0xf80,
					   4096,  0xe01, 0x120, 0x080 };

	for (unsigned all = 0; all < 2; all++) {
		rig_open(PCA9685);
		longest = 1;
		rig.backend.i2c_write = write_and_note;
		rig_setup();
		for (size_t i = 0; i < ARRAY_SIZE(counts); i++) {
			double before = rig_level(0), level = counts[i] / 4096.0;

			all ? rig_fill(level) : rig_set(0, level);
			dimmest = 1;
			rig_watch();
			rig_show();
			assert_no_flash();
			assert_near(rig_level(0), level, 0);
			assert_true(dimmest >= MIN(before, level) - 255 / 4096.0);
		}
	}
}

static void a_restart_or_reload_under_a_power_limit_is_not_seen(void **state)
{
	static const char *const devices[] = { PCA9685 "power-limit=20%",
					       IS31FL3731 "power-limit=10%" };

	for (size_t i = 0; i < ARRAY_SIZE(devices); i++) {
		rig_open(devices[i]);
		for (unsigned n = 0; n < rig.spec->n_outputs; n++)
			rig_set(n, n >= rig.spec->n_outputs / 2);
		rig_setup();
		rig_watch();
		rig_restart(devices[i]);
		rig_setup();
		rig_reload(devices[i]);
		rig_setup();
		assert_unseen();

		/* A mixture with this picture would be twice the limit. */
		for (unsigned n = 0; n < rig.spec->n_outputs; n++)
			rig_set(n, n < rig.spec->n_outputs / 2);
		rig_watch();
		rig_restart(devices[i]);
		rig_setup();
		assert_no_flash();
		assert_near(rig_total(), rig.spec->power.limit, 0.5);
	}
}

static void is31fl3731_is_written_only_while_sdb_is_high(void **state)
{
	rig_open(IS31FL3731 WITH_SDB);
	rig_set(rig_output("1.1"), 1);
	rig_set(rig_output("9.16"), 0x80 / 255.0);
	rig_setup();
	assert_sent("SDB=1, FD 00, 24 FF 00*142 80, 00 01 00*16 80, " START_IS31);
	shut_down();
	assert_sent("FD 0B, 0A 00, SDB=0");
	shut_down();
	assert_sent("");

	rig_restart(IS31FL3731 WITH_SDB);
	shut_down();
	assert_sent("SDB=1, FD 0B, 0A 00, SDB=0");
}

static void is31fl3731_that_cannot_be_stopped_stays_behind_its_low_line(void **state)
{
	rig_open(IS31FL3731 WITH_SDB);
	rig_fill(1);
	rig_setup();
	sim_set_deaf(rig.sim, true);
	assert_int_equal(chip_shutdown(rig.chip, &rig.error), -ENXIO);
	io_fail(rig.io, -ENXIO, false);
	assert_ok(chip_open(rig.chip, rig.frame, &rig.error));
	rig_watch();
	shut_down();
	assert_unseen();
	assert_near(rig_total(), 0, 0);

	/* The old picture shows as the line rises, so the chip is stopped before all else. */
	sim_set_deaf(rig.sim, false);
	rig_fill(0);
	rig_set(0, 1);
	rig_setup();
	assert_int_equal(rig.delayed, 0);
	assert_sent("SDB=1, FD 0B, 0A 00, FD 00, 24 FF 00*143, 00 01 00*17, " START_IS31);
}

static void is31fl3731_has_on_bits_only_for_leds_that_are_lit_or_under_a_layer(void **state)
{
	const unsigned blinking = 24; /* C2-9 */

	rig_start(IS31FL3731);
	for (unsigned n = 0; n < 4; n++) {
		rig_set(blinking, n % 2 == 0);
		rig.frame[blinking].covered = true;
		rig_show();
		assert_sent(n == 0 ? "3C FF, 03 01" : n % 2 ? "3C 00" : "3C FF");
		rig_refresh();
	}
	/* As when an output that no light has is identified. */
	for (unsigned n = 0; n < 2; n++) {
		rig_set(0, n == 0);
		rig_show();
		assert_sent(n == 0 ? "24 FF, 00 01" : "24 00, 00 00");
	}
	rig_fill(1);
	assert_int_equal(rig_show(), 2 + 144 + 2 + 18);
	rig_fill(0.5);
	assert_int_equal(rig_show(), 2 + 144);
}

static void is31fl3731_ends_what_another_program_left_running(void **state)
{
	static const uint8_t functions[] = { 0x00, 0x01, 0x02, 0x03, 0x05, 0x06,
					     0x08, 0x09, 0x0a, 0x0b, 0x0c };

	rig_open(IS31FL3731);
	poke(0xfd, 0x0b);
	for (size_t i = 0; i < ARRAY_SIZE(functions); i++)
		poke(functions[i], 0x09);
	rig_set(1, 0.1);
	rig_watch();
	rig_setup();
	assert_no_flash();
	for (size_t i = 0; i < ARRAY_SIZE(functions); i++)
		assert_int_equal(sim_register(rig.sim, SIM_EXTRA + functions[i]),
				 functions[i] == 0x0a);
	assert_near(rig_total(), 0.1, 0.003);
}

static void is31fl3731_knows_its_current(void **state)
{
	assert_ok(rig_configure(IS31FL3731 "resistor=20k;max-current=34mA"));
	assert_near(rig.spec->power.unit_current, 3.235, 1e-6);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(pca9685_sleeps_only_to_take_its_prescale),
		RIG_TEST(pca9685_keys_reach_its_registers),
		RIG_TEST(pca9685_sends_only_the_bytes_that_change),
		RIG_TEST(pca9685_does_not_flash_on_an_adapter_that_is_short_or_cannot_read),
		RIG_TEST(pca9685_fades_without_a_gap_on_an_adapter_for_single_bytes),
		RIG_TEST(a_restart_or_reload_under_a_power_limit_is_not_seen),
		RIG_TEST(is31fl3731_is_written_only_while_sdb_is_high),
		RIG_TEST(is31fl3731_that_cannot_be_stopped_stays_behind_its_low_line),
		RIG_TEST(is31fl3731_has_on_bits_only_for_leds_that_are_lit_or_under_a_layer),
		RIG_TEST(is31fl3731_ends_what_another_program_left_running),
		RIG_TEST(is31fl3731_knows_its_current),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
