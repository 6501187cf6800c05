/* SPDX-License-Identifier: MIT */
#include <stdio.h>

#include "base/memory.h"
#include "rig.h"
#include "rules/local-time.h"

/* Gives one sensor each value in turn. `expected` has T, F or ? for each. */
static void walk(const char *text, const char *sensor, const char *values, const char *expected)
{
	CLEANUP(freep) char *copy = xstrdup(values);
	struct condition *condition;
	struct rules_rig rig;
	char found[32] = "", *rest = copy;
	uint32_t held = 0;

	rig_init(&rig);
	condition = rig_parse(&rig, text);
	for (const char *value; (value = strsep(&rest, ","));) {
		rig_set(&rig, sensor, value);
		found[strlen(found)] = "F?pT"[condition_test(condition, rig.readings, &held)];
	}
	if (strcmp(found, expected) != 0)
		fail_msg("'%s' over %s gives %s, not %s", text, values, found, expected);
	condition_free(condition);
	sensor_list_finish(&rig.sensors);
}

static void a_threshold_holds_for_two_points(void **state)
{
	walk("battery < 15%", "battery", "16%,15%,14.9%,15%,16.9%,17%,16%,14%", "FFTTTFFT");
	walk("battery<=15 %", "battery", "16%,15%,16%,17%", "FTTF");
	walk("volume > 0.5", "volume", "50%,51%,48.1%,48%,50%", "FTTFF");
	walk("temperature >= 70°C", "temperature", "69.9,70,68.1,68", "FTTF");
	walk("temperature < -5", "temperature", "-5,-6,-4,-3", "FTTF");
	walk("not battery > 15%", "battery", "16%,14%,13%,15%,16%", "FFTTF");
	walk("battery < 15%", "battery", "14%,?,16%", "T?T");
}

static void a_threshold_near_the_end_still_lets_go(void **state)
{
	walk("battery < 100%", "battery", "99%,100%", "TF");
	walk("backlight > 0%", "backlight", "1%,0%", "TF");
	walk("battery <= 100%", "battery", "99%,100%", "TT");
}

static void plain_numbers_have_no_slack(void **state)
{
	walk("failed-units > 0", "failed-units", "1,0", "TF");
	walk("lid < 3", "lid", "2,3,open", "TF?");
}

static void words_and_equality(void **state)
{
	walk("lid = closed", "lid", "closed,Closed,open,1,?", "TTFF?");
	walk("lid != 'half open'", "lid", "half open,open,0", "FTT");
	walk("lid = 0", "lid", "0,0.0,zero", "TTF");
	walk("unit:a.service = failed", "unit:a.service", "active,failed", "FT");
	walk("battery = 57%", "battery", "56.4%,56.6%,57.4%,58%", "FTTF");
}

static void a_sensor_alone(void **state)
{
	walk("charging", "charging", "yes,no,?", "TF?");
	walk("NOT not Charging", "charging", "yes,no,?", "TF?");
	walk("lid", "lid", "1,0,on,off,closed", "TFTFF");
	walk("unit:a", "unit:a", "active,reloading,activating,failed", "TTFF");
	walk("failed_units", "failed-units", "0,2", "FT");
}

static void unknown_is_never_true(void **state)
{
	walk("not battery < 15%", "battery", "?", "?");
	walk("not charging", "charging", "?", "?");
	walk("always or charging", "charging", "?", "T");
	walk("not always and charging", "charging", "?", "F");
	walk("charging and mains", "charging", "yes,no,?", "pF?");
}

static void not_binds_before_and_before_or(void **state)
{
	struct rules_rig rig;
	struct condition *condition;

	rig_init(&rig);
	condition = rig_parse(&rig, "not mains and\n charging  or link:a and not link:b");
	assert_string_equal(condition->text, "not mains and charging or link:a and not link:b");
	for (unsigned bits = 0; bits < 16; bits++) {
		bool a = bits & 1, b = bits & 2, c = bits & 4, d = bits & 8;

		rig_set(&rig, "mains", a ? "1" : "0");
		rig_set(&rig, "charging", b ? "1" : "0");
		rig_set(&rig, "link:a", c ? "1" : "0");
		rig_set(&rig, "link:b", d ? "1" : "0");
		assert_int_equal(condition_test(condition, rig.readings, &(uint32_t){ 0 }),
				 (!a && b) || (c && !d) ? TRUTH_TRUE : TRUTH_FALSE);
	}
	condition_free(condition);
	sensor_list_finish(&rig.sensors);
}

static void ranges_of_the_day(void **state)
{
	walk("time in 22:00-07:00", "time", "21:59,22:00,00:00,06:59,07:00", "FTTTF");
	walk("time in 9:00 - 17:30", "time", "08:59,09:00,17:29,17:30", "FTTF");
	walk("time in 18:00-24:00", "time", "17:59,23:59,00:00", "FTF");
	walk("time in 00:00-24:00", "time", "00:00,23:59", "TT");
}

/* The next waking of a rule, with both times in UTC. */
static void check_next(const char *text, const char *now, const char *expected)
{
	struct condition *condition;
	struct rules_rig rig;
	struct tm utc = { 0 };
	char found[32];
	usec_t time;

	rig_init(&rig);
	condition = rig_parse(&rig, text);
	strptime(now, "%F %T", &utc);
	time = (usec_t)timegm(&utc) * SEC + 300 * MSEC;
	time = local_time_after(time, condition_minutes_to_change(condition, local_minute(time)));
	strftime(found, sizeof(found), "%F %T", gmtime(&(time_t){ (time_t)(time / SEC) }));
	assert_string_equal(found, expected);
	condition_free(condition);
	sensor_list_finish(&rig.sensors);
}

static void boundaries_follow_the_zone_and_summer_time(void **state)
{
	setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3", true);
	tzset();
	check_next("time in 22:00-07:00", "2026-01-10 12:34:56", "2026-01-10 21:00:00");
	check_next("time in 22:00-07:00", "2026-01-10 21:00:00", "2026-01-11 06:00:00");
	check_next("time in 22:00-07:00", "2026-07-10 12:00:00", "2026-07-10 20:00:00");
	check_next("time in 1:00-2:00 or time in 14:00-15:00", "2026-01-10 12:00:00",
		   "2026-01-10 13:00:00");
	/* On 29 March there is no 02:30, and on 25 October there are two. */
	check_next("time in 02:30-07:00", "2026-03-28 22:00:00", "2026-03-29 01:00:00");
	check_next("time in 02:30-07:00", "2026-03-29 01:00:00", "2026-03-29 05:00:00");
	check_next("time in 02:30-07:00", "2026-10-25 00:30:00", "2026-10-25 01:00:00");
	check_next("time in 02:30-07:00", "2026-10-25 01:00:00", "2026-10-25 01:30:00");
}

static void refuse(const char *text, const char *word, const char *message)
{
	struct condition *condition = NULL;
	struct rules_rig rig;
	struct error error;
	const char *at;

	rig_init(&rig);
	if (condition_parse(text, &rig.sensors, &condition, &at, &error) == 0)
		fail_msg("'%s' was accepted", text);
	assert_contains(error.message, message);
	if (strncmp(at, word, strlen(word)) != 0)
		fail_msg("'%s' is blamed on '%s'", text, at);
	sensor_list_finish(&rig.sensors);
}

static void mistakes_say_what_was_meant(void **state)
{
	refuse("batery < 15%", "batery", "'batery'; did you mean 'battery'?");
	refuse("mains and ldi", "ldi", "did you mean 'lid'?");
	refuse("lnik:eth0", "lnik", "did you mean 'link'?");
	refuse("temp > 70", "temp", "did you mean 'temperature'?");
	refuse("discharging", "discharging", "did you mean 'not mains'?");
	refuse("battery < 15", "15", "as in 15%");
	refuse("battery < 150%", "150", "above 100%");
	refuse("battery <", "<", "is missing");
	refuse("battery < and mains", "and", "is missing");
	refuse("battery 15%", "15%", "one of < <=");
	refuse("battery == 15%", "==", "did you mean '='?");
	refuse("charging = yes", "=", "write 'charging' or 'not charging'");
	refuse("link:eth0 > 0", ">", "is a switch");
	refuse("mains adn charging", "adn", "did you mean 'and'?");
	refuse("mains && charging", "&&", "did you mean 'and'?");
	refuse("mains not charging", "not", "'and' or 'or' must come before 'not'");
	refuse("!mains", "!", "did you mean 'not'?");
	refuse("(mains or charging)", "(", "no brackets");
	refuse("mains and", "and", "a sensor must follow 'and'");
	refuse("or mains", "or", "a sensor must come before 'or'");
	refuse("time in 25:00-07:00", "25:00", "did you mean '01:00'?");
	refuse("time in 22:60-07:00", "22:60", "minutes go from 00 to 59");
	refuse("time in 10pm-7am", "10pm", "HH:MM");
	refuse("time in 22:00", "22:00", "is not a range");
	refuse("time in 07:00-07:00", "07:00", "'always'");
	refuse("time > 22:00", ">", "time in 22:00-07:00");
	refuse("link", "link", "as in link:eth0");
	refuse("cpu:0 < 5%", "cpu", "takes no name");
	refuse("disk:/dev/sdb", "disk", "as in disk:sdb");
	refuse("disk:..", "disk", "is not a name");
	refuse("link:a-name-of-16-char", "link", "15 bytes");
	refuse("unit:a = faild", "faild", "did you mean 'failed'?");
	refuse("unit:a > active", ">", "= or !=");
	refuse("temperature > 70%", "70%", "degrees Celsius");
	refuse("temperature > 70000", "70000", "as in 70");
	refuse("lid < 50%", "50%", "max");
}

static void limits(void **state)
{
	char text[2 * LIMIT_CONDITION_BYTES] = "cpu";
	struct rules_rig rig;
	struct error error;

	rig_init(&rig);
	for (int i = 1; i < LIMIT_CONDITION_TERMS; i++)
		snprintf(text + strlen(text), 16, " or mains");
	condition_free(rig_parse(&rig, text));
	snprintf(text + strlen(text), 16, " or lid");
	refuse(text, "lid", "32 terms");
	memset(text, 'a', LIMIT_CONDITION_BYTES + 1);
	refuse(text, "a", "1024 bytes");

	while (rig.sensors.count < LIMIT_SENSORS) {
		snprintf(text, sizeof(text), "link:eth%zu", rig.sensors.count);
		assert_true(sensor_list_use(&rig.sensors, text, &error) >= 0);
	}
	assert_int_equal(sensor_list_use(&rig.sensors, "battery", &error), -E2BIG);
	sensor_list_finish(&rig.sensors);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_threshold_holds_for_two_points),
		cmocka_unit_test(a_threshold_near_the_end_still_lets_go),
		cmocka_unit_test(plain_numbers_have_no_slack),
		cmocka_unit_test(words_and_equality),
		cmocka_unit_test(a_sensor_alone),
		cmocka_unit_test(unknown_is_never_true),
		cmocka_unit_test(not_binds_before_and_before_or),
		cmocka_unit_test(ranges_of_the_day),
		cmocka_unit_test(boundaries_follow_the_zone_and_summer_time),
		cmocka_unit_test(mistakes_say_what_was_meant),
		cmocka_unit_test(limits),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
