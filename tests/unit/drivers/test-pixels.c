/* SPDX-License-Identifier: MIT */
/* The pixel chains' drivers and their models, each against the bytes that the parts are known by.
 */
#include <math.h>

#include "base/memory.h"
#include "base/warning.h"
#include "rig.h"
#include "sim/internal.h"

#define WS2812 "driver=ws2812;spi=0.0;"
#define SK6812 "driver=sk6812;spi=0.0;"
#define APA102 "driver=apa102;spi=0.0;"
#define SK9822 "driver=sk9822;spi=0.0;"
#define WITH_POWER "enable-gpio=gpiochip0:5;"

#define WS2812_EXAMPLE "00*320 F8 C0*7 F8*8 C0*7 F8 00*320"
#define SK6812_EXAMPLE "00*150 88 CC 8C 88*2 8C 88 C8 8C*3 C8 8C CC C8 88 00*150"
#define APA102_EXAMPLE "00*4 FF 01 80 FF E1 0C 3C 79 00*5"

static const char *const families[] = {
	WS2812 "pixels=20;", SK6812 "pixels=20;clock-frequency=3MHz;",
	APA102 "pixels=20;", APA102 "pixels=20;deep-dimming=yes;",
	SK9822 "pixels=20;",
};

static char wire[2048];
static size_t bufsiz;

/* Transfers are divided by commas, and a run of one value is written "00*12". */
static int tap_spi(void *link, const uint8_t *data, size_t size, struct error *error)
{
	if (size > bufsiz)
		return error_set(error, -EMSGSIZE, "too long");
	for (size_t i = 0, run; i < size; i += run) {
		size_t used = strlen(wire);

		for (run = 1; i + run < size && data[i + run] == data[i];)
			run++;
		snprintf(wire + used, sizeof(wire) - used, run > 1 ? "%s%02X*%zu" : "%s%02X",
			 i > 0	    ? " "
			 : used > 0 ? ", "
				    : "",
			 data[i], run);
	}
	return io_sim.spi_write(link, data, size, error);
}

static void assert_wire(const char *expected)
{
	assert_string_equal(wire, expected);
	wire[0] = '\0';
}

static void open_chain(const char *keys, const char *more)
{
	CLEANUP(freep) char *all = xasprintf("%s%s", keys, more);

	rig_open(all);
	rig.backend.spi_write = tap_spi;
	bufsiz = SIZE_MAX;
	wire[0] = '\0';
}

static void start_chain(const char *keys, const char *more)
{
	open_chain(keys, more);
	rig_setup();
	wire[0] = '\0';
}

/* To the model, past the driver. */
static void feed(const char *text)
{
	uint8_t data[1024];
	size_t size = 0;

	while (*text) {
		char *end;
		unsigned long value = strtoul(text, &end, 16),
			      count = *end == '*' ? strtoul(end + 1, &end, 10) : 1;

		memset(data + size, (int)value, count);
		size += count;
		text = end;
	}
	assert_ok(io_sim.spi_write(rig.sim, data, size, &rig.error));
}

static void set_codes(const double *codes, unsigned count)
{
	for (unsigned i = 0; i < count; i++)
		rig_set(i, codes[i] / 255);
}

static void assert_codes(const double *codes, unsigned count)
{
	for (unsigned i = 0; i < count; i++)
		assert_near(rig_level(i) * 255, codes[i], 1e-9);
}

#define CODES(...) (const double[]){ __VA_ARGS__ }, ARRAY_SIZE(((double[]){ __VA_ARGS__ }))

static void assert_breach(const char *text)
{
	struct error breach;
	unsigned count = sim_breaches(rig.sim, &breach);

	assert_true(count > rig.excused);
	if (!strstr(breach.message, text))
		fail_msg("'%s' lacks '%s'", breach.message, text);
	rig.excused = count;
}

static void the_drivers_send_the_worked_examples(void **state)
{
	start_chain(WS2812, "pixels=1");
	set_codes(CODES(0xff, 0x80, 0x01));
	assert_int_equal(rig_show(), 664);
	assert_wire(WS2812_EXAMPLE);

	start_chain(SK6812, "pixels=1;clock-frequency=3MHz");
	set_codes(CODES(0x12, 0x34, 0x56, 0x78));
	assert_int_equal(rig_show(), 316);
	assert_wire(SK6812_EXAMPLE);

	for (unsigned i = 0; i < 2; i++) {
		start_chain(i ? SK9822 : APA102 "deep-dimming=yes;", "pixels=2");
		set_codes(CODES(0xff, 0x80, 0x01, 1000 / 257.0, 500 / 257.0, 100 / 257.0));
		assert_int_equal(rig_show(), 17);
		assert_wire(APA102_EXAMPLE);
	}
}

static void invert_turns_the_pulses_and_the_pauses_over(void **state)
{
	open_chain(WS2812, "pixels=1;invert=yes");
	set_codes(CODES(0xff, 0x80, 0x01));
	rig_setup();
	assert_wire("FF*320 3F*24 FF*320, FF*320 3F*24 FF*320, FF*320 07 3F*7 07*8 3F*7 07 FF*320");
	assert_codes(CODES(0xff, 0x80, 0x01));

	start_chain(SK6812, "pixels=1;clock-frequency=3MHz;invert=yes");
	set_codes(CODES(0x12, 0x34, 0x56, 0x78));
	rig_show();
	assert_wire("FF*150 77 33 73 77*2 73 77 37 73*3 37 73 33 37 77 FF*150");

	assert_int_equal(rig_configure(SK9822 "pixels=1;invert=yes"), -EINVAL);
	assert_string_equal(rig.error.key, "invert");
}

static void a_clock_that_may_be_rounded_to_4_mhz_earns_a_warning(void **state)
{
	static const struct {
		const char *keys;
		size_t n_warnings;
	} cases[] = {
		{ WS2812 "pixels=1;clock-frequency=3MHz", 0 },
		{ WS2812 "pixels=1;clock-frequency=5MHz", 1 },
		{ SK6812 "pixels=1;clock-frequency=5.99MHz", 1 },
		{ WS2812 "pixels=1;clock-frequency=6MHz", 0 },
		{ APA102 "pixels=1;clock-frequency=5MHz", 0 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct warnings warnings;

		warnings_start(&warnings);
		assert_ok(rig_configure(cases[i].keys));
		assert_int_equal(warnings.count, cases[i].n_warnings);
		warnings_finish(&warnings);
	}
}

static void the_models_read_the_worked_examples(void **state)
{
	start_chain(WS2812, "pixels=1");
	feed(WS2812_EXAMPLE);
	assert_codes(CODES(0xff, 0x80, 0x01));
	start_chain(SK6812, "pixels=1;clock-frequency=3MHz");
	feed(SK6812_EXAMPLE);
	assert_codes(CODES(0x12, 0x34, 0x56, 0x78));
	start_chain(SK9822, "pixels=2");
	feed(APA102_EXAMPLE);
	assert_codes(CODES(0xff, 0x80, 0x01, 121 / 31.0, 60 / 31.0, 12 / 31.0));
}

static void the_ws2812_model_reports_bad_timing(void **state)
{
	start_chain(WS2812, "pixels=1");
	feed("00*320 E0*24 00*320");
	assert_breach("a high of 480 ns");
	feed("00*320 CC*12 00*320");
	assert_breach("a bit takes 640 ns");
	feed("00*320 F8*12 00*8 F8*12 00*320");
	assert_breach("neither a pause nor a reset");
	feed("00*320 F8*12");
	assert_breach("ends without a reset");
	feed("F8*24 00*320");
	assert_breach("begins without a reset");

	/* A controller that can only make 2.5 MHz of it turns black into white. */
	rig.sim->chip.spi_source = 5e6;
	feed("00*320 C0*24 00*320");
	assert_codes(CODES(255, 255, 255));
}

static void the_clocked_models_differ_in_when_they_show_a_word(void **state)
{
	start_chain(APA102, "pixels=2");
	feed("00*4 FF 03 02 01");
	assert_codes(CODES(1, 2, 3, 0, 0, 0));
	feed("E0 00*3 FF*4");
	assert_breach("after the end of the chain");
	feed("00*5 80 00*3");
	assert_breach("begins with 80h");

	start_chain(SK9822, "pixels=2");
	feed("00*4 FF 03 02 01 E0 00*3");
	assert_codes(CODES(0, 0, 0));
	feed("00*4");
	assert_codes(CODES(1, 2, 3));
}

static void every_allowed_clock_works_after_any_controller_has_rounded_it(void **state)
{
	static const char *const clocks[] = { "6.4MHz", "3MHz",	   "5MHz",
					      "7.5MHz", "2.64MHz", "3.07MHz" };
	static const double sources[] = { 200e6, 250e6, 400e6, 500e6, 100e6, 24e6 };

	for (size_t c = 0; c < ARRAY_SIZE(clocks); c++)
		/* Only the two usual clocks suit the coarse dividers too. */
		for (size_t s = 0; s < (c < 2 ? ARRAY_SIZE(sources) : 4); s++) {
			start_chain(SK6812 "pixels=64;clock-frequency=", clocks[c]);
			rig.sim->chip.spi_source = sources[s];
			for (unsigned i = 0; i < 256; i++)
				rig_set(i, i / 255.0);
			rig_show();
			for (unsigned i = 0; i < 256; i++)
				assert_near(rig_level(i) * 255, i, 1e-9);
		}
}

static void order_moves_the_colors_on_the_wire_and_not_the_outputs(void **state)
{
	start_chain(WS2812, "pixels=1;order=BRG");
	set_codes(CODES(0xff, 0, 0));
	rig_show();
	assert_wire("00*320 C0*8 F8*8 C0*8 00*320");
	assert_codes(CODES(0xff, 0, 0));

	start_chain(APA102, "pixels=1;order=rgb");
	set_codes(CODES(1, 2, 3));
	rig_show();
	assert_wire("00*4 FF 01 02 03 00*5");
	assert_ok(rig_configure(SK6812 "pixels=2;order=grb"));
	assert_string_equal(rig.spec->output_range, "1.1 to 2.3");
}

static void bad_keys_are_refused(void **state)
{
	static const struct {
		const char *keys, *key, *text;
	} cases[] = {
		{ WS2812 "pixels=0", "pixels", "8192" },
		{ "driver=ws2812;pixels=1;spi=0", "spi", "/dev/spidev0.0" },
		{ WS2812 "pixels=1;order=rgg", "order", "once each" },
		{ WS2812 "pixels=1;order=rgw", "order", "once each" },
		{ APA102 "pixels=1;order=rgbw", "order", "bgr" },
		{ WS2812 "pixels=1;clock-frequency=800kHz", "clock-frequency", "6.4MHz" },
		{ WS2812 "pixels=1;clock-frequency=3.2MHz", "clock-frequency", "6.4MHz" },
		{ APA102 "pixels=1;clock-frequency=100MHz", "clock-frequency", "32MHz" },
		{ WS2812 "pixels=1;led-current=50%", "led-current", "milliamps" },
		{ SK9822 "pixels=1;max-current=3%", "max-current", "3.3%" },
		{ WS2812 "pixels=60;power-limit=70mA", "power-limit", "at least 75mA" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		assert_int_equal(rig_configure(cases[i].keys), -EINVAL);
		assert_string_equal(rig.error.key, cases[i].key);
		if (!strstr(rig.error.message, cases[i].text))
			fail_msg("'%s' lacks '%s'", rig.error.message, cases[i].text);
	}
}

static void a_chain_begins_and_ends_with_two_dark_frames(void **state)
{
	open_chain(APA102, "pixels=1");
	rig_fill(1);
	rig_setup();
	assert_wire("00*4 E0 00*8, 00*4 E0 00*8, 00*4 FF*4 00*5");
	assert_ok(chip_shutdown(rig.chip, &rig.error));
	assert_wire("00*4 E0 00*8, 00*4 E0 00*8");
}

static void a_dark_chain_has_no_power_and_gets_no_data(void **state)
{
	for (size_t i = 0; i < ARRAY_SIZE(families); i++) {
		start_chain(families[i], WITH_POWER);
		assert_ok(chip_shutdown(rig.chip, &rig.error));
		assert_false(sim_is_enabled(rig.sim));
		wire[0] = '\0';
		assert_ok(chip_shutdown(rig.chip, &rig.error));
		assert_ok(chip_reset(rig.chip, &rig.error));
		assert_wire("");

		rig_fill(1);
		rig_setup();
		assert_near(rig_total(), rig.spec->n_outputs, 1e-9);
		sim_lose_transfers(rig.sim, 0, 100);
		assert_int_equal(chip_shutdown(rig.chip, &rig.error), -EIO);
		assert_near(rig_total(), 0, 0);
	}
	sim_lose_transfers(rig.sim, 0, 0);
	feed("00");
	assert_breach("no power");
}

static void only_a_clocked_frame_is_split(void **state)
{
	start_chain(SK9822, "pixels=80");
	bufsiz = 100;
	rig_fill(1);
	assert_int_equal(rig_show(), 4 + 320 + 4 + 5);
	assert_near(rig_total(), 240, 1e-9);

	start_chain(WS2812, "pixels=1");
	bufsiz = 663;
	rig_fill(1);
	assert_int_equal(chip_show(rig.chip, rig.frame, &rig.error), -EMSGSIZE);
	assert_wire("");
}

static void the_sk9822_dims_with_its_current_and_the_apa102_only_when_asked(void **state)
{
	double red = 0.02, green = pow(0x80 / 255.0, 2.2) * red;

	start_chain(SK9822, "pixels=1");
	set_codes(CODES(255 * red, 255 * green, 0));
	rig_show();
	print_message("# SK9822, #ff8000 at 2%%: errors of %.2f%% and %.2f%%\n",
		      100 * fabs(rig_level(0) / red - 1), 100 * fabs(rig_level(1) / green - 1));
	assert_near(rig_level(0), red, 0.03 * red);
	assert_near(rig_level(1), green, 0.03 * green);
	assert_near(sim_peak(rig.sim, rig.spec->outputs[0]), 1 / 31.0, 1e-9);

	start_chain(APA102, "pixels=1");
	set_codes(CODES(255 * red, 255 * green, 0));
	rig_show();
	print_message("# by PWM alone: %.0f%%\n", 100 * fabs(rig_level(1) / green - 1));
	assert_wire("00*4 FF 00 01 05 00*5");
}

static void the_power_limit_counts_the_idle_current(void **state)
{
	/* 60 mA are idle, and the other 480 are 34 codes in each of 180 LEDs. */
	start_chain(WS2812, "pixels=60;power-limit=540mA");
	rig_fill(1);
	rig_show();
	assert_codes(CODES(34, 34, 34));
	start_chain(WS2812, "pixels=60;power-limit=540mA;led-current=10mA");
	rig_fill(1);
	rig_show();
	assert_codes(CODES(68, 68, 68));
	start_chain(WS2812, "pixels=60;power-limit=50%");
	rig_fill(1);
	rig_show();
	assert_codes(CODES(125, 125, 125));
}

static void max_current_caps_the_field_or_else_the_code(void **state)
{
	start_chain(SK9822, "pixels=1;max-current=10mA");
	rig_fill(1);
	rig_show();
	assert_wire("00*4 EF FF*3 00*5");
	for (unsigned i = 0; i < 3; i++) {
		start_chain(i == 0   ? WS2812
			    : i == 1 ? APA102
				     : APA102 "deep-dimming=yes;",
			    "pixels=1;max-current=50%");
		rig_fill(1);
		rig_show();
		assert_near(rig_level(0) * 255, 126.75, 0.251);
	}
}

static void draw(uint64_t *seed)
{
	unsigned count = rig.spec->n_outputs, first = random_below(seed, count),
		 length = random_below(seed, count);
	double brightness = pow(0.5, random_below(seed, 3) * random_below(seed, 5));

	for (unsigned i = 0; i < count; i++)
		rig_set(i, i - first < length ? brightness * random_below(seed, 256) / 255 : 0);
}

static void assert_shown(void)
{
	for (unsigned i = 0; i < rig.spec->n_outputs; i++) {
		assert_near(chip_levels(rig.chip)[i], rig_level(i), 1e-6);
		assert_int_equal(rig_level(i) > 0, rig.frame[i].level > 0);
		if (rig.spec->power.limit == 0)
			assert_near(rig_level(i), (double)rig.frame[i].level / LEVEL_MAX,
				    1.5 / 255);
	}
}

static void random_frames_keep_the_limit_and_survive_faults(void **state)
{
	uint64_t seed = 1;

	for (size_t i = 0; i < 2 * ARRAY_SIZE(families); i++) {
		start_chain(families[i / 2], i % 2 ? "power-limit=120mA" : "");
		rig.backend.spi_write = io_sim.spi_write;
		for (unsigned n = 0; n < 200; n++) {
			draw(&seed);
			if (n % 10 == 0)
				sim_lose_transfers(rig.sim, 0, 1);
			rig_watch();
			if (chip_show(rig.chip, rig.frame, &rig.error) < 0) {
				/* Half a frame is the fault's doing, but mending it must add
				 * nothing. */
				rig_watch();
				rig_setup();
			}
			sim_lose_transfers(rig.sim, 0, 0);
			assert_no_flash();
			assert_shown();
			assert_int_equal(rig_show(), 0);
		}
		sim_lose_power(rig.sim);
		rig_refresh();
		assert_shown();
		rig_watch();
		rig_refresh();
		assert_unseen();
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(the_drivers_send_the_worked_examples),
		RIG_TEST(the_models_read_the_worked_examples),
		RIG_TEST(invert_turns_the_pulses_and_the_pauses_over),
		RIG_TEST(a_clock_that_may_be_rounded_to_4_mhz_earns_a_warning),
		RIG_TEST(the_ws2812_model_reports_bad_timing),
		RIG_TEST(the_clocked_models_differ_in_when_they_show_a_word),
		RIG_TEST(every_allowed_clock_works_after_any_controller_has_rounded_it),
		RIG_TEST(order_moves_the_colors_on_the_wire_and_not_the_outputs),
		RIG_TEST(bad_keys_are_refused),
		RIG_TEST(a_chain_begins_and_ends_with_two_dark_frames),
		RIG_TEST(a_dark_chain_has_no_power_and_gets_no_data),
		RIG_TEST(only_a_clocked_frame_is_split),
		RIG_TEST(the_sk9822_dims_with_its_current_and_the_apa102_only_when_asked),
		RIG_TEST(the_power_limit_counts_the_idle_current),
		RIG_TEST(max_current_caps_the_field_or_else_the_code),
		RIG_TEST(random_frames_keep_the_limit_and_survive_faults),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
