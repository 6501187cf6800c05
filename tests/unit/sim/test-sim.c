/* SPDX-License-Identifier: MIT */
/* What all models share, and the two that have no chip. */
#include "ledclass/ledclass.h"
#include "unit/sim/bench.h"

static const struct wiring matrix = { "1", 0x34, "gpiochip0:17" };

static void count_call(void *userdata)
{
	*(int *)userdata += 1 + sim_register(bench.sim, 0x03);
}

static void the_watcher_sees_every_byte(void **state)
{
	int sum = 0;

	bench_open("htr3229", matrix, 135);
	sim_watch(bench.sim, count_call, &sum);
	WRITE(0x01, 10, 20, 30);
	assert_int_equal(sum, 1 + 1 + 31);
}

static void a_lost_transfer_lands_in_part(void **state)
{
	static const uint8_t bytes[] = { 1, 2, 3, 4 };

	bench_open("htr3229", matrix, 135);
	sim_lose_transfers(bench.sim, 1, 4);
	WRITE(0x10, 0x01);
	assert_int_equal(io_i2c_write(bench.io, 0x01, bytes, 4, &bench.error), -EREMOTEIO);
	assert_int_equal(sim_register(bench.sim, 0x02), 2);
	assert_int_equal(sim_register(bench.sim, 0x03), 0);
	WRITE(0x03, 0x01);
}

static void an_absent_chip_is_deaf_and_returns_blank(void **state)
{
	bench_open("htr3229", matrix, 135);
	WRITE(0x01, 0x77);
	sim_set_present(bench.sim, false);
	assert_int_equal(io_i2c_write(bench.io, 0x01, &(uint8_t){ 1 }, 1, &bench.error), -ENXIO);
	sim_set_present(bench.sim, true);
	assert_int_equal(sim_register(bench.sim, 0x01), 0);
}

static void chips_that_name_one_line_share_it(void **state)
{
	static const struct wiring same = { "2", 0x3c, "/dev/gpiochip0:17" },
				   other = { "2", 0x3d, "gpiochip0:18" }, tied = { "2", 0x3e };
	struct sim *sims[] = { sim_new("htr3212", &same, 12), sim_new("htr3212", &other, 12),
			       sim_new("htr3212", &tied, 12) };

	assert_false(sim_is_enabled(sims[0]));
	bench_open("htr3229", matrix, 135);
	assert_true(sim_is_enabled(sims[0]));
	assert_false(sim_is_enabled(sims[1]));
	assert_true(sim_is_enabled(sims[2]));
	for (size_t i = 0; i < ARRAY_SIZE(sims); i++)
		sim_free(sims[i]);
}

static void gpio_outputs_are_the_pins_in_order(void **state)
{
	struct pin pins[WIRING_MAX_PINS];

	for (size_t i = 0; i < ARRAY_SIZE(pins); i++)
		pins[i] = (struct pin){ "lines", "any", .active_low = i % 2 };
	bench_open("gpio", (struct wiring){ .pins = pins, .n_pins = 64 }, 64);
	assert_true(sim_is_shut_down(bench.sim));
	set_pin(63, 1, 0);
	assert_near(level(0, 64), 1, EXACT);
	assert_near(level(0, 63), 0, EXACT);
	assert_false(sim_is_shut_down(bench.sim));
}

static void sysfs_outputs_go_colour_by_colour(void **state)
{
	static const struct ledclass_led wired[] = { { "rgb:status", 3 }, { "white:power", 1 } };
	struct ledclass *leds;

	bench_open("sysfs", (struct wiring){ .leds = wired, .n_leds = 2 }, 4);
	leds = io_extension(bench.io);
	assert_int_equal(leds->max(leds, 0), 255);
	assert_int_equal(leds->set(leds, 0, (struct led_value[3]){ [1].level = 51 }, &bench.error),
			 0);
	assert_int_equal(leds->set(leds, 1, &(struct led_value){ 255 }, &bench.error), 0);
	assert_near(level(0, 2), 0.2, EXACT);
	assert_near(level(0, 4), 1, EXACT);
	assert_int_equal(leds->set(leds, 1, &(struct led_value){ 256 }, &bench.error), 0);
	assert_breach("max_brightness");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		BENCH_TEST(the_watcher_sees_every_byte),
		BENCH_TEST(a_lost_transfer_lands_in_part),
		BENCH_TEST(an_absent_chip_is_deaf_and_returns_blank),
		BENCH_TEST(chips_that_name_one_line_share_it),
		BENCH_TEST(gpio_outputs_are_the_pins_in_order),
		BENCH_TEST(sysfs_outputs_go_colour_by_colour),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
