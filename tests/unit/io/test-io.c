/* SPDX-License-Identifier: MIT */
/* Splitting, retrying and the shared enable line, on a backend that misbehaves to order. */
#include <semaphore.h>

#include "base/thread.h"
#include "io/backend.h"
#include "sim/internal.h"
#include "unit/sim/bench.h"

static const struct wiring first = { "1", 0x34, "gpiochip0:17" };
static const struct wiring second = { "2", 0x34, "/dev/gpiochip0:17" };

static struct io_backend backend;
static struct {
	size_t max_size;
	int fault;
	unsigned n_faults, n_calls;
	bool stick; /* the next write posts `entered` and waits for `released` */
	sem_t entered, released;
} adapter;

/* Of the device `second`; the bench has `first`. */
static struct sim *other_sim;
static struct io *other;

static int write_run(void *link, uint8_t reg, const uint8_t *data, size_t size)
{
	if (size > adapter.max_size)
		return -EOPNOTSUPP;
	adapter.n_calls++;
	if (adapter.stick) {
		adapter.stick = false;
		sem_post(&adapter.entered);
		sem_wait(&adapter.released);
	}
	if (adapter.n_calls <= adapter.n_faults)
		return adapter.fault;
	return io_sim.i2c_write(link, reg, data, size);
}

static int set_pins(void *link, uint64_t changed, uint64_t levels, struct error *error)
{
	return ++adapter.n_calls <= adapter.n_faults ? -EIO : 0;
}

static void open_first(struct wiring wiring)
{
	backend = io_sim;
	backend.i2c_write = write_run;
	backend.set_pins = set_pins;
	adapter.max_size = SIZE_MAX;
	adapter.n_faults = adapter.n_calls = 0;
	bench_open("htr3229", wiring, 135);
	io_free(bench.io);
	bench.io = io_new(&bench.wiring, &backend, bench.sim);
	assert_int_equal(io_open(bench.io, &bench.error), 0);
	assert_int_equal(io_enable(bench.io, true, &bench.error), 0);
}

static int open_both(void **state)
{
	open_first(first);
	other_sim = sim_new("htr3229", &second, 135);
	other = io_new(&second, &backend, other_sim);
	sem_init(&adapter.entered, 0, 0);
	sem_init(&adapter.released, 0, 0);
	return io_open(other, &bench.error);
}

static int close_both(void **state)
{
	io_free(other);
	sim_free(other_sim);
	return bench_teardown(state);
}

static void need(struct io *io, bool needed, bool expected)
{
	assert_int_equal(io_enable(io, needed, &bench.error), 0);
	assert_int_equal(sim_is_enabled(bench.sim), expected);
}

/* While the line is low, and `dark` does not need it. */
static void raise_line(struct io *lit, struct io *dark)
{
	assert_int_equal(io_enable(lit, true, &bench.error), -EINPROGRESS);
	assert_true(io_is_asked(dark));
	need(dark, false, false);
	assert_false(io_is_asked(dark));
	need(lit, true, true);
}

static void statistics_count_address_bytes(void **state)
{
	uint8_t bytes[18];

	open_first(first);
	WRITE(0x01, 1, 2, 3);
	assert_int_equal(io_statistics(bench.io)->bytes, 5);
	assert_int_equal(io_i2c_read(bench.io, 0xb3, bytes, 18, &bench.error), 0);
	assert_int_equal(io_statistics(bench.io)->bytes, 5 + 21);
	assert_int_equal(io_statistics(bench.io)->transfers, 2);
}

static void every_length_limit_is_learnt_exactly(void **state)
{
	uint8_t frame[143];

	for (size_t i = 0; i < sizeof(frame); i++)
		frame[i] = i + 1;
	for (size_t limit = 1; limit <= sizeof(frame); limit++) {
		open_first(first);
		adapter.max_size = limit;
		for (int round = 0; round < 8; round++) {
			adapter.n_calls = 0;
			assert_int_equal(io_i2c_write(bench.io, 1, frame, 143, &bench.error), 0);
			for (unsigned reg = 1; reg <= sizeof(frame); reg++)
				assert_int_equal(sim_register(bench.sim, reg), reg);
		}
		assert_int_equal(adapter.n_calls, (sizeof(frame) + limit - 1) / limit);
		assert_int_equal(io_statistics(bench.io)->errors, 0);
	}
	adapter.max_size = 0;
	assert_int_equal(io_i2c_write(bench.io, 1, frame, 143, &bench.error), -EOPNOTSUPP);
}

static void only_a_lost_acknowledge_is_retried(void **state)
{
	static const struct {
		int fault;
		unsigned n_faults, n_calls;
		const char *message;
	} cases[] = {
		{ -ENXIO, 3, 4 },
		{ -EREMOTEIO, 1, 2 },
		{ -EIO, 1, 2 },
		{ -EAGAIN, 1, 2 },
		{ -ENXIO, 4, 4, "no answer from address 0x34 on I2C bus 1" },
		{ -ETIMEDOUT, 1, 1, "is stuck" },
		{ -ESHUTDOWN, 1, 1, "cannot write" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		int r;

		open_first(first);
		adapter.fault = cases[i].fault;
		adapter.n_faults = cases[i].n_faults;
		r = io_i2c_write(bench.io, 0x01, &(uint8_t){ 7 }, 1, &bench.error);
		assert_int_equal(r, cases[i].message ? cases[i].fault : 0);
		assert_int_equal(adapter.n_calls, cases[i].n_calls);
		assert_int_equal(io_statistics(bench.io)->errors, cases[i].n_faults);
		if (cases[i].message)
			assert_contains(bench.error.message, cases[i].message);
	}
}

static void pins_are_set_only_when_they_may_differ(void **state)
{
	static const struct pin pin = { "lines", "gpiochip0:1", .initial = true };

	open_first((struct wiring){ .pins = &pin, .n_pins = 1 });
	set_pin(0, 1, 0);
	assert_int_equal(adapter.n_calls, 0);
	adapter.n_faults = 1;
	assert_int_equal(io_set_pins(bench.io, 1, 0, &bench.error), -EIO);
	set_pin(0, 0, 0);
	set_pin(0, 0, 0);
	assert_int_equal(adapter.n_calls, 2);
	io_close(bench.io, true);
	assert_int_equal(io_set_pins(bench.io, 1, 1, &bench.error), -EBADF);
}

static void the_line_is_high_while_anyone_needs_it(void **state)
{
	need(bench.io, false, true);
	need(other, false, false);
	raise_line(other, bench.io);
	need(bench.io, true, true);
	io_close(other, true);
	need(bench.io, false, false);

	assert_int_equal(io_open(other, &bench.error), 0);
	assert_false(sim_is_enabled(bench.sim));
	raise_line(other, bench.io);
	io_close(other, true);
	assert_false(sim_is_enabled(bench.sim));
}

static void a_device_that_is_left_lit_keeps_the_line_up(void **state)
{
	need(other, true, true);
	io_close(other, false);
	need(bench.io, false, true);
}

static void the_line_does_not_fall_before_each_device_has_had_its_turn(void **state)
{
	need(bench.io, false, true);
	io_close(other, true);
	assert_false(sim_is_enabled(bench.sim));
}

static void count_wake(void *userdata)
{
	++*(unsigned *)userdata;
}

static void the_line_rises_once_the_others_have_answered_or_failed(void **state)
{
	static unsigned lit_wakes, dark_wakes;

	io_set_waker(bench.io, count_wake, &lit_wakes);
	io_set_waker(other, count_wake, &dark_wakes);
	need(other, false, true);
	need(bench.io, false, false);
	for (unsigned i = 0; i < 2; i++)
		assert_int_equal(io_enable(bench.io, true, &bench.error), -EINPROGRESS);
	assert_true(dark_wakes == 1 && lit_wakes == 0);
	io_fail(other, -ENXIO, false);
	assert_int_equal(lit_wakes, 1);
	need(bench.io, true, true);

	need(bench.io, false, false);
	assert_int_equal(io_enable(bench.io, true, &bench.error), -EINPROGRESS);
	io_stop_waiting(bench.io);
	need(bench.io, true, true);

	/* A bus that has timed out is not even asked. */
	io_fail(other, -ETIMEDOUT, false);
	need(bench.io, false, false);
	need(bench.io, true, true);
}

static void a_device_that_comes_while_the_line_waits_is_waited_for(void **state)
{
	struct io *late;

	need(other, false, true);
	need(bench.io, false, false);
	assert_int_equal(io_enable(bench.io, true, &bench.error), -EINPROGRESS);
	late = io_new(&second, &backend, other_sim);
	need(other, false, false);
	assert_int_equal(io_enable(bench.io, true, &bench.error), -EINPROGRESS);
	io_free(late);
	need(bench.io, true, true);
}

/* As when the controller is on a USB bridge that was plugged in again. */
static void the_line_is_driven_again_after_a_failure(void **state)
{
	struct hardware_location location;
	struct sim_line *line;

	open_first(first);
	assert_int_equal(location_parse_line(first.enable, &location, &bench.error), 0);
	line = sim_line_get(&location, NULL);
	sim_line_set(line, false);
	sim_line_put(line, NULL);
	io_fail(bench.io, -ENODEV, true);
	assert_int_equal(io_open(bench.io, &bench.error), 0);
	need(bench.io, true, true);
}

static usec_t delayed;

static void note_delay(void *userdata, uint64_t nanoseconds)
{
	delayed += nanoseconds / 1000;
}

static void a_chip_gets_ten_milliseconds_to_wake(void **state)
{
	usec_t start;

	open_first(first);
	need(bench.io, false, false);
	backend.delay = note_delay;
	start = usec_now(CLOCK_MONOTONIC);
	need(bench.io, true, true);
	assert_true(usec_now(CLOCK_MONOTONIC) - start + delayed >= 10 * MSEC);
}

static void *write_once(void *userdata)
{
	struct error error;

	*(int *)userdata = io_i2c_write(other, 0x01, &(uint8_t){ 7 }, 1, &error);
	return NULL;
}

/* It would hang if the line waited for the transfer to end. */
static void a_stuck_bus_holds_up_no_other(void **state)
{
	/* But a rising edge gives this long to a transfer: a whole HTR3229 frame at 10 kHz. */
	const usec_t slowest = SEC * 145 * 9 / 10000;

	for (int rises = 0; rises < 2; rises++) {
		pthread_t thread;
		usec_t start;
		int r = -1;

		need(other, false, true);
		need(bench.io, !rises, !rises);
		if (rises)
			assert_int_equal(io_enable(bench.io, true, &bench.error), -EINPROGRESS);
		io_stop_waiting(bench.io);
		adapter.n_calls = 0;
		adapter.stick = true;
		thread = thread_start("stuck", write_once, &r);
		sem_wait(&adapter.entered);
		start = usec_now(CLOCK_MONOTONIC);
		need(bench.io, true, true);
		assert_true(usec_now(CLOCK_MONOTONIC) - start >= rises * slowest);
		sem_post(&adapter.released);
		pthread_join(thread, NULL);

		/* A transfer that the edge fell into is done again. */
		assert_int_equal(r, 0);
		assert_int_equal(adapter.n_calls, 1 + rises);
	}
}

static void real_delays_are_never_short(void **state)
{
	for (usec_t time = 1; time <= 10 * MSEC; time *= 10) {
		usec_t start = usec_now(CLOCK_MONOTONIC);

		io_kernel.delay(NULL, time * 1000);
		assert_true(usec_now(CLOCK_MONOTONIC) - start >= time);
	}
}

#define SHARED_TEST(test) cmocka_unit_test_setup_teardown(test, open_both, close_both)

int main(void)
{
	const struct CMUnitTest tests[] = {
		BENCH_TEST(statistics_count_address_bytes),
		BENCH_TEST(every_length_limit_is_learnt_exactly),
		BENCH_TEST(only_a_lost_acknowledge_is_retried),
		BENCH_TEST(pins_are_set_only_when_they_may_differ),
		SHARED_TEST(the_line_is_high_while_anyone_needs_it),
		SHARED_TEST(a_device_that_is_left_lit_keeps_the_line_up),
		SHARED_TEST(the_line_does_not_fall_before_each_device_has_had_its_turn),
		SHARED_TEST(the_line_rises_once_the_others_have_answered_or_failed),
		SHARED_TEST(a_device_that_comes_while_the_line_waits_is_waited_for),
		BENCH_TEST(the_line_is_driven_again_after_a_failure),
		BENCH_TEST(a_chip_gets_ten_milliseconds_to_wake),
		SHARED_TEST(a_stuck_bus_holds_up_no_other),
		cmocka_unit_test(real_delays_are_never_short),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
