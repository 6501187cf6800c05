/* SPDX-License-Identifier: MIT */
#include "unit/sim/bench.h"

static const struct wiring wiring = { "1", 0x3c, "gpiochip0:17" };

/* OUT1 at full. */
static void light(void)
{
	bench_open("htr3212", wiring, 12);
	WRITE(0x00, 0x01);
	WRITE(0x32, 0x01);
	WRITE(0x0d, 0xff);
	WRITE(0x25, 0x00);
	assert_near(level(0, 1), 1, EXACT);
}

static void nothing_shows_before_the_update(void **state)
{
	light();
	WRITE(0x0d, 0x00);
	WRITE(0x18, 0xb5);
	WRITE(0x3d, 0x03);
	assert_near(level(0, 1), 1, EXACT);
	assert_near(level(0, 12), 0, EXACT);
	assert_int_equal(sim_register(bench.sim, 0x18), 0x00);
	assert_int_equal(sim_register(bench.sim, SIM_EXTRA + 0x18), 0xb5);

	WRITE(0x25, 0x00);
	assert_near(level(0, 1), 0, EXACT);
	assert_near(peak(0, 1), 0, EXACT);
	/* With 3.3 kohm: 11.51 mA at the peak, and 8.14 mA on average. */
	assert_near(peak(0, 12) * 23.02, 11.51, 0.005);
	assert_near(level(0, 12) * 23.02 * 255 / 256, 8.14, 0.005);
}

static void the_control_byte_divides_the_current(void **state)
{
	static const double levels[] = { 0, 1, 0, 1.0 / 2, 0, 1.0 / 3, 0, 1.0 / 4 };

	light();
	for (uint8_t control = 0; control < 8; control++) {
		WRITE(0x32, control);
		WRITE(0x25, 0x00);
		assert_near(level(0, 1), levels[control], EXACT);
	}
}

static void three_switches_darken_at_once_and_keep_the_registers(void **state)
{
	light();
	WRITE(0x4a, 0x01);
	assert_near(level(0, 1), 0, EXACT);
	assert_false(sim_is_shut_down(bench.sim));
	WRITE(0x4a, 0x00);

	WRITE(0x00, 0x00);
	assert_near(level(0, 1), 0, EXACT);
	assert_true(sim_is_shut_down(bench.sim));
	WRITE(0x00, 0x01);

	assert_int_equal(io_enable(bench.io, false, &bench.error), 0);
	assert_near(level(0, 1), 0, EXACT);
	assert_true(sim_is_shut_down(bench.sim));
	assert_int_equal(io_enable(bench.io, true, &bench.error), 0);
	assert_near(level(0, 1), 1, EXACT);
}

static void reset_and_brown_out_clear_both_copies(void **state)
{
	for (int brown_out = 0; brown_out < 2; brown_out++) {
		light();
		if (brown_out)
			sim_lose_power(bench.sim);
		else
			WRITE(0x4f, 0x00);
		assert_true(sim_is_shut_down(bench.sim));
		assert_int_equal(sim_register(bench.sim, 0x0d), 0);
		assert_int_equal(sim_register(bench.sim, SIM_EXTRA + 0x32), 0);
	}
}

static void every_undefined_address_is_reported(void **state)
{
	bench_open("htr3212", wiring, 12);
	for (unsigned reg = 0; reg <= 0xff; reg++) {
		WRITE(reg, 0x00);
		if ((reg >= 0x01 && reg <= 0x0c) || (reg >= 0x19 && reg <= 0x24) ||
		    (reg >= 0x26 && reg <= 0x31) || (reg >= 0x3e && reg <= 0x49) ||
		    (reg >= 0x4c && reg <= 0x4e) || reg >= 0x50)
			assert_breach("undefined address");
		assert_no_breach();
	}
}

static void reserved_bits_and_reads_are_reported(void **state)
{
	static const uint8_t bad[][2] = { { 0x00, 0x02 }, { 0x32, 0x08 }, { 0x4a, 0x02 },
					  { 0x4b, 0x80 }, { 0x25, 0x01 }, { 0x4f, 0x01 } };
	uint8_t byte;

	bench_open("htr3212", wiring, 12);
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++) {
		WRITE(bad[i][0], bad[i][1]);
		assert_breach("reserved");
	}
	assert_int_equal(io_i2c_read(bench.io, 0x00, &byte, 1, &bench.error), -ENXIO);
	assert_breach("write-only");
}

static void twins_have_their_own_maps(void **state)
{
	static const struct {
		const char *name;
		uint8_t n_outputs, last_pwm, last_control;
		bool has_4a, has_4b;
	} twins[] = {
		{ "htr3218", 18, 0x1b, 0x40, false, true },
		{ "htr3236", 36, 0x24, 0x49, false, true },
		{ "is31fl3236a", 36, 0x24, 0x49, true, true },
		{ "is31fl3236", 36, 0x24, 0x49, true, false },
		{ "is31fl3235", 28, 0x20, 0x45, true, false },
	};

	for (size_t i = 0; i < ARRAY_SIZE(twins); i++) {
		bench_open(twins[i].name, (struct wiring){ "1", 0x3c }, twins[i].n_outputs);
		WRITE(0x00, 0x01);
		WRITE(twins[i].last_control, 0x01);
		WRITE(twins[i].last_pwm, 0x33);
		WRITE(0x25, 0x00);
		assert_near(level(0, twins[i].n_outputs), 0.2, EXACT);
		WRITE(0x4a, 0x00);
		if (!twins[i].has_4a)
			assert_breach("4Ah");
		WRITE(0x4b, 0x01);
		if (!twins[i].has_4b)
			assert_breach("4Bh");
		assert_no_breach();
		WRITE(twins[i].last_control, 0x03);
		WRITE(0x25, 0x00);
		if (*twins[i].name == 'h')
			assert_breach("unverified");
		else
			assert_near(level(0, twins[i].n_outputs), 0.1, EXACT);
		assert_no_breach();
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		BENCH_TEST(nothing_shows_before_the_update),
		BENCH_TEST(the_control_byte_divides_the_current),
		BENCH_TEST(three_switches_darken_at_once_and_keep_the_registers),
		BENCH_TEST(reset_and_brown_out_clear_both_copies),
		BENCH_TEST(every_undefined_address_is_reported),
		BENCH_TEST(reserved_bits_and_reads_are_reported),
		BENCH_TEST(twins_have_their_own_maps),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
