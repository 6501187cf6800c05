/* SPDX-License-Identifier: MIT */
/* Effects through the engine and a driver, measured at the model. docs/internals/dimming.md quotes
 * this. */
#include <math.h>

#include "../engine/rig.h"
#include "base/memory.h"
#include "drivers/core/chip.h"
#include "io/backend.h"
#include "sim-control.h"

#define LAMP(driver, keys, outputs) \
	"[device chip]\ndriver = " driver "\n" keys "\n" \
	"[light lamp]\ndevice = chip\nchannels = rgb\noutputs = " outputs "\n"
#define PANEL(keys) LAMP("htr3229", "bus = 1\n" keys, "1-9.1-15")
#define HTR3212 LAMP("htr3212", "bus = 1", "1-3")

#define PANEL_LEDS 135
#define MAX_BYTES 1024 /* of one frame */
#define FRAME_TIME (SEC / 60)
#define BYTE_TIME ((usec_t)90) /* at 100 kHz */
#define WINDOW (20 * MSEC)

static const char *const lamps[] = {
	HTR3212,
	LAMP("htr3212", "bus = 1\ndeep-dimming = no", "1-3"),
	LAMP("htr3236", "bus = 1", "1-3"),
	LAMP("htr3229", "bus = 1\nrows = 1", "1.1-3"),
	LAMP("htr3229", "bus = 1\nrows = 1\ndeep-dimming = no", "1.1-3"),
	LAMP("hx5042", "sdi-gpio = gpiochip0:1\ndclk-gpio = gpiochip0:2\nle-gpio = gpiochip0:3",
	     "0-2"),
	LAMP("sysfs", "leds = lamp/3", "1-3"),
	LAMP("ws2812", "spi = 0.0\npixels = 1", "1.1-3"),
	LAMP("apa102", "spi = 0.0\npixels = 1", "1.1-3"),
	LAMP("sk9822", "spi = 0.0\npixels = 1", "1.1-3"),
};

static struct {
	struct engine_rig *engine;
	const struct chip_spec *spec;
	struct io_backend backend;
	struct sim *sim;
	struct io *io;
	struct chip *chip;
	bool is_set_up;

	/* The light of each LED after each byte of the present frame. */
	float levels[MAX_BYTES][PANEL_LEDS];
	size_t n_bytes;
	double top_current, top_total;
} bench;

static double level(unsigned output)
{
	return sim_level(bench.sim, bench.spec->outputs[output]);
}

static void note_bytes(unsigned count)
{
	float *levels = bench.levels[bench.n_bytes];
	double total = 0;

	assert_true(bench.n_bytes + count <= MAX_BYTES);
	for (unsigned i = 0; i < PANEL_LEDS; i++)
		total += levels[i] = (float)level(i);
	bench.top_total = MAX(bench.top_total, total);
	for (unsigned i = 0; i < 3; i++)
		bench.top_current =
			MAX(bench.top_current, sim_peak(bench.sim, bench.spec->outputs[i]));
	for (bench.n_bytes++; count > 1; count--)
		memcpy(bench.levels[bench.n_bytes++], levels, sizeof(*bench.levels));
}

static void on_byte(void *userdata)
{
	note_bytes(1);
}

/* The address and the register take their time too. */
static int timed_write(void *link, uint8_t reg, const uint8_t *data, size_t size)
{
	note_bytes(2);
	return io_sim.i2c_write(link, reg, data, size);
}

static int stop(void **state)
{
	unsigned breaches = bench.sim ? sim_breaches(bench.sim, NULL) : 0;

	chip_free(bench.chip);
	io_free(bench.io);
	sim_free(bench.sim);
	if (bench.engine)
		rig_free(bench.engine);
	memset(&bench, 0, sizeof(bench));
	return breaches > 0 ? -1 : 0;
}

static void show(void)
{
	const struct output *frame = rig_output(bench.engine, 0);
	struct error error;

	bench.n_bytes = 0;
	if ((bench.is_set_up ? chip_show : chip_setup)(bench.chip, frame, &error) < 0)
		fail_msg("%s", error.message);
	bench.is_set_up = true;
}

static void start(const char *config, double brightness)
{
	CLEANUP(freep) char *text = xasprintf("%sbrightness = %f%%\n", config, 100 * brightness);
	struct error error;

	assert_int_equal(stop(NULL), 0);
	bench.engine = rig_new(text);
	bench.spec = bench.engine->config->devices[0].spec;
	bench.sim = sim_new(bench.spec->name, &bench.spec->wiring, bench.spec->n_outputs);
	bench.backend = io_sim;
	bench.io = io_new(&bench.spec->wiring, &bench.backend, bench.sim);
	bench.chip = chip_new(bench.spec, bench.io);
	assert_int_equal(chip_open(bench.chip, rig_output(bench.engine, 0), &error), 0);
	show();
}

static void play(const char *command)
{
	rig_play(bench.engine, command);
	rig_pass(bench.engine, FRAME_TIME);
	show();
}

static void next_frame(void)
{
	rig_pass(bench.engine, FRAME_TIME);
	show();
}

static void a_dim_red_breath_never_turns_white_or_yellow(void **state)
{
	for (size_t i = 0; i < ARRAY_SIZE(lamps); i++) {
		unsigned n_lit = 0;

		start(lamps[i], 0.1);
		play("lamp breathe color=#ff4010 period=4s");
		for (unsigned n = 0; n < 240; n++) {
			next_frame();
			assert_int_equal(level(0) > 0, rig_output(bench.engine, 0)->level > 0);
			if (level(1) > 0.3 * level(0) || level(2) > level(1))
				fail_msg("%sframe %u: %g %g %g", lamps[i], n, level(0), level(1),
					 level(2));
			n_lit += level(0) > 0;
		}
		assert_in_range(n_lit, 230, 240);
	}
}

static void at_the_lowest_step_brown_is_red_and_a_near_grey_is_white(void **state)
{
	start(HTR3212, 0.01);
	play("lamp solid color=rgb(100,50,20)");
	assert_near(level(0), 1 / 1020.0, 1e-9);
	assert_near(level(1) + level(2), 0, 0);
	play("lamp solid color=#282624");
	for (unsigned i = 0; i < 3; i++)
		assert_near(level(i), 1 / 1020.0, 1e-9);

	/* Far below the lowest step of any chip. */
	for (size_t i = 0; i < ARRAY_SIZE(lamps); i++) {
		start(lamps[i], 0.000002);
		play("lamp solid color=rgb(100,50,20)");
		assert_true(level(0) > 0);
		assert_near(level(1) + level(2), 0, 0);
		play("lamp solid color=#282624");
		assert_true(level(0) > 0 && level(1) == level(0) && level(2) == level(0));
	}
}

static void assert_not_darker(double last[3], const char *what, const char *color)
{
	for (unsigned i = 0; i < 3; i++) {
		if (level(i) < last[i] * (1 - 1e-9))
			fail_msg("%s%s: output %u falls from %g to %g", what, color, i, last[i],
				 level(i));
		last[i] = level(i);
	}
}

static const char *const colors[] = { "orange", "#ff4010", "#282624", "#64c8f0", "#e0b0ff" };

static void rising_brightness_never_makes_a_color_darker(void **state)
{
	for (size_t n = 0; n < ARRAY_SIZE(lamps) * ARRAY_SIZE(colors); n++) {
		const char *lamp = lamps[n / ARRAY_SIZE(colors)],
			   *color = colors[n % ARRAY_SIZE(colors)];
		CLEANUP(freep) char *command = xasprintf("lamp solid color=%s", color);
		struct output full[3], frame[36] = { 0 };
		double last[3] = { 0 };
		struct error error;

		start(lamp, 1);
		play(command);
		memcpy(full, rig_output(bench.engine, 0), 3 * sizeof(*full));
		for (int step = -1500; step <= 0; step++) {
			for (unsigned i = 0; i < 3; i++) {
				frame[i].level = frame[i].peak =
					(uint32_t)ceil(full[i].level * pow(1.008, step));
				frame[i].lead = (uint32_t)ceil(full[i].lead * pow(1.008, step));
			}
			assert_int_equal(chip_show(bench.chip, frame, &error), 0);
			assert_not_darker(last, lamp, color);
		}
	}
}

static void a_rising_fade_on_the_htr3229_never_steps_back_and_stays_true(void **state)
{
	static const double brightnesses[] = { 1, 0.3, 0.02 };

	for (size_t n = 0; n < ARRAY_SIZE(brightnesses) * ARRAY_SIZE(colors); n++) {
		const char *color = colors[n % ARRAY_SIZE(colors)];
		CLEANUP(freep) char *command = xasprintf("lamp breathe color=%s period=60s", color);
		double last[3] = { 0 };

		start(lamps[3], brightnesses[n / ARRAY_SIZE(colors)]);
		play(command);
		for (unsigned frame = 0; frame < 1780; frame++) {
			double lead = (double)rig_output(bench.engine, 0)->lead / LEVEL_MAX;

			/* Below this, the 16 bits of a colour are too few to hold its hue steady.
			 */
			if (lead > 2e-5)
				assert_not_darker(last, "breathe ", color);
			for (unsigned i = 0; i < 3; i++) {
				double wanted = rig_level(bench.engine, i);

				/* Half a step of the least fading scale, or of PWM at that scale.
				 */
				assert_near(level(i), wanted,
					    (lead > 0.004 ? 0.04 : 0.17) * wanted + 0.002 * lead +
						    8.0 / 64 / 255 / 255);
			}
			next_frame();
		}
	}
}

static void the_weak_colors_of_a_fade_on_the_htr3229_stay_lit(void **state)
{
	static const char *const commands[] = {
		"lamp solid color=#ff4567 transition=30s",
		"lamp solid color=#ff079a transition=30s",
	};

	for (size_t i = 0; i < ARRAY_SIZE(commands); i++) {
		double last[3] = { 0 };

		start(lamps[3], 1);
		play(commands[i]);
		for (unsigned frame = 0; frame < 1790; frame++) {
			assert_not_darker(last, commands[i], "");
			next_frame();
		}
	}
}

struct fade_cost {
	double dip; /* the most that any LED loses in any 20 ms, against the darker of two frames */
	double bytes; /* for each frame */
};

/* One LED's losses, for each byte's time in the last 20 ms. */
struct losses {
	double each[WINDOW / BYTE_TIME], sum;
	size_t next;
};

static double add_loss(struct losses *losses, double loss)
{
	double *oldest = &losses->each[losses->next++ % ARRAY_SIZE(losses->each)];

	losses->sum += loss - *oldest;
	*oldest = loss;
	return losses->sum * BYTE_TIME / WINDOW;
}

/* On a 100 kHz bus. */
static struct fade_cost measure(const char *command, unsigned n_frames)
{
	CLEANUP(freep) struct losses *losses = NEW(struct losses, PANEL_LEDS);
	struct fade_cost cost = { 0 };
	double before[PANEL_LEDS];

	bench.backend.i2c_write = timed_write;
	sim_watch(bench.sim, on_byte, NULL);
	rig_play(bench.engine, command);
	for (unsigned n = 0; n < n_frames; n++) {
		for (unsigned i = 0; i < PANEL_LEDS; i++)
			before[i] = level(i);
		show();
		for (unsigned i = 0; i < PANEL_LEDS; i++) {
			double darker = MIN(before[i], level(i));

			for (size_t t = 0; t < MAX(bench.n_bytes, FRAME_TIME / BYTE_TIME); t++) {
				bool dips = t < bench.n_bytes && bench.levels[t][i] < darker;
				double lost = add_loss(&losses[i],
						       dips ? 1 - bench.levels[t][i] / darker : 0);

				cost.dip = MAX(cost.dip, lost);
			}
		}
		cost.bytes += (double)bench.n_bytes / n_frames;
		rig_pass(bench.engine, FRAME_TIME);
	}
	print_message("# %s: dips of %.1f%%, %.1f bytes a frame\n", command, 100 * cost.dip,
		      cost.bytes);
	return cost;
}

static void a_panel_breathes_with_few_bytes_and_no_dips(void **state)
{
	static const char *const commands[] = {
		"lamp breathe color=orange period=4s",
		"lamp breathe color=white period=4s",
		/* Its weak colours reach the end of their scales sooner. */
		"lamp breathe color=#ff4010 period=4s",
	};

	for (size_t i = 0; i < ARRAY_SIZE(commands); i++) {
		struct fade_cost cost;

		start(PANEL(""), 1);
		cost = measure(commands[i], 240);
		assert_near(cost.dip, 0, 0.05);
		assert_near(cost.bytes, 0, i < 2 ? 30 : 40);
	}
}

static void a_breath_keeps_the_limits_after_every_byte(void **state)
{
	struct fade_cost cost;

	start(PANEL("max-current = 60%\npower-limit = 20%"), 1);
	cost = measure("lamp breathe color=orange period=4s", 240);
	assert_near(cost.dip, 0, 0.05);
	assert_near(bench.top_total / (135 * 0.6 * 0.2), 0.99, 0.01);
	assert_near(bench.top_current, 0, 0.6);
}

static void a_transition_dips_only_a_little_where_its_range_changes(void **state)
{
	static const char *const commands[] = {
		"lamp solid color=orange transition=500ms",
		"lamp solid color=#804000 transition=500ms",
		"lamp solid color=#101820 transition=500ms",
		"lamp solid color=white transition=500ms",
		"lamp solid color=#c00000 transition=500ms",
		"lamp solid color=#0000c0 transition=500ms",
	};

	start(PANEL(""), 1);
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		assert_near(measure(commands[i], 35).dip, 0, 0.12);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_teardown(a_dim_red_breath_never_turns_white_or_yellow, stop),
		cmocka_unit_test_teardown(at_the_lowest_step_brown_is_red_and_a_near_grey_is_white,
					  stop),
		cmocka_unit_test_teardown(rising_brightness_never_makes_a_color_darker, stop),
		cmocka_unit_test_teardown(
			a_rising_fade_on_the_htr3229_never_steps_back_and_stays_true, stop),
		cmocka_unit_test_teardown(the_weak_colors_of_a_fade_on_the_htr3229_stay_lit, stop),
		cmocka_unit_test_teardown(a_panel_breathes_with_few_bytes_and_no_dips, stop),
		cmocka_unit_test_teardown(a_breath_keeps_the_limits_after_every_byte, stop),
		cmocka_unit_test_teardown(a_transition_dips_only_a_little_where_its_range_changes,
					  stop),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
