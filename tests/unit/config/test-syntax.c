/* SPDX-License-Identifier: MIT */
/* Files as people save them, and drop-ins. */
#include <sys/stat.h>
#include <unistd.h>

#include "base/warning.h"
#include "config/internal.h"
#include "ledclass/ledclass.h"
#include "unit/config/support.h"

#define STATUS "[light status]\ndevice = stick\nchannels = rgb\noutputs = 1-3\n"

static void check_is_status(const char *text)
{
	const struct config *config = load(text);

	assert_int_equal(config->n_lights, 1);
	assert_string_equal(config->devices[0].spec->wiring.bus, "1");
	assert_string_equal(config->lights[0].name, "status");
	check_maps(config, 0, "0r=1 0g=2 0b=3");
}

static void untidy_files_mean_the_same(void **state)
{
	static const char *const texts[] = {
		STICK STATUS,
		STATUS STICK,
		"\xef\xbb\xbf" STICK "\xef\xbb\xbf" STATUS,
		"; gr\xfcn\n" STICK STATUS "gamma = 2.2 ; 25\xb0, it's \"warm\n",
		"[device stick]\r\ndriver = htr3212\r\nbus = 1\r\n" STATUS,
		"[device stick]\rdriver = htr3212\rbus = 1\r" STATUS,
		STATUS "[device stick]\ndriver=htr3212\nbus=1",
		STATUS "  [ DEVICE\tStick ] \n\tDriver\t=\tHTR3212\t\n    BUS = 1  \n",
		STATUS "[device \"stick\"]\ndriver = \"htr3212\"\nbus = '1' ; one\n",
		STATUS "[device stick]# left\ndriver = htr3212 # chip\nbus = 1\t#first\n",
		STATUS "[device stick] ; a = b\ndriver: htr3212 #\nbus\xc2\xa0=\xc2\xa0"
		       "1\n",
		STICK "[light status]\ndevice = stick\nchannels = RGB\noutputs =\n 1, ; r = [1]\n"
		      "\n# between\n  #123 4\n\tstick:2\n  \"3\"\n",
	};

	for (size_t i = 0; i < ARRAY_SIZE(texts); i++)
		check_is_status(texts[i]);
}

static const char *option(const struct config *config, const char *key)
{
	return args_get(config->scenes[0].layers[0].args, key)->text;
}

static void utf16_is_read_in_either_order_with_or_without_a_mark(void **state)
{
	static const uint16_t text[] = u"\ufeff" GRID "[scene s]\r\n"
				       "play = grid text text=\u00b0\u20ac\U0001f4a1";
	uint8_t bytes[sizeof(text) - 2];

	for (unsigned form = 0; form < 4; form++) {
		size_t skip = form & 2;

		for (size_t i = 0; i < sizeof(bytes); i++)
			bytes[i] = (uint8_t)(text[i / 2] >> 8 * ((i ^ form) & 1));
		write_file("ledd.conf", bytes + skip, sizeof(bytes) - skip);
		assert_string_equal(option(load(NULL), "text"), "\u00b0\u20ac\U0001f4a1");
	}
}

/* The lengths cross every buffer size that inih is built with. */
static void long_lines_are_read_whole(void **state)
{
	for (int length = 150; length < 9000; length += length < 260 ? 1 : 1111) {
		CLEANUP(freep)
		char *text = xasprintf(";%*sbus = 7\n[%*sdevice stick]\ndriver = htr3212\nbus = 1\n"
				       "[light status]\n%*sdevice%*s= stick\nchannels = rgb\n"
				       "outputs = 1%*s2 3 ;%*sx = y\n",
				       length, "", length, "", length, "", length, "", length, "",
				       length, "");

		check_is_status(text);
	}
}

static void a_hash_before_a_colour_is_no_comment(void **state)
{
	const struct config *config = load(STICK STATUS "kernel-led-color = #ff8000 # amber\n"
							"[pattern p]\n"
							"steps = #f00 1s, #00ff00 1s,\n"
							"  # a note\n"
							"  #0000ff 1s ; blue\n");
	const struct effect *pattern = config->effects[config->n_effects - 1];
	CLEANUP(freep) void *parameters = xcalloc(1, pattern->size);
	struct plan plan = { 0 };
	struct error error;

	assert_int_equal(color_to_rgb24(config->lights[0].kernel_led_color), 0xff8000);
	assert_int_equal(
		pattern->prepare(pattern, parameters, &config->lights[0].canvas, &plan, &error), 0);
	assert_int_equal(plan.period, 3 * SEC);
}

static void check_warns(const char *text, const char *place, const char *advice)
{
	CLEANUP(document_finish) struct document document = { section_kinds };
	struct source file = { (char *)"ledd.conf", (char *)text };
	CLEANUP(warnings_finish) struct warnings warnings;
	struct error error;

	warnings_start(&warnings);
	assert_int_equal(document_parse(&document, &(struct sources){ &file, 1 }, &error), 0);
	assert_int_equal(warnings.count, place != NULL);
	if (place) {
		assert_string_equal(warnings.items[0].place, place);
		assert_contains(warnings.items[0].message, advice);
	}
}

static void a_comment_that_reads_like_more_of_the_list_earns_a_warning(void **state)
{
	check_warns("[pattern p]\nsteps = red 100ms ; off 100ms", "ledd.conf:2", "use a comma");
	check_warns("[pattern p]\nsteps = red 1s,\n off 1s ; color 2s; off 1s", "ledd.conf:3",
		    "comma");
	check_warns("[light l]\noutputs = 1-3 ; 7-9", "ledd.conf:2", "use a comma");
	check_warns("[pattern p]\nsteps = red\n #0f0 #00f\n red 1s", "ledd.conf:3", "line above");
	check_warns("[pattern p]\nsteps = red\n #bad idea\n red 1s", NULL, NULL);
	check_warns("[pattern p]\nsteps = red 100ms ; red for a moment", NULL, NULL);
	check_warns("[pattern p]\nsteps = red 100ms ; 100ms", NULL, NULL);
	check_warns("[light l]\noutputs = 1-3 ; 3", NULL, NULL);
}

static void quotes_mark_one_name_among_leds(void **state)
{
	static const struct {
		const char *list, *first;
		unsigned count;
	} cases[] = {
		{ "\"User LED\" act", "User LED", 2 },
		{ "'User LED'", "User LED", 1 },
		{ "\"red:a green:b\"", "red:a", 2 },
		{ "\"act, pwr\"", "act", 2 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		CLEANUP(freep)
		char *text = xasprintf("[device d]\ndriver = sysfs\nleds = %s", cases[i].list);
		const struct wiring *wiring = &load(text)->devices[0].spec->wiring;

		assert_int_equal(wiring->n_leds, cases[i].count);
		assert_string_equal(wiring->leds[0].name, cases[i].first);
	}
}

static void quotes_keep_blanks_and_comment_signs(void **state)
{
	static const char *const cases[][2] = {
		{ "text=\"a ; b # c\" ; note", "a ; b # c" },
		{ "text='say \"hi\"'", "say \"hi\"" },
		{ "text='it's here'", "it's here" },
		{ "text=it's", "it's" },
		{ "\"text=a b\"", "a b" },
		{ "text=:( color=rgb(1, 2, 3)", ":(" },
		{ "text=a=b;c#d", "a=b;c#d" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		CLEANUP(freep)
		char *text = xasprintf(GRID "[scene s]\nplay = grid text %s\n", cases[i][0]);

		assert_string_equal(option(load(text), "text"), cases[i][1]);
	}
	assert_string_equal(
		load("[device d]\ndriver = htr3212\nbus = ivtv #0\n")->devices[0].spec->wiring.bus,
		"ivtv #0");
}

static void an_unknown_key_is_named_with_its_line_in_every_section(void **state)
{
	refuses("[daemon]\n\nwhat = 1\n", 3, "'what'");
	refuses("[device a]\ndriver = gpio\nwhat = 1\n", 3, "'what'");
	refuses("[light a]\n\nwhat = 1\n", 3, "'what'");
	refuses("[group a]\n\nwhat = 1\n", 3, "'what'");
	refuses("[pattern a]\n\nwhat = 1\n", 3, "'what'");
	refuses("[sensor a]\n\nwhat = 1\n", 3, "'what'");
}

static void broken_lines_are_named(void **state)
{
	refuses("driver = htr3212\n", 1, "before any section");
	refuses("\n[devise a]\n", 2, "did you mean 'device'");
	refuses("[]\n", 1, "daemon, device, light, group, pattern, sensor, scene");
	refuses("[device]\n", 1, "[device NAME]");
	refuses("[daemon d]\n", 1, "no name");
	refuses("[light a b]\n", 1, "'a b' is not a name");
	refuses("[light a\n", 1, "closing ]");
	refuses("[daemon] frame-rate = 5\n", 1, "follows the header");
	refuses(STICK "address 0x3c\n", 4, "KEY = VALUE");
	refuses(STICK "address 0x3c\nresistor = 3k3\n", 4, "KEY = VALUE");
	refuses(STICK "enable-gpio gpiochip0:1\n", 4, "KEY = VALUE");
	refuses(STICK "= 1\n", 4, "KEY = VALUE");
	refuses("[daemon]\n  60\n", 2, "KEY = VALUE");
	refuses(STICK "max-current = ; later\n", 4, "no value");
	refuses(STICK "enable-gpio = \"SDB\n", 4, "not closed");
	refuses(STICK "\nBUS = 2\n", 5, "first is on line 3");
	refuses(STICK "[device STICK]\n", 4, "first is on line 1");
	refuses(STICK "enable-gpio = gr\xfcn\n", 4, "0xfc is not UTF-8");
	refuses(STICK "enable-gpio = \033[2J\n", 4, "U+001B");
	refuses("\r\n\r\n[x]\r\n", 3, "unknown section");
	write_file("ledd.conf", "[daemon]\n\0\n", 11);
	refuses(NULL, 2, "NUL");
}

static void only_regular_files_are_read(void **state)
{
	check_failure(NULL, -ENOENT, "ledd.conf", "cannot read");
	assert_int_equal(mkfifo("ledd.conf", 0600), 0);
	check_failure(NULL, -EINVAL, "ledd.conf", "not a regular file");
	assert_int_equal(unlink("ledd.conf") | mkdir("ledd.conf", 0700), 0);
	check_failure(NULL, -EINVAL, "ledd.conf", "directory");
	assert_int_equal(rmdir("ledd.conf") | symlink("/dev/null", "ledd.conf"), 0);
	assert_int_equal(load(NULL)->n_devices, 0);
}

static void all_files_share_one_size_limit(void **state)
{
	CLEANUP(freep) char *text = xasprintf("%*s", LIMIT_CONFIG_BYTES, "");

	load(text);
	write_drop_in("more.conf", "\n");
	check_failure(NULL, -E2BIG, "ledd.conf.d/more.conf:1", "limit of 1024 KiB");
}

static void drop_ins_override_key_by_key_in_name_order(void **state)
{
	const struct config *config;

	write_drop_in("20-b.conf",
		      "[light STATUS]\nOutputs = 7-9\n[device stick]\nenable_gpio =\n");
	write_drop_in("10-a.conf", "[light status]\noutputs = 4-6\nchannels = grb\n");
	write_drop_in("30.conf.bak", "junk");
	write_drop_in(".#30.conf", "junk");
	config = load(STICK "enable-gpio = SDB\n" STATUS);
	assert_string_equal(config->lights[0].name, "status");
	check_maps(config, 0, "0r=8 0g=7 0b=9");
	assert_null(config->devices[0].spec->wiring.enable);

	write_drop_in("30.conf", "[light status]\n\noutputs = 11-13\n");
	check_failure(NULL, -EINVAL, "ledd.conf.d/30.conf:3", "1 to 12");
	write_drop_in("30.conf", "[light status]\noutputs = 1-3\noutputs = 1-3\n");
	check_failure(NULL, -EINVAL, "ledd.conf.d/30.conf:3", "twice");
}

static void later_play_lines_replace_all_earlier_ones(void **state)
{
	const struct config *config;

	write_drop_in("a.conf", "[scene s]\nplay = stick blink\nplay = grid blink\n");
	config = load(STICK GRID "[scene s]\npriority = 9\nplay = all solid\nplay = all breathe\n");
	assert_int_equal(config->scenes[0].n_layers, 2);
	assert_string_equal(config->scenes[0].layers[0].effect->name, "blink");
	assert_string_equal(option(config, "priority"), "9");

	write_drop_in("b.conf", "[scene s]\nplay =\n");
	assert_int_equal(load(NULL)->scenes[0].n_layers, 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		CONFIG_TEST(untidy_files_mean_the_same),
		CONFIG_TEST(utf16_is_read_in_either_order_with_or_without_a_mark),
		CONFIG_TEST(long_lines_are_read_whole),
		CONFIG_TEST(a_hash_before_a_colour_is_no_comment),
		CONFIG_TEST(a_comment_that_reads_like_more_of_the_list_earns_a_warning),
		CONFIG_TEST(quotes_mark_one_name_among_leds),
		CONFIG_TEST(quotes_keep_blanks_and_comment_signs),
		CONFIG_TEST(broken_lines_are_named),
		CONFIG_TEST(an_unknown_key_is_named_with_its_line_in_every_section),
		CONFIG_TEST(only_regular_files_are_read),
		CONFIG_TEST(all_files_share_one_size_limit),
		CONFIG_TEST(drop_ins_override_key_by_key_in_name_order),
		CONFIG_TEST(later_play_lines_replace_all_earlier_ones),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
