/* SPDX-License-Identifier: MIT */
/* How colours, times and other quantities are spelled. */
#include "unit/unit.h"
#include "values/color.h"
#include "values/quantity.h"

struct number_case {
	const char *text;
	double value;
};

struct refusal {
	const char *text, *cause;
};

typedef int real_parser(const char *text, double *ret, struct error *error);

static void check_reals(real_parser *parse, const struct number_case *cases)
{
	for (; cases->text; cases++) {
		struct error error;
		double value = -1;

		if (parse(cases->text, &value, &error) < 0)
			fail_msg("%s", error.message);
		assert_near(value, cases->value, 1e-9);
	}
}

static void check_refusals(real_parser *parse, const struct refusal *cases)
{
	for (; cases->text; cases++) {
		struct error error;
		double value = -1;

		if (parse(cases->text, &value, &error) != -EINVAL)
			fail_msg("'%s' was taken as %g", cases->text, value);
		assert_contains(error.message, cases->cause);
		assert_true(value == -1);
	}
}

#define ACCEPTS(parse, ...) check_reals(parse, (const struct number_case[]){ __VA_ARGS__, { 0 } })
#define REFUSES(parse, ...) check_refusals(parse, (const struct refusal[]){ __VA_ARGS__, { 0 } })

/* The parsers that give no double, made to look like those that do. */
#define AS_REAL(name, type, parse, expression) \
	static int name(const char *text, double *ret, struct error *error) \
	{ \
		type value; \
		int r = parse(text, &value, error); \
\
		if (r == 0) \
			*ret = (double)(expression); \
		return r; \
	} \
	struct allow_semicolon

AS_REAL(rgb24, struct color, parse_color, color_to_rgb24(value));
AS_REAL(microseconds, usec_t, parse_duration, value);
AS_REAL(period, usec_t, parse_period, value);
AS_REAL(whole, uint64_t, parse_whole, value);
AS_REAL(on_or_off, bool, parse_switch, value);
AS_REAL(milliamps_or_minus_share, struct current, parse_current,
	value.relative ? -value.value : value.value);

static void colors(void **state)
{
	ACCEPTS(rgb24, { "red", 0xff0000 }, { "RED", 0xff0000 }, { "green", 0x00ff00 },
		{ "orange", 0xffa500 }, { "aliceblue", 0xf0f8ff }, { "yellowgreen", 0x9acd32 },
		{ "RebeccaPurple", 0x663399 }, { "off", 0 }, { "on", 0xffffff }, { "black", 0 },
		{ "#ff8000", 0xff8000 }, { "#F80", 0xff8800 }, { "ff8000", 0xff8000 },
		{ "123456", 0x123456 }, { "0x0000ff", 0xff }, { "rgb(255,128,0)", 0xff8000 },
		{ "RGB( 1, 2, 3 )", 0x010203 }, { "rgb(100%, 0%, 20%)", 0xff0033 },
		{ "hsv(30,100%,100%)", 0xff8000 }, { "hsv(120,100%,100%)", 0x00ff00 },
		{ "hsv(240,1,0.2)", 0x000033 }, { "hsv(360,100%,100%)", 0xff0000 },
		{ "hsv(300,0%,100%)", 0xffffff }, { "50%", 0x808080 }, { "100%", 0xffffff });
	REFUSES(rgb24, { "", "unquoted #" }, { "gren", "'green'" },
		{ "#ff00", "three or six hex digits" }, { "#gg0000", "#gg0000" },
		{ "rgb(256,0,0)", "0 to 255" }, { "rgb(1,2)", "three numbers" },
		{ "rgb(1,2,3)x", "rgb(1,2,3)x" }, { "rgb(-1,2,3)", "0 to 255" },
		{ "hsv(361,1,1)", "0 to 360" }, { "hsv(30,100,100)", "100%" }, { "101%", "100%" },
		{ "999K", "1000K" }, { "255", "six hex digits" }, { "f80", "need a #" });
}

static void colors_as_other_programs_spell_them(void **state)
{
	ACCEPTS(rgb24, { "255,0,0", 0xff0000 }, { "255, 128, 0", 0xff8000 }, { "1 2 3", 0x010203 },
		{ "(1, 2, 3)", 0x010203 }, { "[1,2,3]", 0x010203 }, { "1;2;3", 0x010203 },
		{ "100%,0%,20%", 0xff0033 }, { "1.0,0.2,0", 0xff3300 },
		{ "255.0,0.0,1.0", 0xff0001 }, { "hsl(120,100%,50%)", 0x00ff00 },
		{ "hsl(240deg 100% 80%)", 0x9999ff }, { "hsl(0,50%,40%)", 0x993333 },
		{ "light blue", 0xadd8e6 }, { "Dark_Red", 0x8b0000 }, { "amber", 0xffbf00 },
		{ "warm-white", 0xffac59 });
	REFUSES(rgb24, { "256,0,0", "0 to 255" }, { "255,0", "three numbers" },
		{ "1,2,3,4", "three numbers" }, { "(1,2,3", "three numbers" },
		{ "hsl(120,100,50)", "hsl(30,100%,50%)" }, { "transparent", "color2" });
}

static void colors_end_where_the_next_word_begins(void **state)
{
	static const char *const cases[][2] = {
		{ "red 1s", "red" },
		{ "red,blue", "red" },
		{ "orange red 1s", "orange" },
		{ "light blue 1s", "light blue" },
		{ "warm white red", "warm white" },
		{ "rgb(1, 2, 3) 1s", "rgb(1, 2, 3)" },
		{ "255, 0, 0 1s", "255, 0, 0" },
		{ "100,255,0,0 1s", "100" },
		{ "100, 123456 100", "100" },
		{ "", "" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		assert_int_equal(color_span(cases[i][0]), strlen(cases[i][1]));
}

static void temperatures_run_from_warm_to_cold(void **state)
{
	struct color warm, noon, cold;
	struct error error;

	assert_int_equal(parse_color("2700K", &warm, &error), 0);
	assert_int_equal(parse_color("6500k", &noon, &error), 0);
	assert_int_equal(parse_color("20000K", &cold, &error), 0);
	assert_true(warm.r == COLOR_MAX && warm.r > warm.g && warm.g > warm.b);
	assert_true(MIN(MIN(noon.r, noon.g), noon.b) > COLOR_MAX * 0.95);
	assert_true(cold.b == COLOR_MAX && cold.b > cold.g && cold.g > cold.r);
}

static void bytes_survive_sixteen_bits(void **state)
{
	for (uint32_t v = 0; v <= 0xff; v++)
		assert_int_equal(color_to_rgb24(color_from_rgb24(v * 0x010101)), v * 0x010101);
	assert_int_equal(component_mix(100, COLOR_MAX, 0), 100);
	assert_int_equal(component_mix(COLOR_MAX, 100, COLOR_MAX), 100);
	assert_int_equal(component_mix(COLOR_MAX, COLOR_MAX, 12345), COLOR_MAX);
}

static void durations(void **state)
{
	ACCEPTS(microseconds, { "250ms", 250e3 }, { "1.5s", 1.5e6 }, { "2min", 120e6 },
		{ "1h", 3600e6 }, { "40", 40e3 }, { "0", 0 }, { ".5 S", 500e3 }, { "0.001ms", 1 },
		{ "1m", 60e6 }, { "1m30s", 90e6 }, { "1h 2min 3s 4ms", 3723004e3 },
		{ "2 seconds", 2e6 }, { "1d", 86400e6 });
	ACCEPTS(period, { "2Hz", 500e3 }, { "0.5 hz", 2e6 }, { "3Hz", 333333 }, { "2", 2e3 },
		{ "1m", 60e6 });
	REFUSES(period, { "0Hz", "2Hz" }, { "0.00000001Hz", "longer than" });
	REFUSES(microseconds, { "", "duration" }, { "s", "duration" }, { "-1s", "-1s" },
		{ "30s1m", "1m30s" }, { "1m30", "1m30s" }, { "2Hz", "duration" },
		{ "1,5s", "not a comma" }, { "1e3", "1e3" }, { "9000h", "longer than" },
		{ "inf", "inf" });
}

static void durations_are_printed_as_they_are_read(void **state)
{
	static const char *const texts[] = { "0ms",    "1.5ms", "250ms", "1s",	 "90s",
					     "1.001s", "2min",	"90min", "8784h" };

	for (size_t i = 0; i < ARRAY_SIZE(texts); i++) {
		struct error error;
		usec_t duration;

		assert_int_equal(parse_duration(texts[i], &duration, &error), 0);
		assert_string_equal(format_duration(duration).text, texts[i]);
	}
}

static void fractions(void **state)
{
	ACCEPTS(parse_fraction, { "40%", 0.4 }, { "0.4", 0.4 }, { "1", 1 }, { "1%", 0.01 },
		{ "100 %", 1 }, { "0", 0 }, { "12.5%", 0.125 });
	REFUSES(parse_fraction, { "40", "40%" }, { "1.01", "add %" }, { "101%", "above 100%" },
		{ "-1%", "fraction" }, { "0,4", "not a comma" }, { "nan", "fraction" },
		{ "", "fraction" });
}

static void whole_numbers_and_switches(void **state)
{
	ACCEPTS(whole, { "0", 0 }, { "010", 10 }, { "4294967296", 4294967296.0 });
	REFUSES(whole, { "", "whole" }, { "-1", "whole" }, { "1.0", "whole" }, { "0x10", "whole" },
		{ "18446744073709551616", "too large" });
	ACCEPTS(on_or_off, { "yes", 1 }, { "No", 0 }, { "TRUE", 1 }, { "false", 0 }, { "on", 1 },
		{ "off", 0 }, { "1", 1 }, { "0", 0 });
	REFUSES(on_or_off, { "", "yes or no" }, { "2", "yes or no" }, { "y", "yes or no" });
}

static void electrical_values(void **state)
{
	ACCEPTS(parse_resistor, { "560", 560 }, { "3.3k", 3300 }, { "3k3", 3300 }, { "4K75", 4750 },
		{ "10k", 10000 }, { "560R", 560 }, { "2 kohm", 2000 }, { "3.3k\u03a9", 3300 });
	REFUSES(parse_resistor, { "0", "resistor" }, { "k", "resistor" }, { "3.3k3", "resistor" },
		{ "3,3k", "not a comma" }, { "", "resistor" });
	ACCEPTS(parse_frequency, { "22kHz", 22e3 }, { "500Hz", 500 }, { "4MHz", 4e6 },
		{ "3 khz", 3e3 }, { "0.25kHz", 250 });
	REFUSES(parse_frequency, { "0Hz", "frequency" }, { "fast", "frequency" },
		{ "0.0001Hz", "frequency" });
	ACCEPTS(milliamps_or_minus_share, { "20mA", 20 }, { "1.5A", 1500 }, { "500uA", 0.5 },
		{ "500\u00b5A", 0.5 }, { "50%", -0.5 });
	REFUSES(milliamps_or_minus_share, { "20", "20mA" }, { "0mA", "above zero" },
		{ "0%", "above zero" });
	assert_string_equal(format_frequency(22e3).text, "22kHz");
	assert_string_equal(format_frequency(3.7e6).text, "3.7MHz");
	assert_string_equal(format_frequency(500).text, "500Hz");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(colors),
		cmocka_unit_test(colors_as_other_programs_spell_them),
		cmocka_unit_test(colors_end_where_the_next_word_begins),
		cmocka_unit_test(temperatures_run_from_warm_to_cold),
		cmocka_unit_test(bytes_survive_sixteen_bits),
		cmocka_unit_test(durations),
		cmocka_unit_test(durations_are_printed_as_they_are_read),
		cmocka_unit_test(fractions),
		cmocka_unit_test(whole_numbers_and_switches),
		cmocka_unit_test(electrical_values),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
