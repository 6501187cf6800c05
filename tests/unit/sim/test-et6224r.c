/* SPDX-License-Identifier: MIT */
#include "unit/sim/bench.h"

/* Not the model's order, since it must go by the keys. */
enum {
	DIO,
	STB,
	CLK
};

static struct pin pins[] = {
	{ "dio-gpio", "gpiochip0:1", PIN_OPEN_DRAIN, .initial = true },
	{ "stb-gpio", "gpiochip0:2", PIN_OUTPUT, .initial = true },
	{ "clk-gpio", "gpiochip0:3", PIN_OUTPUT, .initial = true },
};

/* In nanoseconds. Each test starts at the datasheet's minimum. */
static struct timing {
	unsigned low, high, setup, last_high, between, turnaround, output;
} timing;

static void power_up(const char *chip, enum pin_mode dio)
{
	pins[DIO].mode = dio;
	timing = (struct timing){ 400, 400, 100, 1000, 1000, 1000, 300 };
	bench_open(chip, (struct wiring){ .pins = pins, .n_pins = 3 }, 70);
}

/* Ends at the instant of the last rising edge. */
static void send_bits(const uint8_t *bytes, size_t n_bits)
{
	set_pin(STB, 0, 0);
	for (size_t i = 0; i < n_bits; i++) {
		io_delay(bench.io, i > 0 ? timing.high : 0);
		set_pin(CLK, 0, timing.low - timing.setup);
		set_pin(DIO, bytes[i / 8] >> i % 8 & 1, timing.setup);
		set_pin(CLK, 1, 0);
	}
}

static void end_frame(void)
{
	io_delay(bench.io, timing.last_high);
	set_pin(STB, 1, timing.between);
}

#define FRAME(...) \
	(send_bits((const uint8_t[]){ __VA_ARGS__ }, \
		   8 * sizeof((const uint8_t[]){ __VA_ARGS__ })), \
	 end_frame())

/* The first byte is the lowest, and the undefined bits are left in. */
static uint64_t read_keys(unsigned n_bits, bool release)
{
	uint64_t bits = 0;

	send_bits((const uint8_t[]){ 0x42 }, 8);
	io_delay(bench.io, 100);
	set_pin(DIO, release, timing.turnaround - 100);
	for (unsigned i = 0; i < n_bits; i++) {
		set_pin(CLK, 0, timing.output);
		bits |= (uint64_t)io_get_pin(bench.io, DIO, &bench.error) << i;
		io_delay(bench.io, timing.low - timing.output);
		set_pin(CLK, 1, timing.high);
	}
	end_frame();
	return bits;
}

/* Only GR1 with SG1. */
static void light(void)
{
	power_up("et6224r", PIN_OPEN_DRAIN);
	FRAME(0x03);
	FRAME(0x40);
	FRAME(0xc0, 0x01, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
	FRAME(0x8f);
	assert_near(level(1, 1), 1, EXACT);
	assert_near(level(1, 2), 0, EXACT);
	assert_no_breach();
}

static void ram_starts_as_junk(void **state)
{
	power_up("et6224r", PIN_OPEN_DRAIN);
	assert_true(sim_is_shut_down(bench.sim));
	assert_int_equal(sim_register(bench.sim, SIM_EXTRA), 0x03);
	assert_int_equal(sim_register(bench.sim, SIM_EXTRA + 1), 0x80);
	for (unsigned address = 0; address < 14; address++)
		assert_true(sim_register(bench.sim, address) > 0);
	FRAME(0x88);
	assert_breach("before its RAM is filled");
}

static void the_eight_levels_are_uneven(void **state)
{
	static const double sixteenths[] = { 1, 2, 4, 10, 11, 12, 13, 14 };

	light();
	for (unsigned i = 0; i < 8; i++) {
		FRAME(0x88 + i);
		assert_near(level(1, 1), sixteenths[i] / 14, EXACT);
	}
	FRAME(0x80);
	assert_near(level(1, 1), 0, EXACT);
}

static void each_mode_shows_its_own_bits(void **state)
{
	static const uint8_t odd_masks[] = { 0x3b, 0x1b, 0x0b, 0x03 };

	for (unsigned mode = 0; mode < 4; mode++) {
		unsigned grids = 4 + mode;

		light();
		FRAME(mode);
		assert_int_equal(sim_is_shut_down(bench.sim), mode != 3);
		FRAME(0x8f);
		FRAME(0xc0 + 2 * (grids - 1), 0xff, odd_masks[mode]);
		assert_no_breach();
		FRAME(0xc0 + 2 * grids - 1, 0xff, 0xff);
		assert_breach(mode == 3 ? "beyond address 0Dh" : "does not show");
		for (unsigned sg = 1; sg <= 16; sg++)
			assert_near(level(grids, sg), sg <= 10 || (sg >= 12 && sg <= 14 - mode),
				    EXACT);
		assert_near(level(grids + 1, 1), 0, EXACT);
	}
}

static void addresses_step_unless_fixed_and_a_cut_byte_is_dropped(void **state)
{
	light();
	send_bits((const uint8_t[]){ 0xc2, 0x12, 0x03, 0xff }, 31);
	end_frame();
	assert_int_equal(sim_register(bench.sim, 2), 0x12);
	assert_int_equal(sim_register(bench.sim, 3), 0x03);
	assert_int_equal(sim_register(bench.sim, 4), 0x00);
	FRAME(0x44);
	FRAME(0xc4, 0x55);
	assert_no_breach();
	FRAME(0xc4, 0x55, 0x66);
	assert_breach("fixed address");
	assert_int_equal(sim_register(bench.sim, 4), 0x66);
}

static void wrong_commands_are_reported(void **state)
{
	static const uint8_t commands[] = { 0x07, 0x48, 0x41, 0x50, 0x9f, 0xd0 };

	light();
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++) {
		FRAME(commands[i]);
		assert_breach("test, undefined or unused");
	}
	FRAME(0x40, 0xc0);
	assert_breach("takes no data");
}

static void keys_are_read_with_the_display_off(void **state)
{
	power_up("et6224r", PIN_OPEN_DRAIN);
	assert_int_not_equal(read_keys(40, true), 0);
	assert_int_equal(read_keys(40, true) & 0x1b1b1b1b1b, 0);
	sim_press_key(bench.sim, 1, 1, true);
	sim_press_key(bench.sim, 2, 6, true);
	sim_press_key(bench.sim, 2, 9, true);
	sim_press_key(bench.sim, 1, 10, true);
	assert_int_equal(read_keys(40, true) & 0x1b1b1b1b1b, 0x0a00100001);
	sim_press_key(bench.sim, 2, 6, false);
	assert_int_equal(read_keys(40, true) & 0x1b1b1b1b1b, 0x0a00000001);
	sim_set_present(bench.sim, false);
	assert_int_equal(read_keys(40, true), 0xffffffffff);
}

static void wrong_key_reads_are_reported(void **state)
{
	light();
	read_keys(40, true);
	FRAME(0xc0, 0x02);
	assert_breach("after 42h");
	assert_int_equal(sim_register(bench.sim, 0), 0x01);
	read_keys(41, true);
	assert_breach("more than five bytes");
	read_keys(40, false);
	assert_breach("holds DIO low");

	power_up("et6224r", PIN_OUTPUT);
	read_keys(40, true);
	assert_breach("drives DIO high");
	power_up("tm1628", PIN_OPEN_DRAIN);
	read_keys(40, true);
	assert_breach("minimum of 2000 ns");
}

static void one_nanosecond_too_few_is_reported(void **state)
{
	const struct {
		unsigned *time;
		const char *breach;
	} cases[] = {
		{ &timing.low, "CLK pulse" },
		{ &timing.high, "CLK pulse" },
		{ &timing.setup, "setup time" },
		{ &timing.last_high, "from CLK to STB" },
		{ &timing.between, "between frames" },
		{ &timing.turnaround, "before reading keys" },
		{ &timing.output, "for a key bit" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		power_up("et6224r", PIN_OPEN_DRAIN);
		--*cases[i].time;
		read_keys(40, true);
		FRAME(0x40);
		assert_breach(cases[i].breach);
	}
}

static void data_must_stand_still_around_the_clock_edge(void **state)
{
	light();
	send_bits((const uint8_t[]){ 0x01 }, 1);
	io_delay(bench.io, 99);
	set_pin(DIO, 0, 400);
	assert_breach("hold time");
	set_pin(CLK, 0, 400);
	io_set_pins(bench.io, 1 << CLK | 1 << DIO, UINT64_MAX, &bench.error);
	assert_breach("in the call that raises CLK");
}

static void a_brown_out_is_not_blamed_on_the_host(void **state)
{
	light();
	sim_lose_power(bench.sim);
	assert_near(level(1, 1), 0, EXACT);
	FRAME(0xc1, 0x3b);
	FRAME(0x8f);
	assert_no_breach();
	FRAME(0x03);
	FRAME(0x8f);
	assert_breach("before its RAM is filled");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		BENCH_TEST(ram_starts_as_junk),
		BENCH_TEST(the_eight_levels_are_uneven),
		BENCH_TEST(each_mode_shows_its_own_bits),
		BENCH_TEST(addresses_step_unless_fixed_and_a_cut_byte_is_dropped),
		BENCH_TEST(wrong_commands_are_reported),
		BENCH_TEST(keys_are_read_with_the_display_off),
		BENCH_TEST(wrong_key_reads_are_reported),
		BENCH_TEST(one_nanosecond_too_few_is_reported),
		BENCH_TEST(data_must_stand_still_around_the_clock_edge),
		BENCH_TEST(a_brown_out_is_not_blamed_on_the_host),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
