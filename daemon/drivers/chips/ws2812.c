/* SPDX-License-Identifier: MIT */
/*
 * WS2812 and SK6812: one wire, on which a short pulse is 0, a long one 1, and a long low shows the
 * frame. MOSI draws the pulses. A pause could end the frame, so it is always one transfer.
 */
#include <string.h>

#include "base/warning.h"
#include "drivers/core/pixels.h"

#define RESET_USEC 400
#define MAX_HERTZ 7500000
/* An Allwinner controller makes 4 MHz of any fast clock below this. */
#define LEAST_SAFE_HERTZ 6000000
/* Zeros before the pixels discard whatever the idle line looked like, and zeros after show them. */
#define RESET_SIZE(hertz) ((size_t)howmany((hertz) * (uint64_t)RESET_USEC, 8 * SEC))

static const struct ws2812_variant {
	char name[CHIP_NAME_SIZE];
	struct pixel_part part;
} variants[] = {
	{ "ws2812", { "grb", PIXEL_COLORS, 6.4e6 } },
	{ "sk6812", { "grbw", PIXEL_COLORS, 6.4e6 } },
};

/* Four bits on the wire: a byte for each at the fast clock, and half a byte at the slow one. */
#define FAST(n, bit) ((n) >> (bit)&1 ? 0xf8 : 0xc0)
#define SLOW(n, bit) (0x88 | ((n) >> (bit)&2) << 5 | ((n) >> (bit)&1) << 2)
#define FAST_ROW(n) \
	{ \
		FAST(n, 3), FAST(n, 2), FAST(n, 1), FAST(n, 0) \
	}
#define SLOW_ROW(n) \
	{ \
		SLOW(n, 2), SLOW(n, 0) \
	}
#define FOUR(row, n) row(n), row((n) + 1), row((n) + 2), row((n) + 3)
#define SIXTEEN(row) FOUR(row, 0), FOUR(row, 4), FOUR(row, 8), FOUR(row, 12)

static const uint8_t fast_pulses[16][4] = { SIXTEEN(FAST_ROW) };
static const uint8_t slow_pulses[16][2] = { SIXTEEN(SLOW_ROW) };

#define MAX_CODE_SIZE (2 * sizeof(fast_pulses[0]))

struct ws2812_state {
	struct pixel_chain chain;
	/* A code for each output in the order of the wire, those last sent, and then the frame. */
	uint8_t codes[];
};

static bool is_fast(uint32_t hertz)
{
	return hertz >= 5000000 && hertz <= MAX_HERTZ;
}

static bool is_slow(uint32_t hertz)
{
	return hertz >= 2640000 && hertz <= 3070000;
}

/* The code that max-current allows. */
static unsigned top_code(const struct chip_spec *spec)
{
	return (unsigned)nearest(spec->power.full_level * CODE_MAX);
}

static uint32_t output_step(const struct chip_spec *spec, unsigned index,
			    const struct output *output)
{
	unsigned top = top_code(spec);

	return output_to_steps(output, step_rate((float)top), top);
}

static int configure(struct chip_spec *spec, struct error *error)
{
	const struct ws2812_variant *variant = spec->variant;
	const struct pixel_settings *settings = spec->settings;
	struct spi_wiring *spi = &spec->wiring.spi;
	int r = pixels_configure(spec, &variant->part, CODE_MAX, error);

	if (r < 0)
		return r;
	if (!is_fast(spi->hertz) && !is_slow(spi->hertz))
		return error_set_key(
			error, "clock-frequency",
			"clock-frequency: the %s cannot read pulses made at %s: use 6.4MHz "
			"(5MHz to 7.5MHz), or 3MHz (2.64MHz to 3.07MHz) for a long chain",
			spec->name, format_frequency(settings->frequency).text);
	if (is_fast(spi->hertz) && spi->hertz < LEAST_SAFE_HERTZ)
		warn_key("clock-frequency",
			 "clock-frequency: some controllers, such as Allwinner's, round %s down to "
			 "4MHz, at which the chain is white at full current; use 6.4MHz",
			 format_frequency(settings->frequency).text);
	spi->rests_low = true;
	spi->inverted = settings->invert;
	spi->whole_size = 2 * RESET_SIZE(spi->hertz) +
			  spec->n_outputs * MAX_CODE_SIZE / (is_fast(spi->hertz) ? 1 : 2);
	spec->output_step = output_step;
	return pixels_set_power_limit(spec, 1.0 / CODE_MAX, error);
}

/* The pauses before and after the pixels are written only here. */
static void init(struct chip *chip)
{
	const struct spi_wiring *spi = &chip->spec->wiring.spi;
	struct ws2812_state *state = chip->state;

	memset(state->codes + 2 * (size_t)chip->spec->n_outputs, spi->inverted ? 0xff : 0,
	       spi->whole_size);
}

static void quantise(struct chip *chip, const struct output *frame, float dimming)
{
	const struct pixel_settings *settings = chip->spec->settings;
	unsigned n_outputs = chip->spec->n_outputs, n_colors = settings->n_colors;
	unsigned top = top_code(chip->spec);
	float rate = step_rate(dimming * (float)top), *levels = chip->levels;
	struct ws2812_state *state = chip->state;

	for (unsigned color = 0; color < n_colors; color++) {
		uint8_t *held = state->codes + settings->places[color];

		for (unsigned i = color; i < n_outputs; i += n_colors, held += n_colors) {
			unsigned code = output_to_steps(&frame[i], rate, top);

			*held = code;
			levels[i] = (float)code * (1.F / CODE_MAX);
		}
	}
}

/* `mask` is laid over each code, and `table` has `size` bytes for each half of one. */
static inline void encode(uint8_t *at, const uint8_t *codes, size_t count, uint8_t mask,
			  const void *table, size_t size)
{
	const uint8_t *pulses = table;

	for (size_t i = 0; i < count; i++, at += 2 * size) {
		unsigned code = codes[i] & mask;

		memcpy(at, pulses + (code >> 4) * size, size);
		memcpy(at + size, pulses + (code & 0xf) * size, size);
	}
}

static void invert(uint8_t *bytes, size_t size)
{
	for (size_t i = 0; i < size; i++)
		bytes[i] = ~bytes[i];
}

static int send_frame(struct chip *chip, uint8_t mask, struct error *error)
{
	const struct spi_wiring *spi = &chip->spec->wiring.spi;
	struct ws2812_state *state = chip->state;
	size_t count = chip->spec->n_outputs;
	uint8_t *frame = state->codes + 2 * count, *at = frame + RESET_SIZE(spi->hertz);

	if (is_fast(spi->hertz))
		encode(at, state->codes, count, mask, &fast_pulses, sizeof(*fast_pulses));
	else
		encode(at, state->codes, count, mask, &slow_pulses, sizeof(*slow_pulses));
	if (spi->inverted)
		invert(at, spi->whole_size - 2 * RESET_SIZE(spi->hertz));
	return io_spi_write(chip->io, frame, spi->whole_size, error);
}

static int send_dark(struct chip *chip, struct error *error)
{
	return send_frame(chip, 0, error);
}

static int send_picture(struct chip *chip, struct error *error)
{
	struct ws2812_state *state = chip->state;

	memcpy(state->codes + chip->spec->n_outputs, state->codes, chip->spec->n_outputs);
	return send_frame(chip, CODE_MAX, error);
}

static int setup(struct chip *chip, struct error *error)
{
	int r = pixels_start(chip, send_dark, error);

	return r < 0 ? r : send_picture(chip, error);
}

static int show(struct chip *chip, struct error *error)
{
	const struct ws2812_state *state = chip->state;
	unsigned count = chip->spec->n_outputs;

	return memcmp(state->codes, state->codes + count, count) == 0 ? 0
								      : send_picture(chip, error);
}

static int shut_down(struct chip *chip, struct error *error)
{
	return pixels_stop(chip, send_dark, error);
}

const struct driver ws2812_driver = {
	DRIVER_VARIANTS(variants),
	PIXEL_SETTINGS,
	.no_standby = true,
	.configure = configure,
	.state_size = sizeof(struct ws2812_state) + 2 * RESET_SIZE(MAX_HERTZ),
	.state_size_per_output = 2 + MAX_CODE_SIZE,
	.init = init,
	.quantise = quantise,
	.setup = setup,
	.show = show,
	.refresh = send_picture,
	.shutdown = shut_down,
	.reset = shut_down,
};
