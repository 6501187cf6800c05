/* SPDX-License-Identifier: MIT */
#include <stdio.h>

#include "base/memory.h"
#include "effects/text/internal.h"
#include "fixture.h"

#define TV_BOX DIGITS(4, true, false)
#define WITH_POINTS DIGITS(4, true, true)

/* The lit segments, as in "bc|abdeg.||:" where the last parts are the colons. */
static const char *segments(void)
{
	static char text[128];
	char *end = text;

	for (unsigned i = 0; i < fixture.canvas.n_pixels; i++) {
		bool colon = i >= fixture.canvas.width * DIGIT_PIXELS;

		if (colon || (i > 0 && i % DIGIT_PIXELS == 0))
			*end++ = '|';
		if (rgb(i))
			*end++ = colon ? ':' : "abcdefg."[i % DIGIT_PIXELS];
	}
	*end = '\0';
	return text;
}

static void assert_digits(struct canvas canvas, const char *text, const char *expected)
{
	play(canvas, "text", text);
	assert_int_equal(render(0), NEVER);
	assert_string_equal(segments(), expected);
}

/* The Tanix TX3 Mini: digits on GR4 to GR1, a to g on SG4, 5, 6, 1, 2, 3, 7, colon on 5.5. */
static void a_tv_box_gets_its_ram_bytes(void **state)
{
	static const uint8_t lines[] = { 4, 5, 6, 1, 2, 3, 7 };
	static const uint8_t expected[] = { 0x74, 0x79, 0x5b, 0x30, 0x10 };
	uint8_t grids[5] = { 0 };

	play(TV_BOX, "text", "text=12:34");
	render(0);
	for (unsigned digit = 0; digit < 4; digit++)
		for (unsigned i = 0; i < 7; i++)
			grids[3 - digit] |= (rgb(digit * DIGIT_PIXELS + i) > 0) << (lines[i] - 1);
	grids[4] = (rgb(4 * DIGIT_PIXELS) > 0) << 4;
	assert_memory_equal(grids, expected, sizeof(expected));
}

static void points_and_colons_take_no_digit(void **state)
{
	assert_digits(WITH_POINTS, "text=1.7.1.7.", "bc.|abc.|bc.|abc.|");
	assert_digits(WITH_POINTS, "text=.1..", ".|bc.|.||");
	assert_digits(WITH_POINTS, "text=7:11", "|abc|bc|bc|:");
	assert_digits(WITH_POINTS, "text=1,7", "bc.|abc|||");
	assert_digits(WITH_POINTS, "text=-1.7\u00b0", "g|bc.|abc|abfg|");
	assert_digits(DIGITS(4, false, true), "text=11:17", "bc|bc.|bc|abc");
}

static void missing_points_and_colons_are_made_up_for(void **state)
{
	assert_digits(TV_BOX, "text=1.7", "bc|d|abc||");
	assert_digits(DIGITS(4, false, false), "text=7:11", "abc|g|bc|bc");
	assert_digits(DIGITS(4, false, false), "text=17:11", "bc|abc|bc|bc");
}

static void assert_scrolls(struct canvas canvas, const char *text)
{
	play(canvas, "text", text);
	assert_int_not_equal(render(0), NEVER);
}

/* Bit n of `points` is digit n's; bit n of `colons` is one after n digits. */
static struct canvas panel(unsigned width, unsigned points, unsigned colons)
{
	struct canvas canvas = DIGITS(width, __builtin_popcount(colons), points != 0);

	canvas.missing_points = ~points & ((1U << width) - 1);
	canvas.colons = colons;
	return canvas;
}

static void marks_are_used_where_they_are_wired(void **state)
{
	assert_digits(panel(4, 0x2, 0), "text=1.7", "|bc.|abc|");
	assert_digits(panel(4, 0x6, 0), "text=1.7|align=right", "||bc.|abc");
	assert_digits(panel(4, 0x8, 0), "text=1.7", "bc|d|abc|");
	assert_digits(panel(6, 0, 0x14), "text=11:17:11", "bc|bc|bc|abc|bc|bc|:|:");
	assert_digits(panel(6, 0, 0x14), "text=7:11", "|abc|bc|bc|||:|");
	assert_digits(panel(6, 0, 0x14), "text=7:11|align=right", "|||abc|bc|bc||:");
	assert_digits(panel(4, 0, 0x2), "text=1:777", "bc|abc|abc|abc|:");
}

static void no_mark_makes_another_number(void **state)
{
	assert_scrolls(TV_BOX, "text=21.5\u00b0");
	assert_scrolls(TV_BOX, "text=17.11");
	assert_scrolls(WITH_POINTS, "text=1,777");
	assert_scrolls(WITH_POINTS, "text=1:777");
	assert_scrolls(DIGITS(4, false, false), "text=111:7");
	assert_digits(DIGITS(3, false, true), "text=1:7", "bc|g|abc");
	assert_digits(DIGITS(3, false, true), "text=L:7", "def|dg|abc");
	assert_digits(TV_BOX, "text=\u22127\u2103", "g|abc|abfg|adef|");
	assert_digits(TV_BOX, "text=11:17\r\n", "bc|bc|bc|abc|:");
}

static void a_half_digit_shows_only_what_it_can(void **state)
{
	struct canvas canvas = DIGITS(3, false, false);

	canvas.missing_segments[0] = 0x79; /* it has b and c */
	assert_digits(canvas, "text=177", "bc|abc|abc");
	assert_digits(canvas, "text=77", "|abc|abc");
	assert_digits(canvas, "text=-7", "|g|abc");
	play(canvas, "text", "text=777|speed=1");
	assert_int_equal(render(2 * SEC), 3 * SEC);
	assert_string_equal(segments(), "|abc|abc");
}

static void no_letter_reads_as_part_of_a_number(void **state)
{
	static const char *const numerals[] = { "abcdef",  "bc",     "ef",    "bcg",	"abdeg",
						"abcdg",   "bcfg",   "acdfg", "acdefg", "abc",
						"abcdefg", "abcdfg", "abcfg" };

	for (int glyph = '!'; glyph <= '~'; glyph++) {
		struct args *args = args_new();

		args_set(args, "text", TEXT_VALUE(((char[]){ '1', (char)glyph, 0 })));
		assert_int_equal(try_args(DIGITS(2, false, false), effect_named("text"), args), 0);
		render(0);
		for (size_t i = 0; !glyph_is_numeral(glyph) && i < ARRAY_SIZE(numerals); i++)
			assert_string_not_equal(segments() + strlen("bc|"), numerals[i]);
	}
	assert_digits(DIGITS(2, false, false), "text=SO", "acdfg|abcdef");
}

/* What a viewer reads, of ones and sevens. What is not wired stays dark. */
static const char *read_panel(void)
{
	static char text[64];
	const struct canvas *canvas = &fixture.canvas;
	char *end = text;

	for (unsigned x = 0; x < canvas->width; x++) {
		unsigned first = x * DIGIT_PIXELS;

		for (unsigned i = 0; i < canvas_count_colons(canvas); i++)
			if (canvas_colon_place(canvas, i) == x &&
			    rgb(canvas->width * DIGIT_PIXELS + i))
				*end++ = ':';
		if (rgb(first + 1))
			*end++ = rgb(first) ? '7' : '1';
		if (rgb(first + 3) || (rgb(first + 7) && canvas_has_point(canvas, x)))
			*end++ = '.';
	}
	*end = '\0';
	return text;
}

static void a_decimal_reads_right_on_every_panel(void **state)
{
	static const char *const numbers[] = { "1.7",	"17.1", "1.77",	 "17.11",
					       "111.7", ".17",	"1.7.1", "1717.17" };

	for (unsigned wiring = 0; wiring < 16 * 8; wiring++) {
		for (size_t i = 0; i < ARRAY_SIZE(numbers); i++) {
			CLEANUP(freep) char *option = xasprintf("text=%s|speed=1", numbers[i]);
			const char *point = strchr(numbers[i], '.');
			bool point_seen = false;

			play(panel(4, wiring % 16, wiring / 16 * 2), "text", option);
			if (render(0) == NEVER)
				assert_string_equal(read_panel(), numbers[i]);
			for (usec_t t = 0; t < fixture.animation->plan.period; t += SEC) {
				render(t);
				assert_contains(numbers[i], read_panel());
				point_seen |=
					strstr(read_panel(), (char[]){ '.', point[1], 0 }) != NULL;
			}
			assert_true(point_seen);
		}
	}
}

static void the_background_may_be_transparent(void **state)
{
	play(TV_BOX, "text", "text=1|color2=transparent");
	render(0);
	assert_true(color_equal(fixture.pixels[0], COLOR_TRANSPARENT));
	assert_true(color_equal(fixture.pixels[1], COLOR_WHITE));
	play(TV_BOX, "clock", "color2=transparent");
}

static void text_that_fits_is_aligned(void **state)
{
	assert_digits(TV_BOX, "text=17", "bc|abc|||");
	assert_digits(TV_BOX, "text=17|align=center", "|bc|abc||");
	assert_digits(TV_BOX, "text=17|align=right|repeat=1", "||bc|abc|");
	assert_digits(TV_BOX, "text=", "||||");
	assert_digits(TV_BOX, "text=          ", "||||");
}

static void text_that_does_not_fit_passes_through(void **state)
{
	static const char *const pictures[] = { "|bc", "bc|abc", "abc|g", "g|", "|", "|bc" };

	play(DIGITS(2, false, false), "text", "text=17-|speed=1");
	assert_int_equal(fixture.animation->plan.period, 5 * SEC);
	for (unsigned i = 0; i < ARRAY_SIZE(pictures); i++) {
		assert_int_equal(render(i * SEC), (i + 1) * SEC);
		assert_string_equal(segments(), pictures[i]);
	}
}

/* The lit part of a matrix that is still, as "WxH+LEFT+TOP". */
static void assert_extent(struct canvas canvas, const char *text, const char *expected)
{
	unsigned left = canvas.width, right = 0, top = canvas.height, bottom = 0;
	char extent[64];

	play(canvas, "text", text);
	assert_int_equal(render(0), NEVER);
	for (unsigned i = 0; i < canvas.n_pixels; i++) {
		if (rgb(i)) {
			left = MIN(left, i % canvas.width);
			right = MAX(right, i % canvas.width + 1);
			top = MIN(top, i / canvas.width);
			bottom = i / canvas.width + 1;
		}
	}
	snprintf(extent, sizeof(extent), "%ux%u+%u+%u", right - left, bottom - top, left, top);
	assert_string_equal(extent, expected);
}

static void a_matrix_gets_the_largest_font_that_fits(void **state)
{
	assert_extent(MATRIX(9, 5), "text=8", "3x5+3+0");
	assert_extent(MATRIX(15, 9), "text=88", "9x7+3+1");
	assert_extent(MATRIX(15, 9), "text=88|font=small|align=right", "7x5+8+2");
	assert_extent(MATRIX(17, 7), "text=20:48", "17x5+0+1");
	assert_extent(MATRIX(32, 16), "text=88|align=left", "18x14+0+1");
	assert_extent(MATRIX(32, 16), "text=20:48", "21x7+5+4");
}

static void every_glyph_is_visible_and_its_own(void **state)
{
	for (unsigned font = FONT_SMALL; font <= FONT_LARGE; font += 2) {
		uint8_t drawn[GLYPH_END][FONT_ADVANCE] = { 0 };

		for (int glyph = ' '; glyph < GLYPH_END; glyph++) {
			size_t width =
				font_draw(font, &(uint8_t){ (uint8_t)glyph }, 1, drawn[glyph]);

			assert_in_range(width, 1, FONT_ADVANCE - 1);
			assert_true(glyph < '0' || glyph > '9' || width == (font + 1) / 2);
			for (int other = ' '; other < glyph; other++)
				if (glyph != GLYPH_DARK_COLON &&
				    memcmp(drawn[glyph], drawn[other], FONT_ADVANCE) == 0)
					fail_msg("%#x looks like %#x in %u rows", glyph, other,
						 font);
		}
	}
	for (int glyph = '!'; glyph <= '~'; glyph++) {
		struct args *args = args_new();

		args_set(args, "text", TEXT_VALUE(((char[]){ (char)glyph, 0 })));
		assert_int_equal(try_args(DIGITS(1, false, false), effect_named("text"), args), 0);
		render(0);
		assert_string_not_equal(segments(), "");
	}
}

static void other_characters_fall_back(void **state)
{
	static const char *const cases[][2] = {
		{ "\u00c0\u00e9\u00f1\u00f8\u00ff", "Aenoy" },
		{ "\u0141\u00f3d\u017a \u0130\u0131", "Lodz Ii" },
		{ "\u0218\u021b Vi\u1ec7t \u01b0", "St Viet u" },
		{ "Stra\u00dfe \u0152", "Strasse OE" },
		{ "e\u0301\u00a0a\nb", "e a b" },
		{ "\u00b0", "\x7f" },
		{ "\u4e2d\U0001f600\x1b\xff", "\x80\x80\x80\x80" },
		{ "\u20ac\u00a3\u0411\u045f", "\x82\x83\x85\xc6" },
		{ "5\u00ba\u0421", "5\177C" },
		{ "\u22125 \u20135 \uff0d\uff15\uff0e\u0665", "-5 -5 -5.5" },
		{ "\u201cit\u2019s\u201d\u2026", "\"it's\"..." },
		{ "\u202a9\u223641\u202fAM\u202c", "9:41 AM" },
		{ "10\u00b2\u00b3 m\u00b2 10\u207b\u00b3 CO\u2082 10\u2082",
		  "10^23 m2 10^-3 CO2 10_2" },
		{ "1\u00bd \u00bd 2\u00d73", "1 1/2 1/2 2x3" },
		{ "a \n\n", "a " },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		uint8_t glyphs[64] = { 0 };

		assert_int_equal(glyphs_from_text(cases[i][0], glyphs), strlen(cases[i][1]));
		assert_string_equal((char *)glyphs, cases[i][1]);
	}
}

static void each_character_keeps_to_its_room(void **state)
{
	for (unsigned c = 0x80; c <= 0xffff; c++) {
		char two[] = { '1', 0xc0 | c >> 6, 0x80 | (c & 0x3f), 0 };
		char three[] = { '1', 0xe0 | c >> 12, 0x80 | (c >> 6 & 0x3f), 0x80 | (c & 0x3f),
				 0 };
		const char *text = c < 0x800 ? two : three;
		uint8_t glyphs[16] = { 0 };

		assert_true(glyphs_from_text(text, glyphs) - 1 <= GLYPHS_SIZE(strlen(text) - 1));
		if (c >= 0x400 && c < 0x460)
			assert_int_not_equal(glyphs[1], GLYPH_PLACEHOLDER);
	}
}

static void what_cannot_be_shown_is_refused(void **state)
{
	refuse(RING(4), "text", "text=a", "needs a matrix or digits");
	refuse(SINGLE, "clock", "", "shape is single");
	refuse(MATRIX(9, 4), "text", "text=a", "5 rows or more, and this matrix has 4");
	refuse(MATRIX(9, 6), "clock", "font=large", "7 rows or more");
	refuse(TV_BOX, "text", "", "'text' is missing");
	refuse(TV_BOX, "text", "text=a|speed=0", "speed: ");
	refuse(TV_BOX, "clock", "format=", "1 to 127 bytes");
	refuse(TV_BOX, "clock", "format=%c%c%c%c%c%c", "1 to 127 bytes");
	refuse(TV_BOX, "clock", "repeat=1", "no period");
}

/* Times are UTC, and zones are spelled out, so that no zoneinfo is needed. */
static usec_t read_clock(const char *zone, const char *time)
{
	struct tm utc = { 0 };

	setenv("TZ", zone, 1);
	assert_non_null(strptime(time, "%F %T", &utc));
	return render_moment((struct moment){ YEAR, (usec_t)timegm(&utc) * SEC + 1 }) - YEAR + 1;
}

static void the_clock_follows_the_zone(void **state)
{
	play(TV_BOX, "clock", "");
	assert_true(fixture.animation->plan.follows_wall_clock);
	read_clock("UTC0", "2026-01-15 11:17:00");
	assert_string_equal(segments(), "bc|bc|bc|abc|:");
	read_clock("XXX-6", "2026-01-15 11:17:00");
	assert_string_equal(segments(), "bc|abc|bc|abc|:");
}

static void the_clock_sleeps_until_its_text_changes(void **state)
{
	static const char berlin[] = "CET-1CEST,M3.5.0,M10.5.0/3";
	static const char chatham[] = "XXX-12:45YYY,M9.5.0/2:45,M4.1.0/3:45";
	static const struct {
		const char *format, *zone, *time;
		unsigned seconds;
	} cases[] = {
		{ "format=%M:%S", "UTC0", "2026-01-15 11:17:20", 1 },
		{ "format=%H:%M", "UTC0", "2026-01-15 11:17:20", 40 },
		{ "format=%H:%M", "UTC0", "2026-01-15 11:17:59", 1 },
		{ "format=%H", "IST-5:30", "2026-01-15 11:17:00", 13 * 60 },
		{ "format=%p", "UTC0", "2026-01-15 09:00:00", 3 * 3600 },
		{ "format=%d", "NPT-5:45", "2026-01-15 00:00:00", 18 * 3600 + 15 * 60 },
		{ "format=%d", berlin, "2026-03-28 23:00:00", 23 * 3600 },
		{ "format=%d", berlin, "2026-10-24 22:00:00", 25 * 3600 },
		{ "format=%H", berlin, "2026-10-25 00:00:00", 2 * 3600 },
		{ "format=%H", chatham, "2026-09-26 13:15:00", 45 * 60 },
		{ "format=%Y", "UTC0", "2026-12-31 00:00:00", 24 * 3600 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		play(TV_BOX, "clock", cases[i].format);
		assert_int_equal(read_clock(cases[i].zone, cases[i].time), cases[i].seconds * SEC);
	}
}

static void the_colon_blinks_with_the_wall_clock(void **state)
{
	const usec_t wall = (11 * 3600 + 17 * 60) * SEC;
	const struct {
		struct canvas canvas;
		const char *lit, *dark;
	} cases[] = {
		{ TV_BOX, "bc|bc|bc|abc|:", "bc|bc|bc|abc|" },
		{ DIGITS(4, false, true), "bc|bc.|bc|abc", "bc|bc|bc|abc" },
		{ DIGITS(5, false, false), "bc|bc|g|bc|abc", "bc|bc||bc|abc" },
	};
	struct color lit[17 * 5];
	unsigned changed = 0;

	setenv("TZ", "UTC0", 1);
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		play(cases[i].canvas, "clock", "blink=yes");
		assert_int_equal(render_moment((struct moment){ 0, wall + 499 * MSEC }), MSEC);
		assert_string_equal(segments(), cases[i].lit);
		assert_int_equal(render_moment((struct moment){ 0, wall + 500 * MSEC }),
				 500 * MSEC);
		assert_string_equal(segments(), cases[i].dark);
	}

	play(MATRIX(17, 5), "clock", "blink=yes");
	render_moment((struct moment){ 0, wall });
	memcpy(lit, fixture.pixels, sizeof(lit));
	render_moment((struct moment){ 0, wall + 500 * MSEC });
	for (size_t i = 0; i < ARRAY_SIZE(lit); i++)
		changed += !color_equal(lit[i], fixture.pixels[i]);
	assert_int_equal(changed, 2);

	/* Where no colon shows, nothing wakes for it. */
	play(DIGITS(4, false, false), "clock", "blink=yes");
	assert_int_equal(render_moment((struct moment){ 0, wall }), 60 * SEC);
}

/* At `elapsed` the countdown looks like the text, and next changes at `next`. */
static void assert_counts(struct canvas canvas, const char *from, usec_t elapsed, const char *text,
			  usec_t next)
{
	CLEANUP(freep) char *seen = NULL;

	play(canvas, "countdown", from);
	assert_int_equal(render(elapsed), next);
	seen = xstrdup(segments());
	assert_digits(canvas, text, seen);
}

static void a_countdown_takes_the_longest_form_that_fits(void **state)
{
	assert_counts(TV_BOX, "from=5min", 0, "text=5:00", SEC);
	assert_counts(TV_BOX, "from=5min", SEC, "text=4:59", 2 * SEC);
	assert_counts(TV_BOX, "from=2.5s", 2 * SEC, "text=0:01", 2500 * MSEC);
	assert_counts(DIGITS(6, false, true), "from=90min", 0, "text=1:30:00", SEC);
	assert_counts(TV_BOX, "from=90min", 0, "text=1h30", SEC);
	assert_counts(TV_BOX, "from=90min", SEC, "text=1h29", 61 * SEC);
	assert_counts(TV_BOX, "from=61min", SEC, "text=1h00", 61 * SEC);
	assert_counts(TV_BOX, "from=61min", 61 * SEC, "text=59:59", 62 * SEC);
	assert_counts(TV_BOX, "from=12h", 0, "text=12h", SEC);

	play(TV_BOX, "countdown", "from=5min|timeout=1h");
	assert_int_equal(fixture.animation->layer.timeout, 300 * SEC);
	refuse(STRIP(8), "countdown", "from=1s", "needs a matrix or digits");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_countdown_takes_the_longest_form_that_fits),
		cmocka_unit_test(a_tv_box_gets_its_ram_bytes),
		cmocka_unit_test(points_and_colons_take_no_digit),
		cmocka_unit_test(missing_points_and_colons_are_made_up_for),
		cmocka_unit_test(marks_are_used_where_they_are_wired),
		cmocka_unit_test(no_mark_makes_another_number),
		cmocka_unit_test(a_half_digit_shows_only_what_it_can),
		cmocka_unit_test(no_letter_reads_as_part_of_a_number),
		cmocka_unit_test(a_decimal_reads_right_on_every_panel),
		cmocka_unit_test(the_background_may_be_transparent),
		cmocka_unit_test(text_that_fits_is_aligned),
		cmocka_unit_test(text_that_does_not_fit_passes_through),
		cmocka_unit_test(a_matrix_gets_the_largest_font_that_fits),
		cmocka_unit_test(every_glyph_is_visible_and_its_own),
		cmocka_unit_test(other_characters_fall_back),
		cmocka_unit_test(each_character_keeps_to_its_room),
		cmocka_unit_test(what_cannot_be_shown_is_refused),
		cmocka_unit_test(the_colon_blinks_with_the_wall_clock),
		cmocka_unit_test(the_clock_follows_the_zone),
		cmocka_unit_test(the_clock_sleeps_until_its_text_changes),
	};

	return cmocka_run_group_tests(tests, NULL, clear_fixture);
}
