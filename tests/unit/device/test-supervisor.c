/* SPDX-License-Identifier: MIT */
/* Retries, refresh and shutdown, on a fake clock and a chip model. */
#include "base/memory.h"
#include "device/supervisor.h"
#include "io/backend.h"
#include "sim-control.h"
#include "unit/unit.h"

struct bench {
	struct chip_spec *spec;
	struct sim *sim;
	struct io *io;
	struct supervisor supervisor;
	usec_t now;
	unsigned n_runs;
	bool was_dark, saw_junk;
};

static void run(struct bench *bench)
{
	supervisor_run(&bench->supervisor, bench->now);
	assert_true(supervisor_due(&bench->supervisor) > bench->now);
	bench->n_runs++;
}

static void show(struct bench *bench, double level)
{
	uint32_t whole = (uint32_t)(level * LEVEL_MAX);

	bench->supervisor.frame[0] = (struct output){ .level = whole, .peak = whole };
	supervisor_new_frame(&bench->supervisor, bench->now);
	run(bench);
}

static void pass(struct bench *bench, usec_t time)
{
	usec_t end = bench->now + time;

	while (supervisor_due(&bench->supervisor) <= end) {
		bench->now = MAX(bench->now, supervisor_due(&bench->supervisor));
		run(bench);
	}
	bench->now = end;
}

static double level(struct bench *bench)
{
	return sim_level(bench->sim, bench->spec->outputs[0]);
}

/* The models, but a test may put in calls of its own. */
static struct io_backend backend;

/* Keys and their values, up to a NULL. */
static struct bench *bench_from(const char *key, ...)
{
	CLEANUP(args_unrefp) struct args *args = args_new();
	struct bench *bench = NEW(struct bench, 1);
	struct error error;
	va_list rest;

	va_start(rest, key);
	for (; key; key = va_arg(rest, const char *)) {
		const char *value = va_arg(rest, const char *);

		args_set(args, key, TEXT_VALUE(value));
	}
	va_end(rest);
	assert_int_equal(chip_spec_new(args, &bench->spec, &error), 0);
	backend = io_sim;
	bench->sim = sim_new(bench->spec->name, &bench->spec->wiring, bench->spec->n_outputs);
	bench->io = io_new(&bench->spec->wiring, &backend, bench->sim);
	supervisor_init(&bench->supervisor, bench->spec, bench->io);
	bench->now = 100 * SEC;
	return bench;
}

static struct bench *bench_new(const char *driver, const char *refresh)
{
	return bench_from("driver", driver, "bus", "1", "enable-gpio", "gpiochip0:17", "refresh",
			  refresh, NULL);
}

static void bench_free(struct bench *bench)
{
	struct error breach;

	if (sim_breaches(bench->sim, &breach) > 0)
		fail_msg("%s", breach.message);
	supervisor_finish(&bench->supervisor);
	io_free(bench->io);
	sim_free(bench->sim);
	chip_spec_unref(bench->spec);
	free(bench);
}

DEFINE_CLEANUP(struct bench *, bench_free);
#define BENCH(refresh) CLEANUP(bench_freep) struct bench *bench = bench_new(*state, refresh)

static void two_dark_seconds_shut_the_chip_down(void **state)
{
	BENCH("30s");

	show(bench, 1);
	show(bench, 0);
	pass(bench, 2 * SEC - 1);
	assert_false(sim_is_shut_down(bench->sim));
	pass(bench, 1);
	assert_true(sim_is_shut_down(bench->sim));
	assert_true(supervisor_due(&bench->supervisor) == NEVER);

	sim_lose_power(bench->sim);
	show(bench, 1);
	assert_near(level(bench), 1, 0.001);
}

static void a_start_in_the_dark_half_of_a_blink_keeps_the_chip_up(void **state)
{
	BENCH("30s");

	bench->supervisor.frame[0].peak = LEVEL_MAX;
	supervisor_new_frame(&bench->supervisor, bench->now);
	run(bench);
	assert_false(sim_is_shut_down(bench->sim));
}

static void a_blink_needs_no_wake_up_of_its_own(void **state)
{
	BENCH("30s");

	for (unsigned i = 0; i < 200; i++) {
		show(bench, i % 2);
		pass(bench, 500 * MSEC);
	}
	assert_int_equal(bench->n_runs, 200);
}

static void a_still_chip_heals_at_the_refresh(void **state)
{
	BENCH("30s");

	show(bench, 1);
	sim_lose_power(bench->sim);
	pass(bench, 30 * SEC);
	assert_near(level(bench), 1, 0.001);
	assert_int_equal(bench->n_runs, 2);
}

static void flowing_frames_heal_within_two_seconds(void **state)
{
	BENCH("off");

	show(bench, 1);
	assert_true(supervisor_due(&bench->supervisor) == NEVER);
	sim_lose_power(bench->sim);
	for (unsigned i = 1; i <= 100; i++) {
		pass(bench, 20 * MSEC);
		show(bench, i % 2 ? 0.9 : 1);
	}
	assert_near(level(bench), 1, 0.001);
}

static void a_missing_chip_is_back_within_a_second(void **state)
{
	BENCH("30s");

	sim_set_present(bench->sim, false);
	show(bench, 0.2);
	pass(bench, 60 * SEC);
	assert_true(bench->supervisor.failed);
	assert_in_range(bench->n_runs, 60, 70);
	show(bench, 1);

	sim_set_present(bench->sim, true);
	pass(bench, SEC);
	assert_false(bench->supervisor.failed);
	assert_near(level(bench), 1, 0.001);
}

static void a_lost_acknowledge_may_mean_a_restart(void **state)
{
	BENCH("off");

	show(bench, 1);
	sim_lose_power(bench->sim);
	sim_lose_transfers(bench->sim, 0, 1);
	show(bench, 0.8);
	assert_false(bench->supervisor.failed);
	assert_near(level(bench), 0.8, 0.004);
}

static void any_run_of_lost_transfers_ends_right(void **state)
{
	BENCH("off");
	uint64_t seed = 6;

	for (unsigned i = 0; i < 500; i++) {
		double wanted = (1 + random_below(&seed, 100)) / 100.0;
		unsigned skip = random_below(&seed, 3);

		sim_lose_transfers(bench->sim, skip, random_below(&seed, 12));
		show(bench, wanted);
		pass(bench, SEC);
		assert_false(bench->supervisor.failed);
		assert_near(level(bench), wanted, 0.004);
	}
}

static void a_chip_that_wakes_late_gets_its_picture(void **state)
{
	BENCH("off");

	show(bench, 1);
	supervisor_park(&bench->supervisor, bench->now);
	assert_true(supervisor_due(&bench->supervisor) == NEVER);
	sim_lose_power(bench->sim);
	sim_set_present(bench->sim, false);

	supervisor_resume(&bench->supervisor, bench->now);
	pass(bench, 300 * MSEC);
	sim_set_present(bench->sim, true);
	pass(bench, 100 * MSEC);
	assert_near(level(bench), 1, 0.001);

	/* One that answers before its supply is steady. */
	sim_lose_power(bench->sim);
	pass(bench, SEC);
	assert_near(level(bench), 1, 0.001);
}

static void note_dark(void *userdata)
{
	struct bench *bench = userdata;

	bench->was_dark |= level(bench) == 0;
}

static void note_junk(void *userdata)
{
	struct bench *bench = userdata;

	bench->saw_junk |= sim_level(bench->sim, bench->spec->outputs[2]) > 0;
}

static void a_reset_puts_the_picture_back(void **state)
{
	BENCH("30s");

	show(bench, 1);
	sim_watch(bench->sim, note_dark, bench);
	supervisor_reset(&bench->supervisor);
	run(bench);
	assert_true(bench->was_dark);
	assert_near(level(bench), 1, 0.001);
}

static void a_deaf_chip_goes_dark_with_its_frame(void **state)
{
	BENCH("30s");

	show(bench, 1);
	sim_set_deaf(bench->sim, true);
	pass(bench, 60 * SEC);
	assert_true(bench->supervisor.failed);
	assert_near(level(bench), 1, 0.001);
	show(bench, 0);
	assert_near(level(bench), 0, 0);
}

static void a_deaf_chip_keeps_an_old_picture_only_through_the_quick_retries(void **state)
{
	BENCH("30s");

	show(bench, 1);
	sim_set_deaf(bench->sim, true);
	show(bench, 0.5);
	pass(bench, SEC);
	assert_near(level(bench), 1, 0.001);
	pass(bench, SEC);
	assert_near(level(bench), 0, 0);
	sim_set_deaf(bench->sim, false);
	pass(bench, SEC);
	assert_near(level(bench), 0.5, 0.004);
}

static void a_deaf_chip_does_not_take_an_old_picture_into_sleep(void **state)
{
	BENCH("30s");

	show(bench, 1);
	sim_set_deaf(bench->sim, true);
	show(bench, 0.5);
	supervisor_park(&bench->supervisor, bench->now);
	assert_near(level(bench), 0, 0);
}

static int fault;
static unsigned n_attempts;

static int write_or_fail(void *i2c, uint8_t reg, const uint8_t *data, size_t size)
{
	n_attempts += fault != 0;
	return fault ? fault : io_sim.i2c_write(i2c, reg, data, size);
}

/* The first attempt after a failure sets the chip up afresh, and a timeout is too slow for that. */
static void only_a_chip_that_was_working_is_tried_again_at_once(void **state)
{
	for (unsigned i = 0; i < 2; i++) {
		BENCH("30s");

		fault = 0;
		backend.i2c_write = write_or_fail;
		show(bench, 1);
		fault = i ? -ETIMEDOUT : -ESHUTDOWN;
		n_attempts = 0;
		show(bench, 0.9);
		assert_int_equal(n_attempts, i ? 1 : 2);
		n_attempts = 0;
		pass(bench, 50 * MSEC);
		assert_int_equal(n_attempts, 1);
	}
}

static void a_neighbour_that_never_answers_delays_the_light_by_a_second(void **state)
{
	BENCH("30s");
	struct io *neighbour = io_new(&bench->spec->wiring, &backend, NULL);

	show(bench, 1);
	pass(bench, SEC - 1);
	assert_near(level(bench), 0, 0);
	pass(bench, 1);
	assert_near(level(bench), 1, 0.001);
	io_free(neighbour);
}

/* Its thread may be held up by another chip on its bus. */
static void a_neighbour_that_was_not_waited_for_is_still_written(void **state)
{
	BENCH("30s");
	struct bench *neighbour = bench_new(*state, "30s");

	show(bench, 0);
	show(neighbour, 0);
	for (unsigned rise = 0; rise < 2; rise++) {
		uint64_t bytes = io_statistics(neighbour->io)->bytes;

		show(bench, 1);
		assert_near(level(bench), 0, 0);
		pass(bench, SEC);
		assert_near(level(bench), 1, 0.001);
		run(neighbour);
		assert_true(io_statistics(neighbour->io)->bytes > bytes);
		show(bench, 0);
		pass(bench, 2 * SEC);
	}
	bench_free(neighbour);
}

/* With a dark frame, and a chip that answers again after `deaf_time`. Returns the time taken. */
static usec_t park(struct bench *bench, usec_t deaf_time)
{
	usec_t start = bench->now;

	bench->supervisor.frame[0] = (struct output){ 0 };
	supervisor_new_frame(&bench->supervisor, bench->now);
	for (;;) {
		sim_set_deaf(bench->sim, bench->now - start < deaf_time);
		supervisor_park(&bench->supervisor, bench->now);
		if (!supervisor_is_waiting(&bench->supervisor))
			return bench->now - start;
		bench->now = supervisor_due(&bench->supervisor);
	}
}

static void a_short_fault_does_not_leave_a_chip_lit_through_sleep(void **state)
{
	CLEANUP(bench_freep) struct bench *bench = bench_from("driver", *state, "bus", "1", NULL);

	show(bench, 1);
	park(bench, 300 * MSEC);
	assert_near(level(bench), 0, 0);
}

static void a_missing_chip_hardly_delays_sleep(void **state)
{
	CLEANUP(bench_freep) struct bench *bench = bench_from("driver", *state, "bus", "1", NULL);

	show(bench, 1);
	assert_int_equal(park(bench, NEVER), 350 * MSEC);
	supervisor_resume(&bench->supervisor, bench->now);
	pass(bench, 10 * SEC);
	assert_int_equal(park(bench, NEVER), 0);
}

static void junk_beside_an_animation_goes_within_half_a_minute(void **state)
{
	CLEANUP(bench_freep) struct bench *bench = bench_new("htr3229", "30s");

	show(bench, 1);
	io_sim.i2c_write(bench->sim, 0x11, &(uint8_t){ 0xff }, 1);
	assert_true(sim_level(bench->sim, (struct output_id){ 2, 1 }) > 0);
	for (unsigned i = 0; i < 300; i++) {
		pass(bench, 100 * MSEC);
		show(bench, i % 2 ? 0.9 : 1);
	}
	assert_near(sim_level(bench->sim, (struct output_id){ 2, 1 }), 0, 0);
}

static int fail_to_read(void *pins, unsigned pin, struct error *error)
{
	return error_set(error, -EIO, "the expander does not answer");
}

static void a_chain_whose_answer_cannot_be_read_goes_dark(void **state)
{
	CLEANUP(bench_freep)
	struct bench *bench = bench_from("driver", "hx5042", "sdi-gpio", "SDI", "dclk-gpio", "DCLK",
					 "le-gpio", "LE", "sdo-gpio", "SDO", NULL);

	show(bench, 1);
	backend.get_pin = fail_to_read;
	pass(bench, 60 * SEC);
	show(bench, 0);
	pass(bench, SEC);
	assert_near(level(bench), 0, 0);
}

static void a_borrowed_led_is_refreshed_only_under_a_layer(void **state)
{
	CLEANUP(bench_freep)
	struct bench *bench = bench_from("driver", "sysfs", "leds", "led/1", "borrow", "yes", NULL);

	show(bench, 0);
	assert_true(supervisor_due(&bench->supervisor) == NEVER);
	bench->supervisor.frame[0].covered = true;
	supervisor_new_frame(&bench->supervisor, bench->now);
	run(bench);
	assert_true(supervisor_due(&bench->supervisor) == bench->now + 30 * SEC);
}

static void dimming_a_still_display_after_a_brown_out_shows_no_junk(void **state)
{
	CLEANUP(bench_freep)
	struct bench *bench = bench_from("driver", "et6224r", "stb-gpio", "STB", "clk-gpio", "CLK",
					 "dio-gpio", "DIO", NULL);

	show(bench, 1);
	pass(bench, 10 * SEC);
	sim_lose_power(bench->sim);
	sim_watch(bench->sim, note_junk, bench);
	show(bench, 0.1);
	assert_false(bench->saw_junk);
	assert_near(level(bench), 1 / 14.0, 1e-9);
}

#define ON_BOTH(test) \
	{ #test " (htr3212)", test, .initial_state = "htr3212" }, \
	{ \
#test " (htr3229)", test, .initial_state = "htr3229" \
	}

int main(void)
{
	const struct CMUnitTest tests[] = {
		ON_BOTH(two_dark_seconds_shut_the_chip_down),
		ON_BOTH(a_start_in_the_dark_half_of_a_blink_keeps_the_chip_up),
		ON_BOTH(a_blink_needs_no_wake_up_of_its_own),
		ON_BOTH(a_still_chip_heals_at_the_refresh),
		ON_BOTH(flowing_frames_heal_within_two_seconds),
		ON_BOTH(a_missing_chip_is_back_within_a_second),
		ON_BOTH(a_lost_acknowledge_may_mean_a_restart),
		ON_BOTH(any_run_of_lost_transfers_ends_right),
		ON_BOTH(a_chip_that_wakes_late_gets_its_picture),
		ON_BOTH(a_reset_puts_the_picture_back),
		ON_BOTH(a_deaf_chip_does_not_take_an_old_picture_into_sleep),
		ON_BOTH(only_a_chip_that_was_working_is_tried_again_at_once),
		ON_BOTH(a_neighbour_that_never_answers_delays_the_light_by_a_second),
		ON_BOTH(a_neighbour_that_was_not_waited_for_is_still_written),
		ON_BOTH(a_short_fault_does_not_leave_a_chip_lit_through_sleep),
		ON_BOTH(a_missing_chip_hardly_delays_sleep),
		cmocka_unit_test(junk_beside_an_animation_goes_within_half_a_minute),
		cmocka_unit_test(a_chain_whose_answer_cannot_be_read_goes_dark),
		cmocka_unit_test(a_borrowed_led_is_refreshed_only_under_a_layer),
		cmocka_unit_test(dimming_a_still_display_after_a_brown_out_shows_no_junk),
		ON_BOTH(a_deaf_chip_goes_dark_with_its_frame),
		ON_BOTH(a_deaf_chip_keeps_an_old_picture_only_through_the_quick_retries),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
