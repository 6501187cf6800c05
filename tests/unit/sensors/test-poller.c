/* SPDX-License-Identifier: MIT */
/* When sensors are read, and when the main thread hears of it. Their kinds only count. */
#include <stdatomic.h>
#include <unistd.h>

#include "sensors/internal.h"
#include "sensors/sensors.h"
#include "unit/unit.h"

#define INTERVAL (20 * MSEC)

/* The others are judged while the first is read again and again. */
enum {
	POLLED,
	WAITING,
	QUICK,
	N_SENSORS
};

static atomic_uint reads[N_SENSORS], fresh_starts, value, in_step;
static atomic_bool blocked, slow;
static unsigned changes;
static struct loop *loop;
static struct sensors *sensors;

static int count(const struct sensor_spec *spec, struct sensor_history *history,
		 struct reading *ret, struct error *error)
{
	int index = *spec->argument - '0';

	reads[index]++;
	while (index == QUICK && blocked)
		usleep(1000);
	fresh_starts += index == QUICK && !history->has_last;
	in_step += index == POLLED && history->now % INTERVAL < INTERVAL / 4;
	history->has_last = true;
	history->pace = slow ? 3600 * SEC : INTERVAL;
	*ret = reading_from_number(READING_NUMBER, value);
	return 0;
}

static const struct sensor_kind kinds[] = {
	{ .read = count, .pace = PACE_INTERVAL },
	{ .read = count, .pace = PACE_EVENTS },
	{ .read = count, .pace = PACE_QUICK },
};

static struct sensor_spec specs[] = {
	{ &kinds[POLLED], "polled", "0", READING_NUMBER, 0, INTERVAL, true },
	{ &kinds[WAITING], "waiting", "1", READING_NUMBER, 0, INTERVAL, true },
	{ &kinds[QUICK], "quick", "2", READING_NUMBER, 0, 0, true },
};

static const struct sensor_list list = { specs, N_SENSORS, 3600 * SEC };

#define READING(index) (&sensors_readings(sensors)[index])
#define RUN_UNTIL(condition) \
	for (unsigned turns = 0; !(condition); turns++) { \
		assert_true(turns < 20000); \
		loop_turn(loop, 1); \
	}

static void let_polls_pass(unsigned polls)
{
	unsigned last = reads[POLLED] + polls;

	RUN_UNTIL(reads[POLLED] >= last);
}

static void on_changed(void *userdata)
{
	changes++;
}

static int set_up(void **state)
{
	assert_true(loop_new(&loop, &(struct error){ 0 }) >= 0);
	sensors = sensors_new(loop, on_changed, NULL);
	sensors_configure(sensors, &list);
	RUN_UNTIL(READING(POLLED)->state == READING_KNOWN &&
		  READING(WAITING)->state == READING_KNOWN);
	return 0;
}

static int tear_down(void **state)
{
	sensors_free(sensors);
	loop_free(loop);
	return 0;
}

static void only_a_change_wakes_the_main_thread(void **state)
{
	changes = 0;
	let_polls_pass(4);
	assert_int_equal(changes, 0);
	value++;
	RUN_UNTIL(READING(POLLED)->number == value);
}

static void what_has_events_or_is_paused_is_not_polled(void **state)
{
	reads[WAITING] = reads[QUICK] = 0;
	blocked = true;
	sensors_want(sensors, &(struct sensor_set){ { 1 << QUICK } });
	RUN_UNTIL(reads[QUICK] == 1);
	sensors_want(sensors, &(struct sensor_set){ { 0 } });
	blocked = false;
	let_polls_pass(5);
	assert_int_equal(reads[WAITING], 0);
	assert_int_equal(reads[QUICK], 1);
}

/* That is how sensors come to share a wake-up, whenever an event has had one of them read. */
static void polls_fall_on_multiples_of_the_interval(void **state)
{
	RUN_UNTIL(usec_now(CLOCK_MONOTONIC) % INTERVAL / (INTERVAL / 4) == 1);
	sensors_read_one(sensors, POLLED);
	in_step = 0;
	for (unsigned polls = 0; in_step == 0; polls++) {
		assert_true(polls < 30);
		let_polls_pass(1);
	}
}

static void after_a_pause_a_sensor_starts_afresh(void **state)
{
	fresh_starts = 0;
	for (unsigned i = 1; i <= 2; i++) {
		sensors_want(sensors, &(struct sensor_set){ { 1 << QUICK } });
		RUN_UNTIL(READING(QUICK)->state == READING_KNOWN && !READING(QUICK)->stale);
		RUN_UNTIL(fresh_starts == i);
		sensors_want(sensors, &(struct sensor_set){ { 0 } });
		assert_true(READING(QUICK)->stale);
	}
}

/* The processor's load over a few milliseconds is 0% or 100%. */
static void a_reload_does_not_hurry_a_quick_sensor(void **state)
{
	slow = true;
	sensors_want(sensors, &(struct sensor_set){ { 1 << QUICK } });
	RUN_UNTIL(READING(QUICK)->state == READING_KNOWN);
	slow = false;
	reads[WAITING] = reads[QUICK] = 0;
	sensors_configure(sensors, &list);
	let_polls_pass(3);
	assert_int_equal(reads[WAITING], 1);
	assert_int_equal(reads[QUICK], 0);
}

static void an_override_outlasts_new_readings(void **state)
{
	struct error error;

	assert_int_equal(sensors_override(sensors, POLLED, "-7", &error), 0);
	changes = 0;
	value++;
	RUN_UNTIL(changes > 0);
	assert_string_equal(READING(POLLED)->text, "-7");
	assert_int_equal(sensors_override(sensors, POLLED, "auto", &error), 0);
	assert_int_equal(READING(POLLED)->number, value);
}

static void stuck_reads_cost_only_so_many_threads_and_spare_other_kinds(void **state)
{
	static struct sensor_spec many[2 * POLLER_MOST_READS + 1];
	static char names[ARRAY_SIZE(many)][16];
	static const struct sensor_list long_list = { many, ARRAY_SIZE(many), 3600 * SEC };

	many[0] = specs[POLLED];
	for (unsigned i = 1; i < ARRAY_SIZE(many); i++) {
		many[i] = specs[WAITING];
		many[i].name = names[i];
		snprintf(names[i], sizeof(names[i]), "stuck%u", i);
		many[i].argument = specs[QUICK].argument;
	}
	reads[QUICK] = 0;
	blocked = true;
	sensors_configure(sensors, &long_list);
	RUN_UNTIL(reads[QUICK] >= POLLER_MOST_READS);
	let_polls_pass(10);
	assert_int_equal(reads[QUICK], POLLER_MOST_READS);
	blocked = false;
	RUN_UNTIL(READING(ARRAY_SIZE(many) - 1)->state == READING_KNOWN);
}

int main(void)
{
#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)
	const struct CMUnitTest tests[] = {
		TEST(only_a_change_wakes_the_main_thread),
		TEST(what_has_events_or_is_paused_is_not_polled),
		TEST(polls_fall_on_multiples_of_the_interval),
		TEST(after_a_pause_a_sensor_starts_afresh),
		TEST(a_reload_does_not_hurry_a_quick_sensor),
		TEST(an_override_outlasts_new_readings),
		TEST(stuck_reads_cost_only_so_many_threads_and_spare_other_kinds),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
