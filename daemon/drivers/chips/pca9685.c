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
			     "a pca9685 also answers there from power-up until ledd has set it up");
	spec_number_outputs(spec, 0, N_LEDS);
	return pwm_configure(spec, NULL, error);
}

/* For an adapter that takes only single bytes. The output is off while its bytes disagree. */
static int write_singly(struct chip *chip, uint8_t reg, const uint8_t *led, struct error *error)
{
	int r = 0;

	if (memcmp(chip->shadow + reg, led, LED_SIZE) != 0)
		r = io_i2c_write(chip->io, reg + OFF_HIGH, &(uint8_t){ FULL }, 1, error);
	for (unsigned i = 0; r == 0 && i < LED_SIZE; i++)
		r = io_i2c_write(chip->io, reg + i, led + i, 1, error);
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
		return write_singly(chip, reg - offset, values - offset, error);
	r = write_leds(chip, reg, values, half, error);
	return r < 0 ? r : write_leds(chip, reg + half, values + half, size - half, error);
}

/* Gives every output the registers `led`, through those that stand for all outputs. */
static int write_same(struct chip *chip, const uint8_t *led, struct error *error)
{
	uint8_t *all = memcpy(chip->shadow + REG_ALL_LEDS, led, LED_SIZE);

	for (unsigned i = 0; i < N_LEDS * LED_SIZE; i++) {
		if (chip->shadow[REG_LED + i] != led[i % LED_SIZE])
			all[i % LED_SIZE] = ~led[i % LED_SIZE];
		chip->shadow[REG_LED + i] = led[i % LED_SIZE];
	}
	return shadow_update(chip, REG_ALL_LEDS, led, LED_SIZE, error);
}

static int send(struct chip *chip, const uint16_t *values, bool all, struct error *error)
{
	uint8_t leds[N_LEDS * LED_SIZE] = { 0 }, *led = leds;
	bool same = true;

	/* The two counts may never be equal, so 0 and COUNTS take the full bits. */
	for (unsigned i = 0; i < N_LEDS; i++, led += LED_SIZE) {
		led[ON_HIGH] = values[i] == COUNTS ? FULL : 0;
		led[OFF_LOW] = values[i] & 0xff;
		led[OFF_HIGH] = values[i] == 0 ? FULL : values[i] % COUNTS >> 8;
		same &= values[i] == values[0];
	}
	if (same && !all)
		return write_same(chip, leds, error);
	return (all ? shadow_write : shadow_update)(chip, REG_LED, leds, sizeof(leds), error);
}

static int blank(struct chip *chip, struct error *error)
{
	memset(chip->shadow, UNKNOWN, REG_PRESCALE);
	return io_i2c_write(chip->io, REG_ALL_LEDS + OFF_HIGH, &(uint8_t){ FULL }, 1, error);
}

/* Comes first in every sequence, since it decides which level of a pin is dark. */
static int write_mode2(struct chip *chip, struct error *error)
{
	const struct pca9685_settings *settings = chip->spec->settings;

	return io_i2c_write(chip->io, REG_MODE2, &settings->mode2, 1, error);
}

static int go_to_sleep(struct chip *chip, struct error *error)
{
	int r = blank(chip, error);

	chip->shared_control = 0;
	return r < 0 ? r
		     : io_i2c_write(chip->io, REG_MODE1, &(uint8_t){ MODE1_RUN | MODE1_SLEEP }, 1,
				    error);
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
	/* A chip that cannot be read is either awake as ledd left it, or asleep from a brown-out.
	 */
	if (r == -EOPNOTSUPP && chip->shared_control == (AWAKE | settings->prescale))
		r = 0;
	else if (r == 0 || r == -EOPNOTSUPP)
		r = go_to_sleep(chip, error);
	return r < 0 ? r : io_i2c_write(chip->io, REG_PRESCALE, &settings->prescale, 1, error);
}

static int setup(struct chip *chip, struct error *error)
{
	const struct pca9685_settings *settings = chip->spec->settings;
	int r = write_mode2(chip, error);

	if (r == 0)
		r = write_prescale(chip, error);
	if (r == 0)
		r = io_i2c_write(chip->io, REG_MODE1, &(uint8_t){ MODE1_RUN }, 1, error);
	if (r < 0)
		return r;
	chip->shared_control = AWAKE | settings->prescale;
	io_delay(chip->io, WAKE_TIME);
	return pwm_load(chip, error);
}

static int shut_down(struct chip *chip, struct error *error)
{
	int r = write_mode2(chip, error);

	return r < 0 ? r : go_to_sleep(chip, error);
}

static const struct pwm_table table = { .max = COUNTS, .send = send, .blank = blank };

const struct driver pca9685_driver = {
	DRIVER_VARIANTS(variants),
	PWM_DRIVER(table),
	.settings = settings_table,
	.settings_size = sizeof(struct pca9685_settings),
	.first_address = 0x40,
	.last_address = 0x7f,
	.configure = configure,
	.n_registers = REG_PRESCALE,
	.write_overhead = I2C_WRITE_OVERHEAD,
	.write = write_leds,
	.setup = setup,
	.shutdown = shut_down,
	.reset = shut_down,
};
