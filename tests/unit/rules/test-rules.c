/* SPDX-License-Identifier: MIT */
/* Scenes a, b and c, of which a test sees the letters of those that play. */
#include <stdlib.h>
#include <time.h>

#include "rig.h"
#include "rules/rules.h"

#define N_SCENES 3

static struct rules_rig rig;
static struct rule rules[N_SCENES];

static const char *sets[N_SCENES];
static usec_t now = SEC;

static int set_up(void **state)
{
	rig_init(&rig);
	for (size_t i = 0; i < N_SCENES; i++) {
		rules[i] = (struct rule){ NULL, &rules[i] };
		sets[i] = NULL;
	}
	return 0;
}

static int tear_down(void **state)
{
	for (size_t i = 0; i < N_SCENES; i++)
		condition_free((struct condition *)rules[i].when);
	sensor_list_finish(&rig.sensors);
	return 0;
}

static void define(char scene, const char *when, const char *exclusive)
{
	size_t index = (size_t)(scene - 'a');

	rules[index].when = when ? rig_parse(&rig, when) : NULL;
	sets[index] = exclusive;
	if (index > 0 && exclusive && sets[index - 1] && name_equal(exclusive, sets[index - 1])) {
		rules[index].first = rules[index - 1].first;
		rules[index - 1].next = &rules[index];
	}
}

static void activate(struct rule *rule)
{
	for (struct rule *other = rule->first; other; other = other->next)
		other->playing = other == rule;
}

static void step_all(void)
{
	for (size_t i = 0; i < N_SCENES; i++)
		if (rules[i].first == &rules[i])
			rules_step(&rules[i], rig.readings, now);
}

/* A second step must find nothing left to do. */
static const char *step(void)
{
	static char playing[N_SCENES + 1];

	memset(playing, 0, sizeof(playing));
	step_all();
	for (size_t i = 0; i < N_SCENES; i++) {
		if (rules[i].action == RULE_START)
			activate(&rules[i]);
		else if (rules[i].action == RULE_END)
			rules[i].playing = false;
	}
	for (size_t i = 0; i < N_SCENES; i++) {
		rules[i].was_playing = rules[i].playing;
		if (rules[i].playing)
			playing[strlen(playing)] = (char)('a' + i);
	}
	step_all();
	for (size_t i = 0; i < N_SCENES; i++)
		assert_int_equal(rules[i].action, RULE_LEAVE);
	return playing;
}

#define READ(sensor, value, expected) \
	(rig_set(&rig, sensor, value), assert_string_equal(step(), expected))
#define START(scene, expected) \
	(activate(&rules[(scene) - 'a']), assert_string_equal(step(), expected))
#define STOP(scene, expected) \
	(rules[(scene) - 'a'].playing = false, assert_string_equal(step(), expected))

static void a_scene_follows_its_condition(void **state)
{
	define('a', "battery < 15%", NULL);
	define('b', "always", NULL);
	assert_string_equal(step(), "b");
	READ("battery", "14%", "ab");
	READ("battery", "?", "b");
	READ("battery", "14%", "ab");
	READ("battery", "50%", "b");
}

static void a_dismissed_scene_waits_until_it_has_been_false(void **state)
{
	define('a', "battery < 15%", NULL);
	READ("battery", "14%", "a");
	STOP('a', "");
	READ("battery", "16%", "");
	READ("battery", "?", "");
	READ("battery", "10%", "");
	READ("battery", "17%", "");
	READ("battery", "14%", "a");
}

static void a_scene_can_still_be_started_by_hand(void **state)
{
	define('a', "charging", NULL);
	READ("charging", "no", "");
	START('a', "a");
	READ("charging", "?", "a");
	STOP('a', "");
	READ("charging", "yes", "a");
	STOP('a', "");
	START('a', "a");
	READ("charging", "no", "");
}

static void nothing_changes_before_the_first_reading(void **state)
{
	define('a', "charging", "x");
	define('b', "always", "x");
	define('c', "mains", NULL);
	rules[0].memory = (struct rule_memory){ .was_true = true, .started = true };
	rules[0].playing = rules[0].was_playing = true;
	rules[2].memory = (struct rule_memory){ .was_true = true, .dismissed = true };
	assert_string_equal(step(), "a");
	READ("mains", "yes", "a");
	READ("charging", "no", "b");
}

static void the_first_of_an_exclusive_set_plays(void **state)
{
	define('a', "battery < 5%", "Power");
	define('b', "battery < 15%", "power");
	define('c', "always", "power");
	READ("battery", "50%", "c");
	READ("battery", "10%", "b");
	READ("battery", "4%", "a");
	READ("battery", "10%", "b");
	STOP('b', "c");
	READ("battery", "4%", "a");
	READ("battery", "10%", "c");
}

static void a_scene_that_is_pushed_out_comes_back(void **state)
{
	define('a', "charging", "x");
	define('b', "always", "x");
	define('c', NULL, "x");
	READ("charging", "no", "b");
	START('c', "c");
	STOP('c', "b");
	START('c', "c");
	READ("charging", "yes", "a");
	START('b', "b");
	READ("charging", "no", "b");
	READ("charging", "yes", "a");
}

static void a_scene_started_out_of_turn_ends_with_its_condition(void **state)
{
	const usec_t hour = SEC * 3600;

	define('a', "always", "x");
	define('b', "time in 22:00-07:00", "x");
	READ("time", "06:00", "a");
	START('b', "b");
	rule_skip_time(&rules[1], 6 * hour, 8 * hour);
	rig_set(&rig, "time", "08:00");
	step_all();
	assert_int_equal(rules[1].action, RULE_END);
}

static void a_reading_from_before_a_pause_starts_and_ends_nothing(void **state)
{
	define('a', "disk:sda", NULL);
	define('b', "not disk:sda", NULL);
	READ("disk:sda", "yes", "a");
	rig_set(&rig, "disk:sda", "no");
	rig.readings[rules[0].when->terms[0].sensor].stale = true;
	assert_string_equal(step(), "a");
}

static void only_the_same_condition_keeps_its_slack(void **state)
{
	define('a', "battery < 15%", NULL);
	READ("battery", "14%", "a");
	READ("battery", "16%", "a");
	define('b', "battery  <  15%", NULL);
	define('c', "battery < 16%", NULL);
	for (size_t i = 1; i < N_SCENES; i++)
		rules[i].memory = rules[0].memory;
	assert_string_equal(step(), "ab");
}

static void a_range_that_ends_in_a_sleep_ends_the_dismissal(void **state)
{
	const usec_t hour = SEC * 3600, evening = (20000 * 24 + 23) * hour;
	static const struct {
		int hours;
		const char *playing;
	} sleeps[] = { { 7, "" }, { -24, "" }, { 23, "a" }, { 24 * 365, "a" } };

	define('a', "time in 22:00-07:00 and mains", NULL);
	define('b', "time in 22:00-07:00 or mains", NULL);
	rig_set(&rig, "mains", "yes");
	READ("time", "23:00", "ab");
	STOP('b', "a");
	for (size_t i = 0; i < ARRAY_SIZE(sleeps); i++) {
		STOP('a', "");
		for (size_t j = 0; j < 2; j++)
			rule_skip_time(&rules[j], evening,
				       evening + (usec_t)sleeps[i].hours * hour);
		assert_string_equal(step(), sleeps[i].playing);
	}
}

#define WAIT(time, expected) (now += (time), assert_string_equal(step(), expected))
#define RESUME(scene, expected) \
	(rules[(scene) - 'a'].resumed = true, assert_string_equal(step(), expected))

static void a_delay_needs_the_condition_true_throughout(void **state)
{
	define('a', "charging", "x");
	define('b', "always", "x");
	rules[0].delay = 2 * SEC;
	READ("charging", "yes", "b");
	assert_int_equal(rules[0].due, now + 2 * SEC);
	WAIT(SEC, "b");
	READ("charging", "no", "b");
	assert_int_equal(rules[0].due, NEVER);
	READ("charging", "yes", "b");
	WAIT(2 * SEC - 1, "b");
	WAIT(1, "a");

	/* A restart forgets since when, and a longer delay ends nothing. */
	rules[0].memory.true_since = 0;
	rules[0].delay = 9 * SEC;
	WAIT(0, "a");
	READ("charging", "?", "b");
	READ("charging", "yes", "b");
	WAIT(9 * SEC, "a");
	READ("charging", "no", "b");
}

static void a_scene_is_handed_back_to_its_condition(void **state)
{
	define('a', "charging", "x");
	define('b', "always", "x");
	define('c', NULL, "x");
	READ("charging", "yes", "a");
	STOP('a', "b");
	assert_true(rule_is_stopped(&rules[0]));
	RESUME('a', "a");
	assert_false(rule_is_stopped(&rules[0]));

	START('b', "b");
	RESUME('b', "a");
	START('c', "c");
	RESUME('a', "c");
	READ("charging", "no", "c");
	START('a', "a");
	RESUME('a', "b");
}

int main(void)
{
#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)
	const struct CMUnitTest tests[] = {
		TEST(a_scene_follows_its_condition),
		TEST(a_dismissed_scene_waits_until_it_has_been_false),
		TEST(a_scene_can_still_be_started_by_hand),
		TEST(a_delay_needs_the_condition_true_throughout),
		TEST(a_scene_is_handed_back_to_its_condition),
		TEST(nothing_changes_before_the_first_reading),
		TEST(the_first_of_an_exclusive_set_plays),
		TEST(a_scene_that_is_pushed_out_comes_back),
		TEST(a_scene_started_out_of_turn_ends_with_its_condition),
		TEST(a_reading_from_before_a_pause_starts_and_ends_nothing),
		TEST(only_the_same_condition_keeps_its_slack),
		TEST(a_range_that_ends_in_a_sleep_ends_the_dismissal),
	};

	setenv("TZ", "UTC0", true);
	tzset();
	return cmocka_run_group_tests(tests, NULL, NULL);
}
