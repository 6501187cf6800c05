/* SPDX-License-Identifier: MIT */
/*
 * PCA9685: sixteen switches with 12-bit PWM. An output has four registers, and takes their new
 * values when the transfer ends. Every pulse begins at count 0, so that a level which all outputs
 * share takes one short write. The only reset is a general call, which would hit other chips too.
 */
#include <string.h>

#include "drivers/kits/pwm.h"

enum {
	REG_MODE1 = 0x00,
	REG_MODE2 = 0x01,
	REG_LED = 0x06,
	REG_ALL_LEDS = 0xfa,
	REG_PRESCALE = 0xfe,
};

/* The registers of an output. */
enum {
	ON_LOW,
	ON_HIGH,
	OFF_LOW,
	OFF_HIGH,
	LED_SIZE,
};

#define MODE1_RESTART 0x80
#define MODE1_RUN 0x20 /* the pointer counts up, and the chip ignores ALL_CALL */
#define MODE1_SLEEP 0x10
#define MODE2_INVERT 0x10
#define MODE2_PUSH_PULL 0x04
#define FULL 0x10 /* in ON_HIGH and OFF_HIGH; full off wins */
#define ALL_CALL 0x70
#define N_LEDS 16
#define ALL_SIZE ((size_t)N_LEDS * LED_SIZE)
#define COUNTS 4096
#define OSCILLATOR 25e6
#define WAKE_TIME 500000 /* in nanoseconds */
#define UNKNOWN 0xff	 /* in the shadow */
#define AWAKE 0x100	 /* in chip->shared_control, beside the prescale */

static const char variants[][CHIP_NAME_SIZE] = { "pca9685" };

struct pca9685_settings {
	double frequency;
	bool active_low, open_drain;
	uint8_t mode2, prescale;
};

#define FIELD(name) offsetof(struct pca9685_settings, name)

static const struct setting settings_table[] = {
	{ "pwm-frequency", SETTING_FREQUENCY, FIELD(frequency), "1kHz", .min = 24, .max = 1526 },
	{ "active-low", SETTING_SWITCH, FIELD(active_low), "no" },
	{ "open-drain", SETTING_SWITCH, FIELD(open_drain), "no" },
	{ 0 },
};

static int configure(struct chip_spec *spec, struct error *error)
{
	struct pca9685_settings *settings = spec->settings;

	if (spec->wiring.address == ALL_CALL)
		return error_set_key(
			error, "address",
			"address: every %s answers at 0x%02x after power-up, so none may "
			"have that address as its own",
			spec->name, ALL_CALL);
	if (spec->wiring.enable)
		return error_set_key(
			error, "enable-gpio",
			"enable-gpio: OE of the %s is active low; tie OE low, and leave "
			"this key out",
			spec->name);
	settings->prescale = (uint8_t)(nearest(OSCILLATOR / COUNTS / settings->frequency) - 1);
	settings->mode2 = (settings->active_low ? MODE2_INVERT : 0) |
			  (settings->open_drain ? 0 : MODE2_PUSH_PULL);
	/* After a brown-out the pins are low, which lights such LEDs fully. */
	spec->refresh_dark = settings->active_low;
	spec_claim_addresses(spec, &(uint8_t){ ALL_CALL }, 1, true,
			     "a pca9685 also answers there from power-up until ledd has set it up, "
			     "so give the other chip another address");
	spec_number_outputs(spec, 0, N_LEDS);
	return pwm_configure(spec, NULL, error);
}

static int write_byte(struct chip *chip, uint8_t reg, uint8_t value, struct error *error)
{
	return io_i2c_write(chip->io, reg, &value, 1, error);
}

static unsigned count_of(const uint8_t *led)
{
	if (led[OFF_HIGH] & FULL)
		return 0;
	return led[ON_HIGH] & FULL ? COUNTS : led[OFF_HIGH] << 8 | led[OFF_LOW];
}

/*
 * For an adapter that cannot send an output's bytes at once. The low byte of a rising count goes
 * first, and that of a falling count last, so the count between the two is never the brightest.
 */
static int write_singly(struct chip *chip, uint8_t reg, const uint8_t *values, size_t size,
			struct error *error)
{
	size_t offset = (reg - REG_LED) % LED_SIZE;
	unsigned from = count_of(chip->shadow + reg - offset), to = count_of(values - offset);
	unsigned low = MIN(from, to), high = MAX(from, to);
	/* A count of 0 between the two would equal ON, so the output goes off instead. */
	bool goes_off = low > 0 && low < 0x100 && high < COUNTS && high % 0x100 == 0;
	int r = goes_off ? write_byte(chip, reg - offset + OFF_HIGH, FULL, error) : 0;

	for (size_t n = 0; r == 0 && n < size; n++) {
		size_t i = to < from && !goes_off ? size - 1 - n : n;

		r = write_byte(chip, reg + i, values[i], error);
	}
	return r;
}

/* `values` lies within an array of whole outputs. A long run is split only between outputs. */
static int write_leds(struct chip *chip, uint8_t reg, const uint8_t *values, size_t size,
		      struct error *error)
{
	size_t offset = (reg - REG_LED) % LED_SIZE, n_leds = howmany(offset + size, LED_SIZE);
	size_t half = n_leds / 2 * LED_SIZE - offset;
	int r = io_i2c_write_whole(chip->io, reg, values, size, error);

	if (r != -EOPNOTSUPP)
		return r;
	if (n_leds == 1)
		return write_singly(chip, reg, values, size, error);
	r = write_leds(chip, reg, values, half, error);
	return r < 0 ? r : write_leds(chip, reg + half, values + half, size - half, error);
}

/* For outputs that are all to be equal: one write to the registers that stand for all outputs. */
static int write_same(struct chip *chip, const uint8_t *leds, struct error *error)
{
	unsigned first = LED_SIZE, end = 0;
	int r;

	for (unsigned i = 0; i < ALL_SIZE; i++)
		if (chip->shadow[REG_LED + i] != leds[i]) {
			first = MIN(first, i % LED_SIZE);
			end = MAX(end, i % LED_SIZE + 1);
		}
	if (end == 0)
		return 0;
	r = io_i2c_write_whole(chip->io, REG_ALL_LEDS + first, leds + first, end - first, error);
	if (r == 0)
		memcpy(chip->shadow + REG_LED, leds, ALL_SIZE);
	return r;
}

static int send(struct chip *chip, const uint16_t *values, bool all, struct error *error)
{
	uint8_t leds[ALL_SIZE] = { 0 }, *led = leds;
	bool same = true;
	int r;

	/* The two counts may never be equal, so 0 and COUNTS take the full bits. */
	for (unsigned i = 0; i < N_LEDS; i++, led += LED_SIZE) {
		led[ON_HIGH] = values[i] == COUNTS ? FULL : 0;
		led[OFF_LOW] = values[i] & 0xff;
		led[OFF_HIGH] = values[i] == 0 ? FULL : values[i] % COUNTS >> 8;
		same &= values[i] == values[0];
	}
	r = same && !all ? write_same(chip, leds, error) : -EOPNOTSUPP;
	if (r != -EOPNOTSUPP)
		return r;
	return (all ? shadow_write : shadow_update)(chip, REG_LED, leds, sizeof(leds), error);
}

static int blank(struct chip *chip, struct error *error)
{
	int r = write_byte(chip, REG_ALL_LEDS + OFF_HIGH, FULL, error);

	memset(chip->shadow + REG_LED, UNKNOWN, ALL_SIZE);
	pwm_note_dark(chip, r);
	return r;
}

/* Learns the picture of a running chip. Pulses that do not begin at count 0 are not ledd's. */
static int read_picture(struct chip *chip, struct error *error)
{
	struct pwm_state *state = chip->state;
	uint8_t *led = chip->shadow + REG_LED;
	int r = io_i2c_read(chip->io, REG_LED, led, ALL_SIZE, error);

	for (unsigned i = 0; r == 0 && i < N_LEDS; i++, led += LED_SIZE) {
		if (led[ON_LOW] || led[ON_HIGH] & ~FULL)
			return blank(chip, error);
		state->sent[i] = count_of(led);
	}
	state->synced = r == 0;
	return r == -EOPNOTSUPP ? blank(chip, error) : r;
}

static int go_to_sleep(struct chip *chip, struct error *error)
{
	int r = blank(chip, error);

	chip->shared_control = 0;
	return r < 0 ? r : write_byte(chip, REG_MODE1, MODE1_RUN | MODE1_SLEEP, error);
}

/* Only a sleeping chip takes a prescale, so a chip that runs at the right one is left awake. */
static int write_prescale(struct chip *chip, struct error *error)
{
	const struct pca9685_settings *settings = chip->spec->settings;
	uint8_t mode1, prescale;
	int r = io_i2c_read(chip->io, REG_MODE1, &mode1, 1, error);

	if (r == 0)
		r = io_i2c_read(chip->io, REG_PRESCALE, &prescale, 1, error);
	if (r == 0 && !(mode1 & (MODE1_SLEEP | MODE1_RESTART)) && prescale == settings->prescale)
		return 0;
	/* A chip that cannot be read is awake as ledd left it, or asleep after a brown-out. */
	if (r == -EOPNOTSUPP && chip->shared_control == (AWAKE | settings->prescale))
		r = 0;
	else if (r == 0 || r == -EOPNOTSUPP)
		r = go_to_sleep(chip, error);
	return r < 0 ? r : write_byte(chip, REG_PRESCALE, settings->prescale, error);
}

/* MODE2 comes first here and in shut_down(), since it decides which level of a pin is dark. */
static int setup(struct chip *chip, struct error *error)
{
	const struct pca9685_settings *settings = chip->spec->settings;
	const struct pwm_state *state = chip->state;
	int r = write_byte(chip, REG_MODE2, settings->mode2, error);

	if (r == 0)
		r = write_prescale(chip, error);
	if (r == 0)
		r = write_byte(chip, REG_MODE1, MODE1_RUN, error);
	if (r == 0 && !state->synced)
		r = read_picture(chip, error);
	if (r < 0)
		return r;
	chip->shared_control = AWAKE | settings->prescale;
	io_delay(chip->io, WAKE_TIME);
	return pwm_load(chip, error);
}

static int shut_down(struct chip *chip, struct error *error)
{
	const struct pca9685_settings *settings = chip->spec->settings;
	int r = write_byte(chip, REG_MODE2, settings->mode2, error);

	return r < 0 ? r : go_to_sleep(chip, error);
}

static const struct pwm_table table = { .max = COUNTS, .send = send };

const struct driver pca9685_driver = {
	DRIVER_VARIANTS(variants),
	PWM_DRIVER(table),
	.settings = settings_table,
	.settings_size = sizeof(struct pca9685_settings),
	.first_address = 0x40,
	.last_address = 0x7f,
	.configure = configure,
	.n_registers = REG_LED + ALL_SIZE,
	.write_overhead = I2C_WRITE_OVERHEAD,
	.write = write_leds,
	.setup = setup,
	.shutdown = shut_down,
	.reset = shut_down,
};
