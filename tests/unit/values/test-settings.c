/* SPDX-License-Identifier: MIT */
/* Lists of arguments, and the tables that turn them into fields. */
#include <math.h>

#include "base/memory.h"
#include "base/usec.h"
#include "base/warning.h"
#include "unit/unit.h"
#include "values/color.h"
#include "values/setting.h"

struct fields {
	const char *label;
	bool reverse;
	unsigned align, count;
	double duty;
	struct color color;
	usec_t period;
	const struct value *times;
};

static const char *const aligns[] = { "left", "far-right", NULL };

#define FIELD(name) offsetof(struct fields, name)

static const struct setting table[] = {
	{ "label", SETTING_TEXT, FIELD(label), .max = 8 },
	{ "reverse", SETTING_SWITCH, FIELD(reverse), "no" },
	{ "align", SETTING_CHOICE, FIELD(align), "left", .choices = aligns },
	{ "step-count", SETTING_WHOLE, FIELD(count), "3", .min = 1, .max = 9 },
	{ "duty", SETTING_FRACTION, FIELD(duty), "50%" },
	{ "color", SETTING_COLOR, FIELD(color), "white" },
	{ "period", SETTING_DURATION, FIELD(period), "1s", .min = 10 * MSEC, .takes_rate = true },
	{ "times", SETTING_DURATIONS, FIELD(times) },
	{ 0 },
};

#define INTEGER(n) ((struct value){ .type = VALUE_INTEGER, .integer = (n) })
#define REAL(x) ((struct value){ .type = VALUE_REAL, .real = (x) })
#define BOOL(b) ((struct value){ .type = VALUE_BOOL, .boolean = (b) })

static int apply(const struct args *args, struct fields *fields, struct error *error)
{
	*fields = (struct fields){ 0 };
	return settings_apply(&(struct setting_group){ table, fields }, 1, args, "option", error);
}

/* Sets one key, and compares how its field is then spelled. */
static void check_set(const char *key, struct value value, const char *expected)
{
	CLEANUP(args_unrefp) struct args *args = args_new();
	CLEANUP(freep) char *spelled = NULL;
	struct fields fields;
	struct error error;

	args_set(args, key, value);
	if (apply(args, &fields, &error) < 0)
		fail_msg("%s", error.message);
	spelled = setting_format(settings_find(table, key), &fields);
	assert_string_equal(spelled, expected);
}

static void check_refused(const char *key, struct value value, int code, const char *cause)
{
	CLEANUP(args_unrefp) struct args *args = args_new();
	struct fields fields;
	struct error error;

	args_set(args, key, value);
	assert_int_equal(apply(args, &fields, &error), code);
	assert_contains(error.message, key);
	assert_contains(error.message, cause);
	assert_string_equal(error.key, key);
}

static void fallbacks_fill_what_is_not_given(void **state)
{
	CLEANUP(args_unrefp) struct args *args = args_new();
	struct fields fields;
	struct error error;

	assert_int_equal(apply(args, &fields, &error), 0);
	assert_null(fields.label);
	assert_null(setting_format(&table[0], &fields));
	assert_int_equal(fields.count, 3);
	assert_int_equal(fields.period, 1000000);
	assert_true(fields.duty == 0.5 && color_equal(fields.color, COLOR_WHITE));
}

static void values_come_as_text_or_typed(void **state)
{
	check_set("STEP_COUNT", TEXT_VALUE("9"), "9");
	check_set("step-count", INTEGER(1), "1");
	check_set("align", TEXT_VALUE("Far_Right"), "far-right");
	check_set("reverse", BOOL(true), "yes");
	check_set("reverse", INTEGER(1), "yes");
	check_set("duty", REAL(0.25), "25%");
	check_set("duty", INTEGER(1), "100%");
	check_set("color", INTEGER(0xff8000), "#ff8000");
	check_set("color", TEXT_VALUE("blue"), "#0000ff");
	check_set("period", INTEGER(1500), "1.5s");
	check_set("period", TEXT_VALUE("12.5ms"), "12.5ms");
	check_set("label", TEXT_VALUE("12345678"), "12345678");
	check_set("colour", TEXT_VALUE("blue"), "#0000ff");
	check_set("period", TEXT_VALUE("2Hz"), "500ms");
}

static void doubles_stand_for_whole_numbers(void **state)
{
	check_set("step-count", REAL(2), "2");
	check_set("step-count", REAL(0.1 * 3 * 10), "3");
	check_set("step-count", TEXT_VALUE("2.0"), "2");
	check_set("period", REAL(500), "500ms");
	check_set("color", REAL(0xff8000), "#ff8000");
	check_set("duty", REAL(1.0000000000000002), "100%");
	check_set("duty", TEXT_VALUE("1.0000000000000002"), "100%");
	check_set("duty", REAL(-1e-17), "0%");
	check_refused("duty", REAL(1.001), -EINVAL, "expected");
	check_refused("period", REAL(0.5), -EINVAL, "expected");
	check_refused("period", REAL(1e300), -EINVAL, "expected");
}

static void check_warning(const char *key, const char *text, const char *expected)
{
	CLEANUP(args_unrefp) struct args *args = args_new();
	CLEANUP(freep) char *said = NULL;
	struct warnings warnings;
	struct fields fields;
	struct error error;

	args_set(args, key, TEXT_VALUE(text));
	warnings_start(&warnings);
	assert_int_equal(apply(args, &fields, &error), 0);
	said = warnings_join(&warnings);
	warnings_finish(&warnings);
	assert_string_equal(said ? said : "", expected);
}

static void likely_slips_earn_a_warning(void **state)
{
	check_warning("period", "20", "period: 20 without a unit is 20 ms; for seconds, write 20s");
	check_warning("period", "20ms", "");
	check_warning("period", "500", "");
	check_warning("label", "\u201ca\u201d",
		      "the curly quote \u201c is taken as part of the value; to quote a value, use "
		      "straight quotes: \"");
	check_warning("label", "it\u2019s", "");
}

static void bad_values_name_their_key(void **state)
{
	check_refused("colr", TEXT_VALUE("red"), -EINVAL, "did you mean 'color'");
	check_refused("step-count", INTEGER(0), -EINVAL, "1 to 9");
	check_refused("step-count", INTEGER(-1), -EINVAL, "-1");
	check_refused("step-count", INTEGER(0x100000003), -EINVAL, "1 to 9");
	check_refused("step-count", REAL(2.5), -EINVAL, "expected");
	check_refused("align", TEXT_VALUE("middle"), -EINVAL, "left, far-right");
	check_refused("duty", REAL(1.5), -EINVAL, "expected");
	check_refused("duty", REAL(NAN), -EINVAL, "expected");
	check_refused("color", INTEGER(0x1000000), -EINVAL, "expected");
	check_refused("period", TEXT_VALUE("9ms"), -EINVAL, "10ms");
	check_refused("times", INTEGER(-1), -EINVAL, "-1 is out of range");
	check_refused("period", BOOL(true), -EINVAL, "expected");
	check_refused("label", TEXT_VALUE("123456789"), -E2BIG, "limit of 8");
}

static void a_required_key_is_asked_for(void **state)
{
	static const struct setting required[] = {
		{ "label", SETTING_TEXT, FIELD(label), NULL, "what to show", .required = true },
		{ 0 },
	};
	CLEANUP(args_unrefp) struct args *args = args_new();
	struct fields fields;
	struct error error;

	assert_int_equal(settings_apply(&(struct setting_group){ required, &fields }, 1, args,
					"key", &error),
			 -EINVAL);
	assert_string_equal(error.message, "'label' is missing: what to show");
	assert_string_equal(error.key, "");
}

static void fields_compare_by_value(void **state)
{
	CLEANUP(args_unrefp) struct args *a = args_new();
	CLEANUP(args_unrefp) struct args *b = args_new();
	struct fields x, y;
	struct error error;

	args_set(a, "period", TEXT_VALUE("2s"));
	args_set(b, "period", INTEGER(2000));
	args_set(a, "label", TEXT_VALUE("hi"));
	assert_int_equal(apply(a, &x, &error), 0);
	assert_int_equal(apply(b, &y, &error), 0);
	assert_true(setting_equal(settings_find(table, "period"), &x, &y));
	assert_false(setting_equal(settings_find(table, "label"), &x, &y));
}

static void args_own_their_values(void **state)
{
	CLEANUP(args_unrefp) struct args *a = args_new();
	CLEANUP(args_unrefp) struct args *b = args_new();
	char text[] = "first";

	args_set(a, "my-key", TEXT_VALUE(text));
	text[0] = 'X';
	assert_string_equal(args_get(a, "MY_KEY")->text, "first");
	args_set(a, "My_Key", (struct value){ VALUE_BYTES, .data = "abc", .size = 3 });
	assert_int_equal(a->count, 1);
	assert_int_equal(a->bytes, 3);

	args_set(b, "other", INTEGER(1));
	args_set_all(b, a);
	assert_false(args_equal(a, b));
	args_set(a, "other", INTEGER(1));
	assert_true(args_equal(a, b));
	args_set(a, "other", BOOL(true));
	assert_false(args_equal(a, b));
}

static void appended_elements_are_zero_and_old_ones_stay(void **state)
{
	CLEANUP(freep) unsigned *numbers = NULL;
	size_t count = 0;

	for (unsigned i = 0; i < 100; i++)
		*APPEND(numbers, count) += i;
	for (unsigned i = 0; i < 100; i++)
		assert_int_equal(numbers[i], i);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(fallbacks_fill_what_is_not_given),
		cmocka_unit_test(values_come_as_text_or_typed),
		cmocka_unit_test(doubles_stand_for_whole_numbers),
		cmocka_unit_test(likely_slips_earn_a_warning),
		cmocka_unit_test(bad_values_name_their_key),
		cmocka_unit_test(a_required_key_is_asked_for),
		cmocka_unit_test(fields_compare_by_value),
		cmocka_unit_test(args_own_their_values),
		cmocka_unit_test(appended_elements_are_zero_and_old_ones_stay),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
