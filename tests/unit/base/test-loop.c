/* SPDX-License-Identifier: MIT */
/* The machine here has slept for a day, so CLOCK_BOOTTIME is that far ahead of CLOCK_MONOTONIC. */
#include <fcntl.h>
#include <sys/eventfd.h>
#include <sys/timerfd.h>

#include "unit/unit.h"

#define SLEPT (24 * 3600)
#define PATIENCE_MS 20000

static int timer_clock;

static int fake_clock_gettime(clockid_t clock, struct timespec *time)
{
	int r = clock_gettime(CLOCK_MONOTONIC, time);

	time->tv_sec += clock == CLOCK_BOOTTIME ? SLEPT : 0;
	return r;
}

static int fake_timerfd_create(int clock, int flags)
{
	timer_clock = clock;
	return timerfd_create(CLOCK_MONOTONIC, flags);
}

static int fake_timerfd_settime(int fd, int flags, const struct itimerspec *time, void *old)
{
	struct itimerspec real = *time;

	if (timer_clock == CLOCK_BOOTTIME && real.it_value.tv_sec >= SLEPT)
		real.it_value.tv_sec -= SLEPT;
	return timerfd_settime(fd, flags, &real, old);
}

#define clock_gettime fake_clock_gettime
#define timerfd_create fake_timerfd_create
#define timerfd_settime fake_timerfd_settime
#include "base/loop.c" /* NOLINT(bugprone-suspicious-include) */

static struct loop *loop;
static struct loop_io *ios[2];
static struct loop_timer timers[3];
static char seen[16];

static void record(void *letter)
{
	seen[strlen(seen)] = *(const char *)letter;
}

static void record_io(void *letter, int fd, uint32_t events)
{
	record(letter);
}

/* The descriptor stays readable. */
static void add_io(size_t index, loop_io_handler *handler, char *letter)
{
	assert_int_equal(loop_io_new(loop, eventfd(1, 0), handler, letter, &ios[index]), 0);
}

static void add_timer(size_t index, void (*handler)(void *), char *letter, usec_t due)
{
	timers[index] = (struct loop_timer){ loop, handler, letter };
	loop_timer_set(&timers[index], due);
}

static void run_until(const char *expected)
{
	while (strlen(seen) < strlen(expected))
		assert_true(loop_turn(loop, PATIENCE_MS) > 0);
	assert_string_equal(seen, expected);
}

static void timers_count_the_time_asleep_and_run_in_order(void **state)
{
	usec_t now = loop_now().clock;

	add_timer(0, record, "b", now + 2 * MSEC);
	add_timer(1, record, "x", now + MSEC);
	add_timer(2, record, "a", now + SEC * 3600);
	loop_timer_set(&timers[1], NEVER);
	loop_timer_set(&timers[2], now + MSEC);
	run_until("ab");
	assert_true(loop_now().clock >= now + 2 * MSEC);
	assert_false(timers[0].pending);
}

static void timers_come_first_and_then_urgent_descriptors(void **state)
{
	add_io(0, record_io, "n");
	add_io(1, record_io, "u");
	loop_io_set_urgent(ios[1]);
	add_timer(0, record, "t", 0);
	run_until("tun");
}

static void repeat(void *letter)
{
	record(letter);
	loop_timer_set(&timers[0], 0);
}

static void a_timer_that_is_always_due_starves_no_descriptor(void **state)
{
	add_io(0, record_io, "d");
	add_timer(0, repeat, "t", 0);
	loop_turn(loop, 0);
	assert_memory_equal(seen, "td", 2);
}

static void free_both(void *letter, int fd, uint32_t events)
{
	record(letter);
	loop_io_free(TAKE(ios[0]));
	loop_io_free(TAKE(ios[1]));
	assert_int_equal(fcntl(fd, F_GETFD), -1);
}

static void a_watch_that_is_freed_in_a_turn_is_not_called(void **state)
{
	add_io(0, free_both, "f");
	add_io(1, free_both, "f");
	assert_int_equal(loop_turn(loop, 0), 2);
	assert_string_equal(seen, "f");
}

static void only_a_quiet_timer_needs_no_preparing_after_it(void **state)
{
	add_io(0, record_io, "p");
	loop_io_set_events(ios[0], 0);
	loop_io_set_prepare(ios[0], record);
	add_timer(0, record, "q", 0);
	timers[0].quiet = true;
	run_until("pq");
	add_timer(1, record, "t", 0);
	run_until("pqt");
	loop_turn(loop, 0);
	assert_string_equal(seen, "pqtp");
}

static int set_up(void **state)
{
	memset(seen, 0, sizeof(seen));
	return loop_new(&loop, &(struct error){ 0 });
}

static int tear_down(void **state)
{
	for (size_t i = 0; i < ARRAY_SIZE(ios); i++)
		loop_io_free(TAKE(ios[i]));
	loop_free(loop);
	return 0;
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(timers_count_the_time_asleep_and_run_in_order),
		TEST(timers_come_first_and_then_urgent_descriptors),
		TEST(a_timer_that_is_always_due_starves_no_descriptor),
		TEST(a_watch_that_is_freed_in_a_turn_is_not_called),
		TEST(only_a_quiet_timer_needs_no_preparing_after_it),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
