/* SPDX-License-Identifier: MIT */
/*
 * IS31FL3731: 144 charlieplexed LEDs with 8-bit PWM. The driver uses frame 0, and leaves that page
 * selected so that a picture costs no change of page. The chip takes no transfer while SDB is low.
 * So SDB rises before the first write, and falls only once the chip is shut down by its register.
 */
#include "drivers/kits/pwm.h"

/* In a frame's page. */
enum {
	REG_ON = 0x00,
	REG_BLINK = 0x12,
	REG_PWM = 0x24,
	N_REGISTERS = 0xb4,
	REG_PAGE = 0xfd, /* in every page */
};

/* In the page of functions. The gaps are unused or read-only. */
enum {
	REG_MODE = 0x00,    /* then the frame displayed, and two registers for films */
	REG_DISPLAY = 0x05, /* blinking, then audio */
	REG_BREATH = 0x08,
	REG_RUN = 0x0a,
	REG_AUDIO_GAIN = 0x0b, /* then the audio rate */
};

#define PAGE_FRAME 0x00
#define PAGE_SPARE 0x01
#define PAGE_FUNCTIONS 0x0b
#define ROWS 9
#define COLUMNS 16
#define N_LEDS (ROWS * COLUMNS)
#define PEAK_TO_AVERAGE 10.5

/* In chip->shared_control. */
enum {
	STOPPED = 1,
	STARTED, /* by ledd, and not yet stopped */
};

static const char variants[][CHIP_NAME_SIZE] = { "is31fl3731" };

static const struct pwm_write select_frame[] = { { REG_PAGE, 1, PAGE_FRAME }, { 0 } };
static const struct pwm_write select_spare[] = { { REG_PAGE, 1, PAGE_SPARE }, { 0 } };
static const struct pwm_write select_functions[] = { { REG_PAGE, 1, PAGE_FUNCTIONS }, { 0 } };
static const struct pwm_write show_spare[] = {
	{ REG_BLINK, N_LEDS / 8, 0 },
	{ REG_PAGE, 1, PAGE_FUNCTIONS },
	{ REG_MODE + 1, 1, PAGE_SPARE },
	{ 0 },
};
static const struct pwm_write stop[] = { { REG_PAGE, 1, PAGE_FUNCTIONS },
					 { REG_RUN, 1, 0 },
					 { 0 } };
/* There is no reset, so this ends any film, blink or breath that another program has left. */
static const struct pwm_write start[] = {
	{ REG_BLINK, N_LEDS / 8, 0 },
	{ REG_PAGE, 1, PAGE_FUNCTIONS },
	{ REG_MODE, 4, 0 },
	{ REG_DISPLAY, 2, 0 },
	{ REG_BREATH, 2, 0 },
	{ REG_AUDIO_GAIN, 2, 0 },
	{ REG_RUN, 1, 1 },
	{ REG_PAGE, 1, PAGE_FRAME },
	{ 0 },
};

static int configure(struct chip_spec *spec, struct error *error)
{
	static const struct current_control control = {
		.millivolts = 64700 * PEAK_TO_AVERAGE,
		.duty = 1 / PEAK_TO_AVERAGE,
		.min_resistor = 18000,
	};

	spec->wiring.wakes_at_once = true;
	spec_grid_outputs(spec, 1, ROWS, COLUMNS);
	return pwm_configure(spec, &control, error);
}

/*
 * The on bit of an LED that is not fitted makes other LEDs glow, so a bit is set only while its LED
 * is lit or under a layer. A blink or a moving picture then costs no more than its PWM values.
 */
static int send(struct chip *chip, const uint16_t *values, bool all, struct error *error)
{
	const struct pwm_state *state = chip->state;
	uint8_t pwm[N_LEDS], on[N_LEDS / 8] = { 0 };
	int r;

	for (unsigned i = 0; i < N_LEDS; i++) {
		pwm[i] = values[i];
		on[i / 8] |= (values[i] > 0 || state->covered[i]) << i % 8;
	}
	r = (all ? shadow_write : shadow_update)(chip, REG_PWM, pwm, sizeof(pwm), error);
	return r < 0 ? r
		     : (all ? shadow_write : shadow_update)(chip, REG_ON, on, sizeof(on), error);
}

/*
 * A frame cannot be read while the chip runs, and a mixture with an unknown picture may pass the
 * power limit. So the spare frame shows the new picture while frame 0 is written.
 */
static int hide_frame(struct chip *chip, struct error *error)
{
	const struct pwm_state *state = chip->state;
	uint8_t running = 0, display[2] = { 0 }; /* the mode and the frame */
	int r = pwm_write_list(chip, select_functions, error);

	if (r == 0)
		r = io_i2c_read(chip->io, REG_RUN, &running, 1, error);
	if (r == 0)
		r = io_i2c_read(chip->io, REG_MODE, display, sizeof(display), error);
	if (r < 0 && r != -EOPNOTSUPP)
		return r;
	if (r < 0 || !running || display[0] || display[1])
		return pwm_write_list(chip, stop, error);

	r = pwm_write_list(chip, select_spare, error);
	if (r == 0)
		r = send(chip, state->values, true, error);
	return r < 0 ? r : pwm_write_list(chip, show_spare, error);
}

/* Frame 0 is whole before the chip runs or turns to that frame, so its junk never shows. */
static int setup(struct chip *chip, struct error *error)
{
	const struct pwm_state *state = chip->state;
	/* A chip that runs behind a low line shows its old picture from the moment SDB rises. */
	bool runs_unseen = chip->shared_control == STARTED && !io_is_enabled(chip->io);
	int r = io_enable(chip->io, true, error);

	if (r == 0 && (runs_unseen || (chip->spec->power.limit > 0 && !state->synced))) {
		r = runs_unseen ? pwm_write_list(chip, stop, error) : hide_frame(chip, error);
		pwm_note_dark(chip, r);
	}
	if (r == 0)
		r = pwm_write_list(chip, select_frame, error);
	if (r == 0)
		r = pwm_load(chip, error);
	if (r < 0)
		return r;
	chip->shared_control = STARTED;
	return pwm_write_list(chip, start, error);
}

/*
 * A chip that could not be stopped is dark once SDB has fallen. Each further try would show its
 * picture for a moment, so the next try waits until another device needs the line.
 */
static int shut_down(struct chip *chip, struct error *error)
{
	bool done = chip->shared_control == STOPPED ||
		    (chip->shared_control == STARTED && !io_is_asked(chip->io));

	if (io_is_enabled(chip->io) || !done) {
		int r = io_enable(chip->io, true, error);

		if (r == 0)
			r = pwm_write_list(chip, stop, error);
		if (r < 0)
			return r;
		chip->shared_control = STOPPED;
	}
	return io_enable(chip->io, false, error);
}

static const struct pwm_table table = { .max = 255, .send = send };

const struct driver is31fl3731_driver = {
	DRIVER_VARIANTS(variants),
	PWM_DRIVER(table),
	I2C_REGISTERS(N_REGISTERS),
	.first_address = 0x74,
	.last_address = 0x77,
	.configure = configure,
	.setup = setup,
	.shutdown = shut_down,
	.reset = shut_down,
};
