/* SPDX-License-Identifier: MIT */
/* The HT16K33, MAX7219, TM1637 and TM1650, against the bytes that their datasheets ask for. */
#include "rig.h"

#define KEY(bit) (UINT64_C(1) << (bit))

static void light(const char *output, double level)
{
	rig_set(rig_output(output), level);
}

static void shut_down(void)
{
	rig_forget();
	assert_ok(chip_shutdown(rig.chip, &rig.error));
}

/* Two polls, for the debouncing. */
static uint64_t poll_keys(void)
{
	uint64_t keys = 0;

	for (unsigned i = 0; i < 2; i++) {
		io_delay(rig.io, rig.spec->keys.interval * 1000);
		rig_forget();
		assert_ok(chip_poll_keys(rig.chip, &keys, &rig.error));
	}
	return keys;
}

static void assert_key(unsigned input, unsigned source, const char *name)
{
	uint64_t keys;

	sim_press_key(rig.sim, input, source, true);
	keys = poll_keys();
	assert_int_equal(__builtin_popcountll(keys), 1);
	assert_string_equal(rig.spec->keys.names[__builtin_ctzll(keys)], name);
	sim_press_key(rig.sim, input, source, false);
	assert_int_equal(poll_keys(), 0);
}

static void ht16k33_wakes_before_all_else(void **state)
{
	rig_open(HT16K33);
	assert_string_equal(rig.spec->output_range, "0.0 to 7.15");
	light("0.0", 1);
	light("7.15", 1);
	rig_setup();
	assert_sent("70:21, 70:A0, 00 01 00*14 80, 70:EF, 70:81");
	light("2.9", 1);
	assert_int_equal(rig_show(), 3);
	assert_sent("05 02");

	rig_fill(0);
	light("0.1", 1 / 16.0);
	rig_show();
	assert_sent("70:E0, 00 02, 05 00, 0F 00");
	rig_refresh();
	assert_sent("70:21, 70:A0, 70:E0, 00 02 00*15, 70:81");
	shut_down();
	assert_sent("70:80, 70:20");
	assert_true(sim_is_shut_down(rig.sim));
}

static void ht16k33_reads_its_ram_back_so_that_a_restart_is_not_seen(void **state)
{
	static const char *const devices[] = { HT16K33, HT16K33 "power-limit=20%" };

	for (size_t i = 0; i < ARRAY_SIZE(devices); i++) {
		rig_open(devices[i]);
		light("0.0", 0.5);
		light("0.1", 0.5);
		rig_setup();
		rig_watch();
		rig_restart(devices[i]);
		rig_setup();
		rig_reload(devices[i]);
		rig_setup();
		assert_unseen();

		rig_fill(0);
		light("0.1", 0.75);
		light("0.2", 0.75);
		rig_restart(devices[i]);
		rig_setup();
		assert_sent("70:21, 70:A0, 00?16, 00 02 00*15, 70:EB, 00 06, 70:81");
	}
}

static void an_unknown_level_is_lowered_and_the_display_stays_on(void **state)
{
	rig_open(HT16K33);
	rig.backend.i2c_read = rig_refuse_read;
	light("0.0", 0.5);
	rig_setup();
	assert_sent("70:21, 70:A0, 70:E0, 00 01 00*15, 70:E7, 70:81");
}

static void ht16k33_stays_awake_for_its_keys(void **state)
{
	rig_open(HT16K33 "keys=1.0:first 9.1:middle 13.2:last");
	assert_true(rig.spec->refresh_dark);
	shut_down();
	assert_sent("70:21, 70:A0, 00 00*16, 70:EF, 70:81");
	assert_key(1, 0, "first");
	assert_key(9, 1, "middle");
	assert_key(13, 2, "last");
	assert_sent("40?6");
}

static void max7219_gives_each_chip_one_word_and_the_farthest_first(void **state)
{
	rig_open(MAX7219 "chain=2");
	assert_string_equal(rig.spec->output_range, "0.0 to 7.15");
	light("0.7", 1);
	light("7.8", 1);
	rig_setup();
	assert_sent("0F00 0F00, 0900 0900, 0B07 0B07, 0100 0180, 0200 0200, 0300 0300, 0400 0400, "
		    "0500 0500, 0600 0600, 0700 0700, 0801 0800, 0A0F 0A0F, 0C01 0C01");
	light("3.0", 1);
	light("3.15", 1);
	rig_show();
	assert_sent("0480 0401");

	rig_fill(0);
	light("0.7", 3 / 31.0);
	rig_show();
	assert_sent("0A01 0A01, 0400 0400, 0800 0800");
	shut_down();
	assert_sent("0F00 0F00, 0C00 0C00");
	assert_true(rig.spec->refresh_dark);
}

static void max7219_leaves_the_display_test_when_lit_and_when_dark(void **state)
{
	static const uint8_t test[] = { 0x0f, 0x01 };

	rig_start(MAX7219);
	for (unsigned dark = 0; dark < 2; dark++) {
		assert_ok(io_sim.spi_write(rig.sim, test, sizeof(test), &rig.error));
		rig.excused++;
		assert_near(rig_total(), 64, 0);
		assert_ok((dark ? chip_shutdown : chip_refresh)(rig.chip, &rig.error));
		assert_near(rig_total(), 0, 0);
	}
}

static void max7219_lights_no_new_led_at_a_level_that_noise_has_set(void **state)
{
	static const uint8_t brightest[] = { 0x0a, 0x0f };

	rig_open(MAX7219);
	light("0.0", 0.25);
	rig_setup();
	assert_ok(io_sim.spi_write(rig.sim, brightest, sizeof(brightest), &rig.error));
	rig_fill(0.25);
	rig_watch();
	assert_ok(chip_show_and_refresh(rig.chip, rig.frame, &rig.error));
	assert_no_flash();
}

static void max7219_keeps_a_limit_in_milliamps(void **state)
{
	rig_start(MAX7219 "resistor=11.8k;max-current=40mA;power-limit=100mA");
	assert_near(rig.spec->power.peak_current, 40, 1e-6);
	rig_fill(1);
	rig_show();
	/* 64 LEDs x 40 mA / 8 x (2n + 1) / 32 is 90 mA at n = 4, and 110 mA at n = 5. */
	assert_int_equal(sim_register(rig.sim, 0x0a), 4);
	assert_ok(rig_configure(MAX7219 "resistor=63.7k;max-current=100%"));
	assert_near(rig.spec->power.peak_current, 10, 1e-6);
}

static void tm1637_sends_the_low_bit_first(void **state)
{
	rig_open(TM1637);
	light("1.1", 1);
	light("6.8", 1);
	rig_setup();
	/* Nine bytes of nine bits at 3 kHz, and three each of START and STOP. */
	assert_in_range(rig.delayed, 27000000, 31000000);
	assert_sent("40, C0 01 00*4 80, 8F");
	light("3.2", 1);
	assert_int_equal(rig_show(), 2);
	assert_sent("C2 02");

	rig_fill(0);
	light("1.1", 4 / 14.0);
	rig_forget();
	assert_ok(chip_show_and_refresh(rig.chip, rig.frame, &rig.error));
	assert_sent("40, C0 01 00*5, 8A");
	shut_down();
	assert_sent("80");
}

static void tm1637_reads_one_key_while_it_is_off(void **state)
{
	rig_start(TM1637 "keys=1.1:a 1.8:b 2.1:c 2.8:d;clock-frequency=250kHz");
	shut_down();
	assert_true(sim_is_shut_down(rig.sim));
	assert_key(1, 1, "a");
	assert_key(1, 8, "b");
	assert_key(2, 1, "c");
	assert_key(2, 8, "d");
	assert_sent("42 FF, 40");
}

/* A still picture is refreshed with the frame that ends it. */
static void a_change_of_level_with_a_refresh_shows_no_junk_and_no_gap(void **state)
{
	static const char *const devices[] = { TM1637, TM1650, FD650 };

	for (size_t i = 0; i < ARRAY_SIZE(devices); i++)
		for (unsigned n = 0; n < 4; n++) {
			bool falls = n & 1, browns_out = n & 2;

			rig_open(devices[i]);
			light("1.2", falls ? 1 : 0.25);
			light("2.2", falls ? 1 : 0.25);
			rig_setup();
			if (browns_out)
				sim_lose_power(rig.sim);
			rig_fill(0);
			light("1.2", falls ? 0.25 : 1);
			light("3.2", falls ? 0.25 : 1);
			rig_watch();
			rig_forget();
			assert_ok(chip_show_and_refresh(rig.chip, rig.frame, &rig.error));
			assert_no_flash();
			assert_near(rig_total(), falls ? 0.5 : 2, 0.1);
			if (i == 1 && falls)
				assert_sent("34:02, 35:00, 36:00, 37:00, 24:21, 36:02");
		}
}

static uint64_t released_at, shortest_rise;

static int time_rises(void *link, uint64_t changed, uint64_t levels, struct error *error)
{
	/* The chip lets DIO go as CLK falls, so that edge counts as a release too. */
	if (changed == 1 ? !(levels & 1) : levels & 2)
		released_at = rig.delayed;
	else if (levels & 1 && released_at > 0)
		shortest_rise = MIN(shortest_rise, rig.delayed - released_at);
	return io_sim.set_pins(link, changed, levels, error);
}

static void a_released_line_gets_half_a_period_to_rise(void **state)
{
	rig_open(TM1637 "keys=1.1:a");
	rig.backend.set_pins = time_rises;
	shortest_rise = UINT64_MAX;
	rig_fill(1);
	rig_setup();
	assert_in_range(shortest_rise, 166667, 180000);
}

static void a_missing_acknowledge_is_reported_but_the_chip_gets_everything(void **state)
{
	static const char *const devices[] = { TM1637, FD650, FD650 "keys=1.1:a" };

	for (size_t i = 0; i < ARRAY_SIZE(devices); i++) {
		rig_open(devices[i]);
		rig_fill(1);
		rig_setup();
		sim_set_mute(rig.sim, true);
		light("4.8", 0);
		assert_int_equal(chip_setup(rig.chip, rig.frame, &rig.error), -ENOMSG);
		assert_near(rig_total(), rig.spec->n_outputs - 1, 0);
		assert_int_equal(chip_shutdown(rig.chip, &rig.error), -ENOMSG);
		assert_contains(rig.error.message, "no answer on dio-gpio");
		assert_near(rig_total(), 0, 0);
		sim_set_mute(rig.sim, false);
		rig_setup();
	}
}

static unsigned calls_left;

static int die_early(void *link, uint64_t changed, uint64_t levels, struct error *error)
{
	if (calls_left == 0)
		return -ESRCH;
	calls_left--;
	return io_sim.set_pins(link, changed, levels, error);
}

static void a_transfer_that_is_cut_off_anywhere_leaves_the_bus_usable(void **state)
{
	static const char *const devices[] = { TM1637 "keys=2.8:a", FD650 "keys=1.1:a" };
	uint64_t keys = 0;

	for (size_t i = 0; i < ARRAY_SIZE(devices); i++)
		for (unsigned calls = 0; calls < 60; calls++) {
			rig_start(devices[i]);
			sim_press_key(rig.sim, 2 - i, i ? 1 : 8, true);
			calls_left = calls;
			rig.backend.set_pins = die_early;
			chip_poll_keys(rig.chip, &keys, &rig.error);
			sim_lose_host(rig.sim);
			rig_restart(devices[i]);
			light("2.2", 1);
			rig_setup();
			assert_near(rig_total(), 1, 0);
		}
}

static void tm1650_counts_its_levels_from_1_to_0(void **state)
{
	rig_open(TM1650);
	light("1.1", 1);
	light("4.8", 1);
	rig_setup();
	assert_sent("24:00, 34:01, 35:00, 36:00, 37:80, 24:01");
	light("2.7", 1);
	assert_int_equal(rig_show(), 2);
	assert_sent("35:40");
	rig_refresh();
	assert_sent("34:01, 35:40, 36:00, 37:80, 24:01");

	rig_fill(0);
	light("1.1", 1 / 8.0);
	rig_show();
	assert_sent("24:11, 35:00, 37:00");
	light("1.1", 7 / 8.0);
	rig_show();
	assert_sent("24:71");
	shut_down();
	assert_sent("24:04");
}

static void tm1650_on_two_lines_sends_the_high_bit_first(void **state)
{
	rig_open(FD650);
	light("1.1", 1);
	rig_setup();
	assert_sent("48 00, 68 01, 6A 00, 6C 00, 6E 00, 48 01");
}

static void tm1650_stays_on_for_its_keys(void **state)
{
	static const char *const devices[][2] = {
		{ TM1650 "keys=1.1:a 2.1:b 7.4:c", "27:?" },
		{ FD650 "keys=1.1:a 2.1:b 7.4:c", "4F FF" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(devices); i++) {
		rig_open(devices[i][0]);
		shut_down();
		assert_near(rig_total(), 0, 0);
		assert_int_equal(poll_keys(), 0);
		assert_key(1, 1, "a");
		assert_key(7, 4, "c");
		assert_sent(devices[i][1]);
		sim_press_key(rig.sim, 1, 1, true);
		sim_press_key(rig.sim, 2, 1, true);
		assert_int_equal(poll_keys(), KEY(0) | KEY(1));
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(ht16k33_wakes_before_all_else),
		RIG_TEST(ht16k33_reads_its_ram_back_so_that_a_restart_is_not_seen),
		RIG_TEST(an_unknown_level_is_lowered_and_the_display_stays_on),
		RIG_TEST(ht16k33_stays_awake_for_its_keys),
		RIG_TEST(max7219_gives_each_chip_one_word_and_the_farthest_first),
		RIG_TEST(max7219_leaves_the_display_test_when_lit_and_when_dark),
		RIG_TEST(max7219_lights_no_new_led_at_a_level_that_noise_has_set),
		RIG_TEST(max7219_keeps_a_limit_in_milliamps),
		RIG_TEST(tm1637_sends_the_low_bit_first),
		RIG_TEST(tm1637_reads_one_key_while_it_is_off),
		RIG_TEST(a_change_of_level_with_a_refresh_shows_no_junk_and_no_gap),
		RIG_TEST(a_released_line_gets_half_a_period_to_rise),
		RIG_TEST(a_missing_acknowledge_is_reported_but_the_chip_gets_everything),
		RIG_TEST(a_transfer_that_is_cut_off_anywhere_leaves_the_bus_usable),
		RIG_TEST(tm1650_counts_its_levels_from_1_to_0),
		RIG_TEST(tm1650_on_two_lines_sends_the_high_bit_first),
		RIG_TEST(tm1650_stays_on_for_its_keys),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
