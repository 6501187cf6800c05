/* SPDX-License-Identifier: MIT */
#include "unit/sim/bench.h"

/* In the configurations of two chips. */
#define RESERVED 0x700f700fU

enum {
	LE,
	SDO,
	SDI,
	DCLK
};

static const struct pin pins[] = {
	{ "le-gpio", "gpiochip0:1" },
	{ "sdo-gpio", "gpiochip0:2", PIN_INPUT },
	{ "sdi-gpio", "gpiochip0:3" },
	{ "dclk-gpio", "gpiochip0:4" },
};

/* A chain of two. */
static void power_up(const char *chip, const char *pwm)
{
	bench_open(chip, (struct wiring){ .pins = pins, .n_pins = 4, .pwm = pwm }, 32);
}

/* LE covers the last `n_latched` bits. */
static void send(uint32_t bits, unsigned n_bits, unsigned n_latched)
{
	for (unsigned i = n_bits; i-- > 0;) {
		set_pin(SDI, bits >> i & 1, 0);
		set_pin(LE, i < n_latched, 17);
		set_pin(DCLK, 1, 17);
		set_pin(DCLK, 0, 0);
	}
	set_pin(LE, 0, 28);
}

static void write_config(uint16_t far, uint16_t near)
{
	send(0, 15, 15);
	send((uint32_t)far << 16 | near, 32, 11);
}

static uint32_t read_config(void)
{
	uint32_t bits = 0;

	send(0, 5, 5);
	for (unsigned i = 0; i < 32; i++) {
		bits = bits << 1 | io_get_pin(bench.io, SDO, &bench.error);
		send(0, 1, 0);
	}
	return bits;
}

/* The groups for OUT15 and OUT0, with zeros between them. */
static void send_frame(uint32_t first, uint32_t last, unsigned last_latch)
{
	send(first, 32, 1);
	for (unsigned i = 0; i < 14; i++)
		send(0, 32, 1);
	send(last, 32, last_latch);
}

static void set_clock(double hertz)
{
	assert_int_equal(io_set_clock(bench.io, hertz, &bench.error), 0);
}

static void the_farthest_chip_and_out15_come_first(void **state)
{
	power_up("hx5042", NULL);
	assert_true(level(0, 7) > 0);
	send_frame(0xffff0001, 0x80001234, 3);
	assert_int_equal(sim_register(bench.sim, 31), 0xffff);
	assert_int_equal(sim_register(bench.sim, 15), 0x0001);
	assert_int_equal(sim_register(bench.sim, 16), 0x8000);
	assert_int_equal(sim_register(bench.sim, 0), 0x1234);
	assert_near(level(0, 31), 1, EXACT);
	assert_near(level(0, 7), 0, EXACT);
}

static void the_other_loading_mode_latches_separately(void **state)
{
	power_up("hx5042", NULL);
	send_frame(0, 0, 3);
	write_config(0x82b0, 0x82b0);
	send_frame(0, 0xffff, 1);
	assert_near(level(0, 0), 0, EXACT);
	send(0, 3, 3);
	assert_near(level(0, 0), 1, EXACT);
	assert_no_breach();
	send_frame(0, 0, 3);
	assert_breach("15 data latches instead of 16");
}

static void the_gain_follows_the_table(void **state)
{
	static const struct {
		uint16_t code;
		double gain;
	} gains[] = { { 0, 0.123 }, { 11, 0.250 }, { 31, 0.481 }, { 32, 0.492 },
		      { 43, 1 },    { 48, 1.231 }, { 63, 1.923 } };

	power_up("hx5042", NULL);
	send_frame(0, 0x8000ffff, 3);
	for (size_t i = 0; i < ARRAY_SIZE(gains); i++) {
		write_config(0x0260, gains[i].code << 4);
		assert_near(level(0, 0), gains[i].gain, 0.0005);
	}
	/* With 360 ohm. */
	assert_near(peak(0, 16) * 25, 19.23, 0.005);
	assert_near(level(0, 16) * 25, 9.62, 0.005);
}

static void the_configuration_reads_back(void **state)
{
	power_up("hx5042", NULL);
	assert_int_equal(read_config() & ~RESERVED, 0x02b002b0);
	assert_int_not_equal(read_config() & RESERVED, 0);
	write_config(0x0260, 0x0c10);
	assert_int_equal(read_config() & ~RESERVED, 0x02600c10);
	assert_int_equal(sim_register(bench.sim, SIM_EXTRA), 0x0c10);
	send(0, 13, 13);
	sim_lose_power(bench.sim);
	assert_int_equal(read_config() & ~RESERVED, 0x02b002b0);
}

static void wrong_commands_are_reported(void **state)
{
	static const unsigned undefined[] = { 6, 7, 8, 9, 16, 17 };

	power_up("hx5042", NULL);
	for (size_t i = 0; i < ARRAY_SIZE(undefined); i++) {
		send(0, undefined[i], undefined[i]);
		assert_breach("no command");
	}
	send(0, 13, 13);
	assert_breach("counter reset");
	send(0, 15, 15);
	send(0, 5, 5);
	send(0, 32, 11);
	assert_breach("not enabled");
	assert_int_equal(read_config() & ~RESERVED, 0x02b002b0);
	write_config(0x02b0, 0x02b1);
	assert_breach("reserved");
	write_config(0x82b0, 0x02b0);
	assert_breach("loading mode");

	power_up("mbi5042", NULL);
	write_config(0x0260, 0x0260);
	assert_breach("unverified gain");
}

static void a_stray_pulse_is_a_latch_until_the_next_frame(void **state)
{
	power_up("hx5042", NULL);
	set_pin(LE, 1, 5);
	set_pin(LE, 0, 5);
	send_frame(0xffff, 0, 3);
	assert_breach("16 data latches instead of 15");
	assert_near(level(0, 14), 1, EXACT);
	send_frame(0xffff, 0, 3);
	assert_near(level(0, 15), 1, EXACT);
}

static void edges_that_come_too_close_are_reported(void **state)
{
	static const struct {
		struct {
			unsigned pin, high, wait;
		} steps[3];
		const char *breach;
	} cases[] = {
		{ { { SDI, 0, 0 }, { SDI, 1, 0 }, { DCLK, 1, 0 } }, "setup time of SDI" },
		{ { { SDI, 0, 0 }, { DCLK, 1, 2 }, { SDI, 1, 0 } }, "hold time of SDI" },
		{ { { SDI, 0, 0 }, { DCLK, 1, 14 }, { DCLK, 0, 0 } }, "a DCLK pulse" },
		{ { { DCLK, 1, 15 }, { DCLK, 0, 15 }, { DCLK, 1, 0 } }, "period" },
		{ { { SDI, 0, 0 }, { LE, 1, 4 }, { LE, 0, 0 } }, "an LE pulse" },
		{ { { SDI, 0, 0 }, { LE, 1, 0 }, { DCLK, 1, 0 } }, "from LE to DCLK" },
		{ { { LE, 1, 5 }, { LE, 0, 4 }, { DCLK, 1, 0 } }, "from LE to DCLK" },
		{ { { LE, 1, 1 }, { DCLK, 1, 6 }, { LE, 0, 0 } }, "from DCLK to LE" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		power_up("hx5042", NULL);
		for (size_t n = 0; n < ARRAY_SIZE(cases[i].steps); n++) {
			assert_no_breach();
			set_pin(cases[i].steps[n].pin, cases[i].steps[n].high,
				cases[i].steps[n].wait);
		}
		assert_breach(cases[i].breach);
	}
	power_up("hx5042", NULL);
	io_set_pins(bench.io, 1 << DCLK | 1 << SDI, UINT64_MAX, &bench.error);
	assert_breach("in the call that raises DCLK");
	io_delay(bench.io, 24);
	io_get_pin(bench.io, SDO, &bench.error);
	assert_breach("the wait for SDO");
}

static void gclk_must_run_for_light_and_a_cycle_longer(void **state)
{
	/* 65536 periods of 4 MHz, less what send() waits after the latch. */
	const uint64_t cycle = 16384000 - 28;

	power_up("hx5042", "pwmchip0:0");
	send_frame(0, 0, 3);
	send_frame(0, 0x1000, 3);
	send_frame(0, 0x1000, 3);
	assert_no_breach();
	send_frame(0, 0xffff, 3);
	assert_breach("GCLK stood still");
	assert_near(level(0, 0), 0, EXACT);
	set_clock(4e6);
	assert_near(level(0, 0), 1, EXACT);
	set_clock(0);
	assert_breach("while outputs are lit");

	for (unsigned early = 0; early < 2; early++) {
		set_clock(4e6);
		send_frame(0, 0xffff, 3);
		send_frame(0, 0, 3);
		assert_false(sim_is_shut_down(bench.sim));
		io_delay(bench.io, cycle - early);
		assert_no_breach();
		set_clock(0);
		assert_true(sim_is_shut_down(bench.sim));
	}
	assert_breach("after the last frame");
	set_clock(34e6);
	assert_breach("33 MHz");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		BENCH_TEST(the_farthest_chip_and_out15_come_first),
		BENCH_TEST(the_other_loading_mode_latches_separately),
		BENCH_TEST(the_gain_follows_the_table),
		BENCH_TEST(the_configuration_reads_back),
		BENCH_TEST(wrong_commands_are_reported),
		BENCH_TEST(a_stray_pulse_is_a_latch_until_the_next_frame),
		BENCH_TEST(edges_that_come_too_close_are_reported),
		BENCH_TEST(gclk_must_run_for_light_and_a_cycle_longer),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
