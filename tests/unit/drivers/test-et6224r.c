/* SPDX-License-Identifier: MIT */
#include "rig.h"

#define WITH_KEYS ET6224R "keys=1.1:power 2.6:menu, 2.10:last"

static uint64_t poll_keys(void)
{
	static uint64_t keys;

	assert_ok(chip_poll_keys(rig.chip, &keys, &rig.error));
	return keys;
}

static void each_mode_fills_its_ram_before_the_display_goes_on(void **state)
{
	static const struct {
		const char *keys, *sent;
		unsigned n_outputs;
	} cases[] = {
		{ ET6224R "grids=4", "00, 40, C0 FF 3B FF 3B FF 3B FF 3B 00*6, 8F", 52 },
		{ ET6224R "grids=5", "01, 40, C0 FF 1B FF 1B FF 1B FF 1B FF 1B 00*4, 8F", 60 },
		{ ET6224R "grids=6", "02, 40, C0 FF 0B FF 0B FF 0B FF 0B FF 0B FF 0B 00 00, 8F",
		  66 },
		{ ET6224R, "03, 40, C0 FF 03 FF 03 FF 03 FF 03 FF 03 FF 03 FF 03, 8F", 70 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		rig_open(cases[i].keys);
		assert_int_equal(rig.spec->n_outputs, cases[i].n_outputs);
		rig_fill(1);
		rig_setup();
		assert_sent(cases[i].sent);
	}
}

static void runs_are_joined_across_one_byte_but_not_two(void **state)
{
	rig_start(ET6224R "grids=4");
	rig_set(rig_output("1.1"), 1);
	rig_set(rig_output("2.8"), 1);
	rig_set(rig_output("3.12"), 1);
	rig_show();
	assert_sent("C0 01 00 80, C5 08");
}

static void the_nearest_of_the_eight_levels_is_taken(void **state)
{
	/* Pulse widths in sixteenths, on both sides of each midpoint. */
	static const double widths[][2] = {
		{ 1e-6, 1.49 },	  { 1.51, 2.99 },   { 3.01, 6.99 },   { 7.01, 10.49 },
		{ 10.51, 11.49 }, { 11.51, 12.49 }, { 12.51, 13.49 }, { 13.51, 14 },
	};

	rig_start(ET6224R);
	for (unsigned i = 0; i < 2 * ARRAY_SIZE(widths); i++) {
		rig_set(0, widths[i / 2][i % 2] / 14);
		rig_show();
		assert_int_equal(sim_register(rig.sim, SIM_EXTRA + 1), 0x88 + i / 2);
		assert_int_equal(sim_register(rig.sim, 0), 0x01);
	}
}

static void faint_outputs_and_those_below_half_value_give_way(void **state)
{
	rig_start(ET6224R);
	rig_set(0, 0.01);
	rig_set(1, 0.005);
	rig_set(2, 0.0049);
	rig.frame[2].faint = true;
	rig_show();
	assert_sent("88, C0 03");
	rig_set(2, 1);
	rig_show();
	assert_sent("C0 04, 8F");
}

static void dimmed_digits_stay_lit_at_the_level_of_the_brightest(void **state)
{
	static const double brightnesses[] = { 0.4, 0.01, 1e-6 };

	rig_start(ET6224R);
	for (size_t i = 0; i < ARRAY_SIZE(brightnesses); i++) {
		rig_set(0, 1);
		rig_set(1, brightnesses[i]);
		rig.frame[1].on = true;
		rig_show();
		assert_near(rig_level(1), 1, 0);
	}
	rig_set(0, 0);
	rig_show();
	assert_near(rig_level(1), 1 / 14.0, 1e-9);
}

static void setup_never_shows_the_new_picture_at_the_old_level(void **state)
{
	rig_start(ET6224R);
	rig_set(0, 1);
	rig_show();
	rig_set(0, 0);
	rig_set(1, 0.1);
	rig_restart(ET6224R);
	rig_watch();
	rig_setup();
	assert_no_flash();
	assert_sent("80, 03, 40, C0 02 00*13, 88");

	/* Where the level is known, there is no need to go dark. */
	rig_watch();
	rig_reload(ET6224R "refresh=5s");
	rig_setup();
	assert_unseen();
}

static void it_stops_with_one_command_and_reset_clears_the_ram(void **state)
{
	rig_start(ET6224R);
	rig_fill(1);
	rig_show();
	rig_forget();
	assert_ok(chip_shutdown(rig.chip, &rig.error));
	assert_sent("80");
	assert_ok(chip_reset(rig.chip, &rig.error));
	assert_sent("80, 03, 40, C0 00*14");
}

static void the_write_command_is_repeated_only_after_a_key_read(void **state)
{
	rig_start(WITH_KEYS);
	poll_keys();
	assert_sent("42 FF*5");
	rig_set(0, 1);
	rig_show();
	assert_sent("40, C0 01");
	rig_set(0, 0);
	rig_show();
	assert_sent("C0 00");
}

static void keys_are_debounced_each_by_itself(void **state)
{
	uint64_t power = 1U << 0, menu = 1U << 11;

	rig_start(WITH_KEYS);
	assert_string_equal(rig.spec->keys.names[0], "power");
	assert_string_equal(rig.spec->keys.names[11], "menu");
	sim_press_key(rig.sim, 2, 6, true);
	for (unsigned i = 0; i < 6; i++) {
		sim_press_key(rig.sim, 1, 1, i % 2);
		assert_int_equal(poll_keys(), i > 0 ? menu : 0);
	}
	assert_int_equal(poll_keys(), power | menu);
	sim_press_key(rig.sim, 2, 6, false);
	assert_int_equal(poll_keys(), power | menu);
	assert_int_equal(poll_keys(), power);
}

static void only_named_keys_are_told_also_with_the_display_off(void **state)
{
	rig_start(WITH_KEYS);
	assert_ok(chip_shutdown(rig.chip, &rig.error));
	for (unsigned i = 0; i < 20; i++) {
		sim_press_key(rig.sim, i % 2 + 1, i / 2 + 1, true);
		poll_keys();
		assert_int_equal(poll_keys(), rig.spec->keys.names[i] ? 1U << i : 0);
		sim_press_key(rig.sim, i % 2 + 1, i / 2 + 1, false);
	}
	assert_true(sim_is_shut_down(rig.sim));
}

static void a_missing_chip_is_not_twenty_keys_pressed(void **state)
{
	uint64_t keys;

	rig_start(WITH_KEYS);
	sim_set_present(rig.sim, false);
	assert_int_equal(chip_poll_keys(rig.chip, &keys, &rig.error), -ENOMSG);
	assert_contains(rig.error.message, "dio-gpio");
}

static void the_clock_is_adjustable_and_the_fastest_keeps_every_minimum(void **state)
{
	rig_start(WITH_KEYS ";clock-frequency=1.25MHz");
	sim_press_key(rig.sim, 1, 1, true);
	poll_keys();
	assert_int_equal(poll_keys(), 1);

	rig_start(WITH_KEYS ";driver=tm1628;clock-frequency=40kHz");
	poll_keys();
	assert_in_range(rig.delayed, 48 * 25000, 52 * 25000);
}

static int fail_now_and_then(void *link, uint64_t changed, uint64_t levels, struct error *error)
{
	if (--rig.pin_calls == 0)
		return error_set(error, -EIO, "no GPIO");
	return io_sim.set_pins(link, changed, levels, error);
}

static void setup_recovers_from_a_frame_cut_off_anywhere(void **state)
{
	for (unsigned calls = 1; calls < 34; calls++) {
		rig_start(ET6224R);
		rig.backend.set_pins = fail_now_and_then;
		rig.pin_calls = calls;
		rig_set(1, 1);
		assert_int_equal(chip_show(rig.chip, rig.frame, &rig.error), -EIO);
		rig_setup();
		assert_near(rig_level(1), 1, 0);
		assert_near(rig_total(), 1, 0);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(each_mode_fills_its_ram_before_the_display_goes_on),
		RIG_TEST(runs_are_joined_across_one_byte_but_not_two),
		RIG_TEST(the_nearest_of_the_eight_levels_is_taken),
		RIG_TEST(faint_outputs_and_those_below_half_value_give_way),
		RIG_TEST(dimmed_digits_stay_lit_at_the_level_of_the_brightest),
		RIG_TEST(setup_never_shows_the_new_picture_at_the_old_level),
		RIG_TEST(it_stops_with_one_command_and_reset_clears_the_ram),
		RIG_TEST(the_write_command_is_repeated_only_after_a_key_read),
		RIG_TEST(keys_are_debounced_each_by_itself),
		RIG_TEST(only_named_keys_are_told_also_with_the_display_off),
		RIG_TEST(a_missing_chip_is_not_twenty_keys_pressed),
		RIG_TEST(the_clock_is_adjustable_and_the_fastest_keeps_every_minimum),
		RIG_TEST(setup_recovers_from_a_frame_cut_off_anywhere),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
