/* SPDX-License-Identifier: MIT */
/*
 * Chains of pixels on SPI. The WS2812 family sees only the lengths of the pulses on MOSI, and the
 * APA102 family takes a bit at each clock. The enable line is their power.
 */
#include <math.h>
#include <string.h>

#include "sim/model.h"

/* Of the WS2812 family, in nanoseconds. Between a pause and a reset, parts differ. */
#define LONGEST_ZERO 400
#define SHORTEST_ONE 650
#define THRESHOLD 525
#define SHORTEST_PERIOD 1063
#define LONGEST_PAUSE 5000
#define SHORTEST_RESET 350000

#define WORD_BITS 32
#define HEADER 0xe0
#define FIELD_MAX 31

static const struct pixel_model_variant {
	char name[MODEL_NAME_SIZE];
	bool latches;	     /* it shows a word only at the next start frame */
	bool scales_current; /* with the header's field, where the others chop the light */
} ws2812_variants[] = { { "ws2812" }, { "sk6812" } },
  apa102_variants[] = { { "apa102" }, { "sk9822", true, true } };

/* One for each output, in the order of the wire. */
struct color_model {
	uint8_t code, field, next_code, next_field;
};

struct chain_model {
	/* The APA102 family's, since a frame may come in parts. */
	uint32_t word;
	unsigned n_bits, n_zeros, n_words;
	unsigned clocks_owed; /* before the last word has reached its pixel */
	bool armed, unlatched;
	struct color_model colors[];
};

static struct drive drive(const struct sim_chip *chip, struct output_id output)
{
	const struct pixel_model_variant *variant = chip->variant;
	const struct chain_model *chain = chip->state;
	const char *order = chip->wiring->chain.order;
	size_t n_colors = strlen(order);
	const struct color_model *color;
	double field;

	if (!chip->enabled || output.column - 1U >= n_colors ||
	    output.row - 1U >= chip->n_outputs / n_colors)
		return (struct drive){ 0 };
	color = &chain->colors[(output.row - 1U) * n_colors +
			       (strchr(order, "rgbw"[output.column - 1]) - order)];
	field = (double)color->field / FIELD_MAX;
	if (variant->scales_current)
		return (struct drive){ field, color->code / 255.0 };
	return (struct drive){ 1, field * color->code / 255.0 };
}

static bool is_shut_down(const struct sim_chip *chip)
{
	const struct chain_model *chain = chip->state;

	for (unsigned i = 0; !chip->wiring->enable && i < chip->n_outputs; i++)
		if (chain->colors[i].code > 0 && chain->colors[i].field > 0)
			return false;
	return !chip->wiring->enable || !chip->enabled;
}

static bool has_power(struct sim_chip *chip)
{
	if (!chip->enabled)
		sim_chip_breach(chip, "data goes into a chain that has no power");
	return chip->enabled;
}

static void latch(struct sim_chip *chip, unsigned first, unsigned count)
{
	struct chain_model *chain = chip->state;

	for (unsigned i = first; i < MIN(first + count, chip->n_outputs); i++) {
		chain->colors[i].code = chain->colors[i].next_code;
		chain->colors[i].field = chain->colors[i].next_field;
	}
	chip->forgot = false;
}

/* One transfer to a WS2812 chain. Times are counted in clocks. */
struct waveform {
	struct sim_chip *chip;
	double clock_time;
	unsigned longest_zero, shortest_one, threshold, shortest_period, longest_pause;
	unsigned code, n_bits;
};

static void end_frame(struct waveform *wave)
{
	size_t pixel_bits = 8 * strlen(wave->chip->wiring->chain.order);

	/* A pixel ignores a word that is not complete. */
	latch(wave->chip, 0, wave->n_bits / pixel_bits * pixel_bits / 8);
	wave->n_bits = 0;
}

static void judge_pulse(const struct waveform *wave, unsigned high, unsigned low)
{
	double time = wave->clock_time;

	if (high > wave->longest_zero && high < wave->shortest_one)
		sim_chip_breach(wave->chip, "a high of %.0f ns is neither a 0 nor a 1",
				high * time);
	else if (high + low < wave->shortest_period)
		sim_chip_breach(wave->chip, "a bit takes %.0f ns, below the minimum of %d ns",
				(high + low) * time, SHORTEST_PERIOD);
	else if (low * time < SHORTEST_RESET)
		sim_chip_breach(wave->chip, "a low of %.0f ns is neither a pause nor a reset",
				low * time);
}

static inline void take_pulse(struct waveform *wave, unsigned high, unsigned low)
{
	struct chain_model *chain = wave->chip->state;

	wave->code = wave->code << 1 | (high > wave->threshold);
	if (++wave->n_bits % 8 == 0 && wave->n_bits / 8 <= wave->chip->n_outputs) {
		chain->colors[wave->n_bits / 8 - 1].next_code = wave->code;
		chain->colors[wave->n_bits / 8 - 1].next_field = FIELD_MAX;
	}
	if ((high > wave->longest_zero && high < wave->shortest_one) ||
	    high + low < wave->shortest_period || low > wave->longest_pause)
		judge_pulse(wave, high, low);
	if (low > wave->longest_pause)
		end_frame(wave);
}

/*
 * Outside a transfer nothing is known of MOSI, neither its level nor for how long. So a transfer
 * must begin and end with a reset of its own.
 */
static size_t receive_pulses(struct sim_chip *chip, const uint8_t *data, size_t size, double hertz)
{
	double time = 1e9 / hertz;
	struct waveform wave = {
		.chip = chip,
		.clock_time = time,
		.longest_zero = (unsigned)(LONGEST_ZERO / time),
		.shortest_one = (unsigned)ceil(SHORTEST_ONE / time),
		.threshold = (unsigned)(THRESHOLD / time),
		.shortest_period = (unsigned)ceil(SHORTEST_PERIOD / time),
		.longest_pause = (unsigned)(LONGEST_PAUSE / time),
	};
	unsigned high = 0, low = 0, shifter = chip->wiring->spi.inverted ? 0xff : 0;

	if (!has_power(chip))
		return size;
	for (size_t i = 0; i < size; i++)
		for (uint32_t bits = (data[i] ^ shifter) << 24, left = 8; left > 0;) {
			unsigned ones = __builtin_clz(~bits), zeros;

			if (ones > 0 && low > 0) {
				if (high > 0)
					take_pulse(&wave, high, low);
				else if (low * time < SHORTEST_RESET)
					sim_chip_breach(chip, "a transfer begins without a reset");
				high = low = 0;
			} else if (ones > 0 && high == 0) {
				sim_chip_breach(chip, "a transfer begins without a reset");
			}
			bits <<= ones;
			zeros = bits ? (unsigned)__builtin_clz(bits) : left - ones;
			bits <<= zeros;
			high += ones;
			low += zeros;
			left -= ones + zeros;
		}
	if (high > 0)
		take_pulse(&wave, high, low);
	if (wave.n_bits > 0 && !chip->cut_off)
		sim_chip_breach(chip, "a transfer ends without a reset, so its frame is split");
	end_frame(&wave);
	return size;
}

/* Returns whether the light has changed. */
static bool take_word(struct sim_chip *chip)
{
	const struct pixel_model_variant *variant = chip->variant;
	struct chain_model *chain = chip->state;
	unsigned first = 3 * chain->n_words++;
	uint8_t header = chain->word >> 24;

	if ((header & HEADER) != HEADER)
		sim_chip_breach(chip, "a pixel's word begins with %02Xh", header);
	if (first >= chip->n_outputs) {
		if (chain->word & 0xffffff)
			sim_chip_breach(chip, "a word lights a pixel after the end of the chain");
		return false;
	}
	for (unsigned i = 0; i < 3; i++) {
		chain->colors[first + i].next_code = chain->word >> (16 - 8 * i);
		chain->colors[first + i].next_field = header & FIELD_MAX;
	}
	chain->clocks_owed = chain->n_words / 2;
	chain->unlatched = variant->latches;
	if (!variant->latches)
		latch(chip, first, 3);
	return !variant->latches;
}

/* Returns whether the light has changed. */
static bool take_bit(struct sim_chip *chip, bool bit)
{
	struct chain_model *chain = chip->state;

	chain->clocks_owed -= chain->clocks_owed > 0;
	if (chain->n_bits > 0 || (bit && chain->armed)) {
		if (chain->n_bits == 0 && chain->n_words == 0 && chain->clocks_owed > 0)
			sim_chip_breach(chip, "too few clocks followed the frame before");
		chain->word = chain->word << 1 | bit;
		chain->n_zeros = 0;
		chain->n_bits = (chain->n_bits + 1) % WORD_BITS;
		return chain->n_bits == 0 && take_word(chip);
	}
	chain->n_zeros = bit ? 0 : MIN(chain->n_zeros + 1, WORD_BITS);
	if (chain->n_zeros < WORD_BITS)
		return false;
	chain->armed = true;
	chain->n_words = 0;
	/* Each pixel delays the data by half a clock, so the last one is the last to show. */
	if (!chain->unlatched || chain->clocks_owed > 0)
		return false;
	chain->unlatched = false;
	latch(chip, 0, chip->n_outputs);
	return true;
}

static size_t receive_words(struct sim_chip *chip, const uint8_t *data, size_t size, double hertz)
{
	bool changed = false;
	size_t done = 0;

	if (!has_power(chip))
		return size;
	for (; done < size && !changed; done++)
		for (unsigned mask = 0x80; mask; mask >>= 1)
			changed |= take_bit(chip, data[done] & mask);
	return done;
}

const struct model ws2812_model = {
	MODEL_VARIANTS(ws2812_variants),
	.size = sizeof(struct chain_model),
	.size_per_output = sizeof(struct color_model),
	.drive = drive,
	.is_shut_down = is_shut_down,
	.receive = receive_pulses,
};

const struct model apa102_model = {
	MODEL_VARIANTS(apa102_variants),
	.size = sizeof(struct chain_model),
	.size_per_output = sizeof(struct color_model),
	.drive = drive,
	.is_shut_down = is_shut_down,
	.receive = receive_words,
};
