/* SPDX-License-Identifier: MIT */
/*
 * HX5042 and its twin: chained current sinks with 16-bit PWM and one gain. A frame is latched at
 * once, but not together with the gain. So the gain serves only max-current, and most of this file
 * is about the order in which gain and frame are written.
 */
#include "drivers/chips/hx5042.h"

#include <string.h>

#define CONFIG_SEPARATE_LATCH 0x8000
#define CONFIG_RESERVED 0x700f
#define CONFIG_GAIN_SHIFT 4
#define POWER_UP_CODE 43U /* a gain of 1 */
/* In chip->shared_control, beside a configuration that may be 0. */
#define KNOWN 1

static const struct hx5042_variant variants[] = {
	{ "hx5042", true },
	{ "mbi5042", false },
};

static void quantise(struct chip *chip, const struct output *frame, float dimming)
{
	float rate = step_rate(dimming * GREY_MAX), step = (float)chip->spec->power.least_level;
	uint16_t *greys = chip->state;

	for (unsigned i = 0; i < chip->spec->n_outputs; i++) {
		greys[i] = output_to_steps(&frame[i], rate, GREY_MAX);
		chip->levels[i] = (float)greys[i] * step;
	}
}

static uint16_t make_config(const struct hx5042_settings *settings, unsigned code)
{
	return code << CONFIG_GAIN_SHIFT | (settings->separate_latch ? CONFIG_SEPARATE_LATCH : 0);
}

static unsigned code_of(uint16_t config)
{
	return (config >> CONFIG_GAIN_SHIFT) % GAIN_CODES;
}

static int write_gain(struct chip *chip, unsigned chain, unsigned code, struct error *error)
{
	uint16_t config = make_config(chip->spec->settings, code);
	int r = hx5042_write_config(chip->io, chain, config, error);

	chip->shared_control = r < 0 ? 0 : config | KNOWN;
	return r;
}

static int send_frame(struct chip *chip, struct error *error)
{
	const struct hx5042_settings *settings = chip->spec->settings;
	enum hx5042_latch latch = settings->separate_latch ? LATCH_SEPARATE : LATCH_WITH_DATA;
	uint16_t *greys = chip->state;
	unsigned count = chip->spec->n_outputs;

	/* Where no configuration goes first, the chips may have forgotten how they are loaded. */
	if (settings->separate_latch && settings->gain_code >= POWER_UP_CODE &&
	    chip->spec->power.limit > 0)
		latch = LATCH_EITHER_WAY;
	memcpy(greys + count, greys, count * sizeof(*greys));
	return hx5042_send_frame(chip->io, settings->chain, greys, latch, error);
}

/* A brown-out brings back the power-up gain, so a lower one goes before every frame. */
static int show(struct chip *chip, struct error *error)
{
	const struct hx5042_settings *settings = chip->spec->settings;
	const uint16_t *greys = chip->state;
	unsigned count = chip->spec->n_outputs;
	int r = 0;

	if (memcmp(greys, greys + count, count * sizeof(*greys)) == 0)
		return 0;
	if (settings->gain_code < POWER_UP_CODE)
		r = write_gain(chip, settings->chain, settings->gain_code, error);
	return r < 0 ? r : send_frame(chip, error);
}

/* New grey values apply at the end of a PWM cycle. A quarter more allows for a rounded period. */
static void wait_for_cycle(struct chip *chip)
{
	const struct hx5042_settings *settings = chip->spec->settings;

	io_delay(chip->io, (uint64_t)(1.25e9 * GCLK_CYCLE / settings->frequency));
}

static bool is_dark(const struct chip *chip)
{
	const uint16_t *greys = chip->state;

	for (unsigned i = 0; i < chip->spec->n_outputs; i++)
		if (greys[i] > 0)
			return false;
	return true;
}

/*
 * The gain at which the picture is loaded. It makes no old picture brighter, be that an earlier
 * device's or the junk after a brown-out. Of a chip whose gain is not known, that cannot be had
 * without a dip at every start; there, it only keeps any picture within the limits.
 */
static unsigned choose_first_gain(const struct chip *chip)
{
	const struct chip_spec *spec = chip->spec;
	const struct hx5042_variant *variant = spec->variant;
	const struct hx5042_settings *settings = spec->settings;
	unsigned code = settings->gain_code;

	if (!variant->verified || chip->shared_control == (make_config(settings, code) | KNOWN))
		return code;
	if (chip->shared_control)
		return MIN(MIN(code, POWER_UP_CODE), code_of(chip->shared_control));
	if (is_dark(chip))
		return 0;
	if (spec->power.limit > 0)
		return MIN(code, hx5042_gain_code(spec->power.limit / spec->n_outputs));
	return code;
}

/*
 * The first frame's global latch puts the channel pointer right if an earlier frame was cut off;
 * on a healthy chain both are the same picture. GCLK starts after them, so that the undefined data
 * of a chip just powered is not what shows.
 */
static int load(struct chip *chip, struct error *error)
{
	const struct hx5042_settings *settings = chip->spec->settings;
	unsigned code = settings->gain_code, first = choose_first_gain(chip);
	/* The chip has this gain already, or has fallen back to the lower one of power-up. */
	bool gain_last = code > POWER_UP_CODE && chip->spec->power.limit > 0 &&
			 chip->shared_control == (make_config(settings, code) | KNOWN);
	int r = gain_last ? 0 : write_gain(chip, settings->chain, first, error);

	for (unsigned i = 0; r == 0 && i < 2; i++)
		r = send_frame(chip, error);
	if (r == 0)
		r = io_set_clock(chip->io, settings->frequency, error);
	if (r < 0 || (first == code && !gain_last))
		return r;
	wait_for_cycle(chip);
	return write_gain(chip, settings->chain, code, error);
}

/* For a chain that fails its check, and so gets no more frames. */
static void blank(struct chip *chip, unsigned chain)
{
	static const uint16_t zeros[MAX_MEASURED * CHANNELS];
	const struct hx5042_variant *variant = chip->spec->variant;
	const struct hx5042_settings *settings = chip->spec->settings;
	struct error ignored;

	write_gain(chip, chain, variant->verified ? 0 : POWER_UP_CODE, &ignored);
	for (unsigned i = 0; i < 2; i++)
		hx5042_send_frame(chip->io, chain, zeros,
				  settings->separate_latch ? LATCH_SEPARATE : LATCH_WITH_DATA,
				  &ignored);
}

/* Where nothing comes through, it may be only the SDO wire that is broken. */
static int check_length(struct chip *chip, struct error *error)
{
	const struct hx5042_settings *settings = chip->spec->settings;
	int bits = hx5042_measure(chip->io, error), chips = bits / CHANNELS;

	if (bits < 0)
		blank(chip, settings->chain);
	if (bits < 0 || bits == (int)chip->spec->n_outputs)
		return MIN(bits, 0);
	error_format(error, NULL, "%d chip%s answered on sdo-gpio, but chain is %u", chips,
		     chips == 1 ? "" : "s", settings->chain);
	if (bits == 0) {
		error_append(error, "; check the power, and the wiring from SDI to the last SDO");
		return -ENOMSG;
	}
	if (bits % CHANNELS)
		error_append(error, "; the shift register has %d bits, not 16 for each chip", bits);
	blank(chip, howmany(bits, CHANNELS));
	return -ENXIO;
}

/* A real chip may set the reserved bits. */
static int read_configs(struct chip *chip, uint16_t *ret, struct error *error)
{
	const struct hx5042_settings *settings = chip->spec->settings;
	int r = hx5042_read_configs(chip->io, settings->chain, ret, error);

	for (unsigned n = 0; n < settings->chain; n++)
		ret[n] &= ~CONFIG_RESERVED;
	return r;
}

/* The lowest in the chain. */
static int learn_gain(struct chip *chip, struct error *error)
{
	const struct hx5042_settings *settings = chip->spec->settings;
	uint16_t configs[MAX_CHAIN], lowest;
	int r = read_configs(chip, configs, error);

	if (r < 0)
		return r;
	lowest = configs[0];
	for (unsigned n = 1; n < settings->chain; n++)
		if (code_of(configs[n]) < code_of(lowest))
			lowest = configs[n];
	chip->shared_control = lowest | KNOWN;
	return 0;
}

static int check_config(struct chip *chip, struct error *error)
{
	const struct hx5042_settings *settings = chip->spec->settings;
	uint16_t configs[MAX_CHAIN], wanted = make_config(settings, settings->gain_code), wrong = 0;
	unsigned right = 0;
	int r = read_configs(chip, configs, error);

	if (r < 0)
		return r;
	for (unsigned n = 0; n < settings->chain; n++) {
		if (configs[n] == wanted)
			right++;
		else
			wrong = configs[n];
	}
	if (right == settings->chain)
		return 0;
	blank(chip, settings->chain);
	return error_set(
		error, -EIO,
		"%u of %u chips answered with the configuration %04Xh, and one with %04Xh; "
		"check le-gpio and the level shifting",
		right, settings->chain, wanted, wrong);
}

static int setup(struct chip *chip, struct error *error)
{
	int r, answered;

	if (chip->spec->wiring.n_pins <= PIN_SDO)
		return load(chip, error);
	answered = check_length(chip, error);
	if (answered == 0 && !chip->shared_control)
		answered = learn_gain(chip, error);
	if (answered < 0 && answered != -ENOMSG)
		return answered;
	r = load(chip, error);
	if (r < 0)
		return r;
	return answered < 0 ? answered : check_config(chip, error);
}

/* An output may stay on if GCLK stops before the zeros have applied. */
static int shut_down(struct chip *chip, struct error *error)
{
	int r, stopped;

	memset(chip->state, 0, chip->spec->n_outputs * sizeof(uint16_t));
	r = setup(chip, error);
	if ((r < 0 && r != -ENOMSG) || !chip->spec->wiring.pwm)
		return r;
	wait_for_cycle(chip);
	stopped = io_set_clock(chip->io, 0, error);
	return stopped < 0 ? stopped : r;
}

const struct driver hx5042_driver = {
	DRIVER_VARIANTS(variants),
	.settings = hx5042_settings_table,
	.settings_size = sizeof(struct hx5042_settings),
	.no_standby = true,
	.has_current_keys = true,
	.configure = hx5042_configure,
	/* The grey values to show, and then those last sent. */
	.state_size_per_output = 2 * sizeof(uint16_t),
	.quantise = quantise,
	.setup = setup,
	.show = show,
	.refresh_is_setup = true,
	.shutdown = shut_down,
	.reset = shut_down,
};
