/* SPDX-License-Identifier: MIT */
/*
 * APA102 and SK9822: data and clock. A pixel's word is a header with a 5-bit field, which dims all
 * its colours, and then their codes. On the SK9822 the field sets the current; the APA102 chops its
 * light slowly instead. The SK9822 shows a frame all at once, and the APA102 word by word.
 */
#include <math.h>
#include <string.h>

#include "drivers/core/pixels.h"

#define COLORS 3
#define HEADER 0xe0
#define FIELD_MAX 31U
#define WORD_SIZE 4
#define START_SIZE 4
#define LATCH_SIZE 4
#define PIXELS_PER_END_BYTE 16 /* each delays the data by half a clock */
#define MIN_HERTZ 1e4
#define MAX_HERTZ 32e6

static const struct pixel_part part = { "bgr", COLORS, 4e6 };

static const struct apa102_variant {
	char name[CHIP_NAME_SIZE];
	bool scales_current;
} variants[] = {
	{ "apa102" },
	{ "sk9822", true },
};

struct apa102_word {
	uint8_t header, codes[COLORS];
};

struct apa102_state {
	struct pixel_chain chain;
	/* The picture, and then the frame that was last sent, with its start and end. */
	struct apa102_word words[];
};

static unsigned count_pixels(const struct chip *chip)
{
	return chip->spec->n_outputs / COLORS;
}

static struct apa102_word *sent_words(const struct chip *chip)
{
	struct apa102_state *state = chip->state;

	return state->words + count_pixels(chip) + START_SIZE / WORD_SIZE;
}

/* Under max-current, an SK9822 has the highest field that is within it. */
static unsigned top_field(const struct chip_spec *spec)
{
	const struct apa102_variant *variant = spec->variant;

	return variant->scales_current ? (unsigned)nearest(spec->power.full_level * FIELD_MAX)
				       : FIELD_MAX;
}

/* The most that max-current allows of a field times a code. */
static unsigned full_steps(const struct chip_spec *spec)
{
	return (unsigned)nearest(spec->power.full_level * FIELD_MAX * CODE_MAX);
}

/* Without deep dimming, where the field never changes. */
static uint32_t output_step(const struct chip_spec *spec, unsigned index,
			    const struct output *output)
{
	unsigned field = top_field(spec), full = full_steps(spec);

	return output_to_steps(output, step_rate((float)full) / (float)field, full / field);
}

static int configure(struct chip_spec *spec, struct error *error)
{
	const struct apa102_variant *variant = spec->variant;
	const struct pixel_settings *settings = spec->settings;
	int r = pixels_configure(spec, &part, variant->scales_current ? FIELD_MAX : CODE_MAX,
				 error);

	if (r < 0)
		return r;
	if (settings->invert)
		return error_set_key(error, "invert",
				     "invert: ledd cannot invert the data and the clock of the %s; "
				     "use a level shifter that does not invert",
				     spec->name);
	if (settings->frequency < MIN_HERTZ || settings->frequency > MAX_HERTZ)
		return error_set_key(error, "clock-frequency",
				     "clock-frequency: use 10kHz to 32MHz, not %s",
				     format_frequency(settings->frequency).text);
	if (variant->scales_current)
		spec->power.peak_current *= spec->power.full_level;
	else if (!args_get(spec->args, "deep-dimming"))
		spec->deep_dimming = false;
	if (!spec->deep_dimming)
		spec->output_step = output_step;
	return pixels_set_power_limit(
		spec, (spec->deep_dimming ? 1.0 : top_field(spec)) / (FIELD_MAX * CODE_MAX), error);
}

/*
 * The least code that is no darker than this output was at the top of the field below, where the
 * brightest of its pixel had the top code. Without it, rounding could make a rising fade step back.
 */
static unsigned floor_code(uint32_t level, uint32_t brightest, unsigned field)
{
	unsigned before = (unsigned)lroundf((float)level / (float)brightest * CODE_MAX);

	return howmany(before * (field - 1), field);
}

static void quantise(struct chip *chip, const struct output *frame, float dimming)
{
	const struct chip_spec *spec = chip->spec;
	const struct pixel_settings *settings = spec->settings;
	unsigned top = top_field(spec), full = full_steps(spec);
	float rate = step_rate(dimming * (float)full), *levels = chip->levels;
	struct apa102_state *state = chip->state;

	for (unsigned n = 0; n < count_pixels(chip); n++, frame += COLORS, levels += COLORS) {
		uint32_t brightest = MAX(frame[0].level, MAX(frame[1].level, frame[2].level));
		unsigned field = spec->deep_dimming
					 ? howmany(level_to_steps(brightest, rate, full), CODE_MAX)
					 : top;

		field = MAX(field, 1);
		state->words[n].header = HEADER | (brightest > 0 ? field : 0);
		for (unsigned i = 0; i < COLORS; i++) {
			unsigned max = MIN(full / field, CODE_MAX);
			unsigned code = output_to_steps(&frame[i], rate / (float)field, max);

			if (spec->deep_dimming && field > 1)
				code = MAX(code,
					   MIN(floor_code(frame[i].level, brightest, field), max));
			state->words[n].codes[settings->places[i]] = code;
			levels[i] = (float)(code * field) * (1.F / (FIELD_MAX * CODE_MAX));
		}
	}
}

static size_t end_size(const struct chip *chip)
{
	return LATCH_SIZE + howmany(count_pixels(chip), PIXELS_PER_END_BYTE);
}

static int send_frame(struct chip *chip, struct error *error)
{
	return io_spi_write(chip->io, (uint8_t *)sent_words(chip) - START_SIZE,
			    START_SIZE + count_pixels(chip) * WORD_SIZE + end_size(chip), error);
}

static int send_dark(struct chip *chip, struct error *error)
{
	for (unsigned n = 0; n < count_pixels(chip); n++)
		sent_words(chip)[n] = (struct apa102_word){ HEADER };
	return send_frame(chip, error);
}

static int send_picture(struct chip *chip, struct error *error)
{
	const struct apa102_state *state = chip->state;

	memcpy(sent_words(chip), state->words, count_pixels(chip) * sizeof(*state->words));
	return send_frame(chip, error);
}

static int word_light(const struct apa102_word *word)
{
	return (int)(word->header & FIELD_MAX) * (word->codes[0] + word->codes[1] + word->codes[2]);
}

/*
 * Whether the power limit holds while the new picture takes the place of the old, word by word. An
 * APA102 shows each of those mixtures, and an SK9822 shows one if the transfer is cut off.
 */
static bool sweep_fits(const struct chip *chip)
{
	const struct apa102_state *state = chip->state;
	const struct apa102_word *sent = sent_words(chip);
	int old = 0, change = 0, rise = 0;

	if (chip->spec->power.limit == 0)
		return true;
	for (unsigned n = 0; n < count_pixels(chip); n++) {
		old += word_light(&sent[n]);
		change += word_light(&state->words[n]) - word_light(&sent[n]);
		rise = MAX(rise, change);
	}
	return old + rise <= chip->spec->power.limit * FIELD_MAX * CODE_MAX;
}

static int show(struct chip *chip, struct error *error)
{
	const struct apa102_state *state = chip->state;
	struct apa102_word *sent = sent_words(chip);
	int r = 0;

	if (memcmp(sent, state->words, count_pixels(chip) * sizeof(*sent)) == 0)
		return 0;
	if (!sweep_fits(chip)) {
		for (unsigned n = 0; n < count_pixels(chip); n++)
			if (word_light(&state->words[n]) < word_light(&sent[n]))
				sent[n] = state->words[n];
		r = send_frame(chip, error);
	}
	return r < 0 ? r : send_picture(chip, error);
}

/*
 * After a frame that was cut off, the start of the next would only complete a word, and its pixels
 * would land too far on. So zeros go first. Under a power limit, a chain that may hold anything
 * has no safe way to the new picture except through dark.
 */
static int setup(struct chip *chip, struct error *error)
{
	const struct pixel_chain *chain = chip->state;
	bool again = chain->started || chip->inherited;
	int r = pixels_start(chip, send_dark, error);

	if (r == 0 && again)
		r = io_spi_write(chip->io, (uint8_t *)(sent_words(chip) + count_pixels(chip)),
				 end_size(chip), error);
	if (r == 0 && again && chip->spec->power.limit > 0)
		r = send_dark(chip, error);
	return r < 0 ? r : send_picture(chip, error);
}

static int shut_down(struct chip *chip, struct error *error)
{
	return pixels_stop(chip, send_dark, error);
}

const struct driver apa102_driver = {
	DRIVER_VARIANTS(variants),
	PIXEL_SETTINGS,
	.no_standby = true,
	.configure = configure,
	.state_size = sizeof(struct apa102_state) + START_SIZE + LATCH_SIZE,
	/* Two words a pixel, and a byte that is more than its share of the end. */
	.state_size_per_output = (2 * WORD_SIZE + 1) / COLORS,
	.quantise = quantise,
	.setup = setup,
	.show = show,
	.refresh = send_picture,
	.shutdown = shut_down,
	.reset = shut_down,
};
