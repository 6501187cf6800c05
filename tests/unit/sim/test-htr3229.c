/* SPDX-License-Identifier: MIT */
#include "unit/sim/bench.h"

/* Two scans of nine rows at 32 kHz, in nanoseconds. */
#define TEST_TIME 562500

static void fill(uint8_t reg, uint8_t value, size_t count)
{
	for (size_t i = 0; i < count; i++)
		WRITE(reg + i, value);
}

static uint8_t read_byte(uint8_t reg)
{
	uint8_t byte;

	assert_int_equal(io_i2c_read(bench.io, reg, &byte, 1, &bench.error), 0);
	return byte;
}

static void power_up(const char *chip)
{
	bench_open(chip, (struct wiring){ "1", 0x34 }, 135);
}

/* Nine rows, with everything at full. */
static void light(void)
{
	power_up("htr3229");
	fill(0x01, 0xff, 0x9f);
	WRITE(0xa0, 0x01, 0x40);
}

static void prepare_test(void)
{
	light();
	WRITE(0xb0, 0x00);
	sim_break_led(bench.sim, (struct output_id){ 1, 1 }, LED_OPEN);
	sim_break_led(bench.sim, (struct output_id){ 9, 15 }, LED_OPEN);
	sim_break_led(bench.sim, (struct output_id){ 3, 8 }, LED_SHORT);
}

static void any_value_resets_to_the_listed_defaults(void **state)
{
	light();
	WRITE(0xb0, 0x00, 0x2f, 0x07);
	WRITE(0xcf, 0x12);
	assert_true(sim_is_shut_down(bench.sim));
	assert_int_equal(read_byte(0x8f), 0x00);
	assert_int_equal(read_byte(0x90), 0x00);
	assert_int_equal(read_byte(0xa0), 0x10);
	assert_int_equal(read_byte(0xa1), 0x00);
	assert_int_equal(read_byte(0xb0), 0x33);
	assert_int_equal(read_byte(0xb1), 0x00);
	assert_int_equal(read_byte(0xb2), 0x01);
}

static void three_controls_multiply_and_are_live_at_once(void **state)
{
	/* Milliamps for a level of 1 with 10 kohm, at the peak and on average over nine rows. */
	const double full_peak = 34.07, full_average = 3.64;

	light();
	WRITE(0xa1, 32);
	WRITE(0x96, 128);
	WRITE(0x27, 100);
	assert_near(peak(3, 7) * full_peak, 8.55, 0.005);
	assert_near(level(3, 7) * full_average, 0.358, 0.001);
	assert_near(level(3, 8), 0.5, EXACT);
	WRITE(0xa1, 0x7f);
	assert_near(level(3, 8), 1, EXACT);
}

static void one_pin_is_the_ninth_row_or_the_sixteenth_column(void **state)
{
	light();
	assert_near(level(9, 15), 1, EXACT);
	assert_near(level(1, 16), 0, EXACT);
	for (unsigned sws = 1; sws <= 7; sws++) {
		WRITE(0xa0, sws << 4 | 0x01);
		assert_near(level(9 - sws, 16), 1, EXACT);
		assert_near(level(10 - sws, 1), 0, EXACT);
	}
	WRITE(0xa0, 0x81);
	assert_breach("SWS = 8");
}

static void slow_frequencies_allow_few_rows(void **state)
{
	light();
	WRITE(0xa0, 0x51);
	WRITE(0xb2, 0x05);
	assert_no_breach();
	WRITE(0xa0, 0x41);
	assert_breach("500 Hz is too slow for 5 rows");
	WRITE(0xa0, 0x71);
	WRITE(0xb2, 0x06);
	assert_no_breach();
	WRITE(0xa0, 0x61);
	assert_breach("250 Hz is too slow for 3 rows");
}

static void what_must_not_be_touched_is_reported(void **state)
{
	static const uint8_t addresses[] = { 0x00, 0xa2, 0xaf, 0xb3, 0xc4, 0xc5, 0xce, 0xd0, 0xff };
	static const uint8_t bits[][2] = {
		{ 0xa1, 0x80 }, { 0xb0, 0x08 }, { 0xb1, 0x10 }, { 0xb1, 0x40 }, { 0xb2, 0x08 },
	};

	power_up("htr3229");
	for (size_t i = 0; i < ARRAY_SIZE(addresses); i++) {
		WRITE(addresses[i], 0x00);
		assert_breach("undefined or read-only");
	}
	for (size_t i = 0; i < ARRAY_SIZE(bits); i++) {
		WRITE(bits[i][0], bits[i][1]);
		assert_breach("reserved");
	}
	assert_int_equal(read_byte(0xa2), 0x00);
	assert_breach("read from the undefined address A2h");
	WRITE(0x8f, 0x11, 0x22);
	assert_breach("into the scales");
	assert_int_equal(read_byte(0x90), 0x22);
}

static void each_test_finds_its_own_faults(void **state)
{
	static const uint8_t open[18] = { [0] = 0x01, [17] = 0x40 }, shorted[18] = { [4] = 0x80 };
	uint8_t result[18];

	prepare_test();
	WRITE(0xa0, 0x03);
	io_delay(bench.io, TEST_TIME);
	assert_int_equal(io_i2c_read(bench.io, 0xb3, result, sizeof(result), &bench.error), 0);
	assert_memory_equal(result, open, sizeof(result));

	WRITE(0xa0, 0x01);
	WRITE(0xa0, 0x05);
	io_delay(bench.io, TEST_TIME);
	assert_int_equal(io_i2c_read(bench.io, 0xb3, result, sizeof(result), &bench.error), 0);
	assert_memory_equal(result, shorted, sizeof(result));
}

static void a_test_needs_its_preconditions(void **state)
{
	static const struct {
		uint8_t reg, value, config;
		const char *breach;
	} cases[] = {
		{ 0xa0, 0x00, 0x02, "running" }, { 0xa1, 0x00, 0x03, "global current" },
		{ 0x9e, 0xfe, 0x03, "odd" },	 { 0xb0, 0x33, 0x03, "B0h" },
		{ 0x01, 0x00, 0x03, NULL },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		prepare_test();
		WRITE(cases[i].reg, cases[i].value);
		WRITE(0xa0, cases[i].config);
		if (cases[i].breach)
			assert_breach(cases[i].breach);
		io_delay(bench.io, TEST_TIME);
		assert_int_equal(read_byte(0xb3), 0x00);
	}
}

static void a_test_needs_its_time_and_a_fresh_start(void **state)
{
	prepare_test();
	WRITE(0xa0, 0x03);
	io_delay(bench.io, TEST_TIME - 1);
	read_byte(0xb3);
	assert_breach("the wait for the open/short test");
	WRITE(0xa1, 0x01);
	io_delay(bench.io, TEST_TIME);
	read_byte(0xb3);
	assert_breach("changed while");
	WRITE(0xa0, 0x05);
	assert_breach("only from OSDE = 0");
}

static void the_twin_differs_in_spread_spectrum_and_reset(void **state)
{
	power_up("is31fl3729");
	WRITE(0xb1, 0x1f);
	WRITE(0xcf, 0xae);
	assert_no_breach();
	assert_int_equal(read_byte(0xb1), 0x00);
	WRITE(0xb1, 0x20);
	assert_breach("B1h");
	WRITE(0xa0, 0x03);
	assert_breach("unverified");
	WRITE(0xcf, 0x00);
	assert_breach("AEh");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		BENCH_TEST(any_value_resets_to_the_listed_defaults),
		BENCH_TEST(three_controls_multiply_and_are_live_at_once),
		BENCH_TEST(one_pin_is_the_ninth_row_or_the_sixteenth_column),
		BENCH_TEST(slow_frequencies_allow_few_rows),
		BENCH_TEST(what_must_not_be_touched_is_reported),
		BENCH_TEST(each_test_finds_its_own_faults),
		BENCH_TEST(a_test_needs_its_preconditions),
		BENCH_TEST(a_test_needs_its_time_and_a_fresh_start),
		BENCH_TEST(the_twin_differs_in_spread_spectrum_and_reset),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
