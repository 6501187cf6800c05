/* SPDX-License-Identifier: MIT */
/* Names, their misspellings, UTF-8, and the messages that carry them. */
#include "base/name.h"
#include "base/utf8.h"
#include "unit/unit.h"

static void names_ignore_case_and_underscores(void **state)
{
	assert_true(name_equal("Low_Battery", "low-battery"));
	assert_false(name_equal("low", "low-battery"));
	assert_false(name_equal("low-battery", "low"));
	assert_false(name_equal("a b", "a-b"));
}

static void names_are_short_and_plain(void **state)
{
	static const char *const bad[] = {
		"", "a b", "a.b", "a/b", "gr\u00fcn", "123456789012345678901234567890123"
	};
	struct error error;

	assert_int_equal(name_check("Az09_-", &error), 0);
	assert_int_equal(name_check("12345678901234567890123456789012", &error), 0);
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++) {
		assert_int_equal(name_check(bad[i], &error), -EINVAL);
		assert_contains(error.message, "1 to 32");
	}
}

static void check_spelling(const char *word, size_t n_choices, const char *expected)
{
	static const char *const choices[] = { "status", "ring", "panel" };
	struct spelling spelling = { .word = word };
	struct error error;

	for (size_t i = 0; i < n_choices; i++)
		spelling_offer(&spelling, choices[i]);
	assert_int_equal(spelling_fail(&spelling, "light", &error), -EINVAL);
	assert_string_equal(error.message, expected);
}

static void a_slip_gets_the_nearest_word_and_anything_else_the_choices(void **state)
{
	check_spelling("sattus", 3, "unknown light 'sattus'; did you mean 'status'?");
	check_spelling("RINGS", 3, "unknown light 'RINGS'; did you mean 'ring'?");
	check_spelling("keyboard", 3, "unknown light 'keyboard'; choose from status, ring, panel");
	check_spelling("ring", 0, "unknown light 'ring'; there is none");
}

static void a_long_list_of_choices_is_cut_between_words(void **state)
{
	struct spelling spelling = { .word = "x" };
	struct error error;

	for (int i = 0; i < 100; i++)
		spelling_offer(&spelling, "candidate");
	spelling_fail(&spelling, "light", &error);
	assert_contains(error.message, "candidate, candidate, ...");
}

static void utf8_is_decoded(void **state)
{
	static const uint32_t expected[] = { 'A', 0xb0, 0x20ac, 0x1f4a1 };
	const char *text = "A\xc2\xb0\xe2\x82\xac\xf0\x9f\x92\xa1";

	for (size_t i = 0; i < ARRAY_SIZE(expected); i++)
		assert_int_equal(utf8_next(&text), expected[i]);
	assert_string_equal(text, "");
}

static void malformed_utf8_is_taken_a_byte_at_a_time(void **state)
{
	static const char *const bad[] = {
		"\x80",		    /* a stray tail */
		"\xe2\x82",	    /* cut short */
		"\xc0\xaf",	    /* overlong */
		"\xe0\x80\xaf",	    /* likewise */
		"\xed\xa0\x80",	    /* a surrogate */
		"\xf4\x90\x80\x80", /* past the last character */
		"\xff",
	};

	for (size_t i = 0; i < ARRAY_SIZE(bad); i++) {
		const char *text = bad[i];

		assert_int_equal(utf8_next(&text), UTF8_INVALID);
		assert_ptr_equal(text, bad[i] + 1);
	}
}

static void copies_hold_whole_printable_characters(void **state)
{
	char copy[16];

	utf8_copy_printable(copy, sizeof(copy), "a\033[0m\n\xc2\x9b\xff\xe2\x80\xa8\xc2\xb0");
	assert_string_equal(copy, "a?[0m????\xc2\xb0");
	utf8_copy_printable(copy, 4, "ab\xc2\xb0");
	assert_string_equal(copy, "ab");
}

static void errors_gain_context_and_keep_their_key(void **state)
{
	struct error error;

	assert_int_equal(error_set_key(&error, "bus", "no %s", "adapter"), -EINVAL);
	assert_int_equal(error_wrap(&error, -E2BIG, "line %d", 3), -E2BIG);
	error_append(&error, "; try%c", '\n');
	assert_string_equal(error.message, "line 3: no adapter; try?");
	assert_string_equal(error.key, "bus");

	errno = ENOENT;
	assert_int_equal(error_set(&error, -errno, "%2000s", "long"), -ENOENT);
	assert_int_equal(strlen(error.message), sizeof(error.message) - 1);
	assert_string_equal(error.key, "");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(names_ignore_case_and_underscores),
		cmocka_unit_test(names_are_short_and_plain),
		cmocka_unit_test(a_slip_gets_the_nearest_word_and_anything_else_the_choices),
		cmocka_unit_test(a_long_list_of_choices_is_cut_between_words),
		cmocka_unit_test(utf8_is_decoded),
		cmocka_unit_test(malformed_utf8_is_taken_a_byte_at_a_time),
		cmocka_unit_test(copies_hold_whole_printable_characters),
		cmocka_unit_test(errors_gain_context_and_keep_their_key),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
