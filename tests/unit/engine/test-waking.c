/* SPDX-License-Identifier: MIT */
/* The engine wakes, and sends a frame, only for what a chip will show. */
#include "base/memory.h"
#include "drivers/core/chip.h"
#include "rig.h"
#include "sim/sim.h"

#define FRAME ((SEC + 59) / 60)
#define PICK(array) ((array)[random_below(&seed, ARRAY_SIZE(array))])

#define HTR3212 "[device d]\ndriver = htr3212\nbus = 1\n"
#define GPIO "[device d]\ndriver = gpio\nlines = gpiochip0:1 gpiochip0:2 gpiochip0:3 gpiochip0:4\n"
#define ET6224R \
	"[device d]\ndriver = et6224r\nstb-gpio = gpiochip0:1\nclk-gpio = gpiochip0:2\n" \
	"dio-gpio = gpiochip0:3\n"
#define LIGHT(name, keys) "[light " name "]\ndevice = d\n" keys "\n"
#define DIGITS LIGHT("a", "shape = digits\nsegments = a b c d e f g dp\noutputs = 1-4.1-8")

static uint64_t seed = 1;

/* An engine, and the driver behind its one device. */
struct board {
	struct engine_rig *rig;
	struct sim *sim;
	struct io *io;
	struct chip *chip;
	unsigned n_sent;
};

static struct board board_new(const char *text)
{
	struct board board = { rig_new(text) };
	const struct chip_spec *spec = board.rig->config->devices[0].spec;

	board.sim = sim_new(spec->name, &spec->wiring, spec->n_outputs);
	board.io = io_new(&spec->wiring, &io_sim, board.sim);
	board.chip = chip_new(spec, board.io);
	assert_int_equal(chip_open(board.chip, rig_output(board.rig, 0), &board.rig->error), 0);
	assert_int_equal(chip_setup(board.chip, rig_output(board.rig, 0), &board.rig->error), 0);
	return board;
}

static void board_finish(struct board *board)
{
	chip_free(board->chip);
	io_free(board->io);
	sim_free(board->sim);
	rig_free(board->rig);
}

static void send_frame(struct board *board)
{
	struct frame *frame = board->rig->engine->frames;

	if (frame->changed) {
		assert_int_equal(chip_show(board->chip, frame->outputs, &board->rig->error), 0);
		board->n_sent++;
	}
	frame->changed = false;
}

static void sleep_until(struct board *board, usec_t end)
{
	send_frame(board);
	while (board->rig->due <= end) {
		rig_pass(board->rig, board->rig->due - board->rig->now.clock);
		send_frame(board);
	}
	board->rig->now.clock = end;
}

static void draw_all_at(struct board *board, usec_t time)
{
	struct engine *engine = board->rig->engine;

	board->rig->now.clock = time;
	for (size_t i = 0; i < engine->config->n_lights; i++)
		light_invalidate(engine->lights[i]);
	engine_redraw(engine);
	rig_tick(board->rig);
	send_frame(board);
}

static void random_command(char *command, size_t size, const char *light)
{
	static const char *const effects[] = {
		"solid color=#ff4010",
		"solid color=#282624",
		"breathe color=orange period=50s",
		"breathe period=3s hold=300ms rest=1s",
		"blink period=700ms color=gray color2=transparent",
		"blink period=20ms",
		"heartbeat period=9s color=teal",
		"rainbow period=10min",
		"rainbow period=20s",
		"spin period=40s color2=transparent",
		"scan period=5s color=#000020",
		"candle period=30s",
		"gradient color=red color2=blue period=90s",
		"progress value=97% glide=8s",
		"progress value=2% glide=1min from=10%",
		"dim level=3%",
		"dim level=0",
		"text text=12345678",
		"glow",
	};
	static const char *const options[] = {
		"",
		"",
		" transition=4s",
		" transition=10min",
		" opacity=40%",
		" timeout=1234ms transition=2s",
		" pixels=0",
		" rotate=100",
		" area=0-1 mirror=yes",
		" phase=sync",
		" phase=keep transition=3s",
	};

	snprintf(command, size, "%s %s name=l%u priority=%u%s", light, PICK(effects),
		 random_below(&seed, 3), random_below(&seed, 3), PICK(options));
}

static void do_something(struct board boards[2], char *command, size_t size)
{
	static const double brightnesses[] = { 1, 1, 0.4, 0.1, 0.01, 0 };
	const char *light = random_below(&seed, 3) ? "a" : "b";
	double brightness = PICK(brightnesses);
	unsigned choice = random_below(&seed, 8);

	random_command(command, size, light);
	for (struct board *board = boards; board < boards + 2; board++) {
		if (choice == 0)
			engine_set_brightness(board->rig->engine, rig_light(board->rig, light),
					      brightness);
		else if (choice < 3)
			rig_stop(board->rig, light, choice == 1 ? "*" : "l2");
		else
			rig_try(board->rig, command);
		rig_tick(board->rig);
	}
}

static void compare_with_every_frame(const char *devices)
{
	CLEANUP(freep)
	char *text = xasprintf("%s[pattern glow]\nease = linear\nintro = white 1s\n"
			       "steps = red blue 9s, transparent 4s, 5%% 1s\noutro = green 3s\n",
			       devices);
	struct board boards[] = { board_new(text), board_new(text) };
	unsigned n_outputs = boards[0].rig->config->devices[0].spec->n_outputs;
	usec_t time = 200 * FRAME;
	char command[160];

	for (unsigned round = 0; round < 60; round++) {
		sleep_until(&boards[0], time + 1 + random_below(&seed, FRAME - 1));
		boards[1].rig->now = boards[0].rig->now;
		rig_tick(boards[1].rig);
		do_something(boards, command, sizeof(command));

		for (unsigned n = random_below(&seed, 400) + 1; n > 0; n--) {
			sleep_until(&boards[0], time += FRAME);
			draw_all_at(&boards[1], time);
			if (memcmp(chip_levels(boards[0].chip), chip_levels(boards[1].chip),
				   n_outputs * sizeof(float)) != 0)
				fail_msg("round %u, after '%s', on\n%s", round, command, devices);
		}
	}
	assert_in_range(boards[0].n_sent, 60, boards[1].n_sent - 1);
	board_finish(&boards[0]);
	board_finish(&boards[1]);
}

static void no_visible_step_is_lost_or_late(void **state)
{
	static const char *const boards[] = {
		HTR3212 LIGHT("a", "shape = ring\nchannels = rgb\noutputs = 1-9")
			LIGHT("b", "channels = blue orange\noutputs = 10-11"),
		HTR3212 "deep-dimming = no\n" LIGHT("a", "channels = rgbw\noutputs = 1-8")
			LIGHT("b", "outputs = 9\ngamma = table32"),
		HTR3212 "power-limit = 20%\n" LIGHT("a", "channels = rgb\noutputs = 1-9")
			LIGHT("b", "outputs = 10"),
		GPIO LIGHT("a", "shape = ring\noutputs = 1-3") LIGHT("b", "outputs = 4"),
		ET6224R DIGITS LIGHT("b", "outputs = 5.1"),
		"[device d]\ndriver = htr3229\nbus = 1\n" LIGHT(
			"a", "channels = rgb\noutputs = 1.1-9") LIGHT("b", "outputs = 2.1"),
		"[device d]\ndriver = hx5042\nsdi-gpio = gpiochip0:1\ndclk-gpio = gpiochip0:2\n"
		"le-gpio = gpiochip0:3\n" LIGHT("a", "channels = rgb\noutputs = 0-8")
			LIGHT("b", "outputs = 9"),
		"[device d]\ndriver = ws2812\nspi = 0.0\npixels = 5\n" LIGHT(
			"a", "shape = ring\nchannels = rgb\noutputs = 1-4.1-3")
			LIGHT("b", "channels = rgb\noutputs = 5.1-3"),
		"[device d]\ndriver = apa102\nspi = 0.0\npixels = 3\n" LIGHT(
			"a", "channels = rgb\noutputs = 1-2.1-3") LIGHT("b", "outputs = 3.1"),
		"[device d]\ndriver = sysfs\nleds = rgb:one two\n" LIGHT(
			"a", "channels = rgb\noutputs = 1-3") LIGHT("b", "outputs = 4"),
	};

	for (size_t i = 0; i < ARRAY_SIZE(boards); i++)
		compare_with_every_frame(boards[i]);
}

/* A second, for the main thread and for the bus's together. */
static double count_wakeups(const char *text, const char *command, usec_t length)
{
	struct board board = board_new(text);
	double rate;

	rig_play(board.rig, command);
	board.rig->n_wakeups = 0;
	sleep_until(&board, board.rig->now.clock + length);
	rate = (double)(board.rig->n_wakeups + board.n_sent) * SEC / (double)length;
	print_message("# %s: %.1f wake-ups a second\n", command, rate);
	board_finish(&board);
	return rate;
}

static void slow_or_coarse_lights_wake_seldom(void **state)
{
	assert_true(count_wakeups(HTR3212 LIGHT("a", "channels = rgb\noutputs = 1-3"),
				  "a solid color=orange transition=30min", 1800 * SEC) <= 5);
	assert_true(count_wakeups(HTR3212 LIGHT("a", "channels = rgb\noutputs = 1-9"),
				  "a rainbow period=10min", 600 * SEC) <= 12);
	assert_true(count_wakeups(GPIO LIGHT("a", "outputs = 1"), "a breathe", 20 * SEC) <= 5);
	assert_true(count_wakeups(ET6224R DIGITS, "a breathe", 20 * SEC) <= 12);
}

static void only_busy_lights_are_visited(void **state)
{
	RIG(TWO_LIGHTS);

	rig_play(rig, "status,bar solid");
	assert_int_equal(rig->engine->busy.count, 0);
	rig_play(rig, "bar solid timeout=1s");
	assert_int_equal(rig->engine->busy.count, 1);
	rig_pass(rig, 2 * SEC);
	assert_int_equal(rig->engine->busy.count, 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(no_visible_step_is_lost_or_late),
		cmocka_unit_test(slow_or_coarse_lights_wake_seldom),
		cmocka_unit_test(only_busy_lights_are_visited),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
