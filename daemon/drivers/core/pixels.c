/* SPDX-License-Identifier: MIT */
#include "drivers/core/pixels.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "base/limits.h"

#define COLOR_LETTERS "rgbw"
#define IDLE_CURRENT 1.0       /* of a pixel, in milliamps */
#define LIMIT_SLACK (1 + 2e-7) /* levels are floats */

#define FIELD(name) offsetof(struct pixel_settings, name)

const struct setting pixel_settings_table[] = {
	{ "spi", SETTING_TEXT, FIELD(spi), .help = "the SPI device, such as /dev/spidev0.0",
	  .required = true },
	{ "pixels", SETTING_WHOLE, FIELD(n_pixels), .help = "how many the chain has", .min = 1,
	  .max = LIMIT_PIXELS, .required = true },
	{ "order", SETTING_TEXT, FIELD(order) },
	{ "clock-frequency", SETTING_FREQUENCY, FIELD(frequency) },
	{ "invert", SETTING_SWITCH, FIELD(invert), "no" },
	{ "enable-gpio", SETTING_TEXT, FIELD(enable) },
	{ "led-current", SETTING_CURRENT, FIELD(led_current), "20mA" },
	{ "max-current", SETTING_CURRENT, FIELD(max_current) },
	{ "power-limit", SETTING_CURRENT, FIELD(power_limit) },
	{ 0 },
};

static int read_order(struct chip_spec *spec, const struct pixel_part *part, struct error *error)
{
	struct pixel_settings *settings = spec->settings;
	const char *given = settings->order ? settings->order : part->order;
	size_t count = strlen(given);
	char *order = spec_alloc(spec, count + 1, 1);
	bool valid = count >= 3 && count <= part->max_colors;

	for (size_t i = 0; i < count; i++)
		order[i] = (char)tolower((unsigned char)given[i]);
	for (size_t i = 0; valid && i < count; i++) {
		const char *place = strchr(order, COLOR_LETTERS[i]);

		valid = place;
		settings->places[i] = place ? place - order : 0;
	}
	if (!valid)
		return error_set_key(error, "order",
				     "order: write r, g and b once each%s, such as %s, not '%.32s'",
				     part->max_colors > 3 ? ", and w if the pixels have white" : "",
				     part->order, given);
	settings->n_colors = count;
	spec->wiring.chain = (struct chain_wiring){ settings->n_pixels, order };
	return 0;
}

static int read_currents(struct chip_spec *spec, unsigned n_steps, struct error *error)
{
	const struct pixel_settings *settings = spec->settings;
	struct current cap = settings->max_current;

	if (settings->led_current.relative)
		return error_set_key(error, "led-current",
				     "led-current: give milliamps, such as 20mA");
	spec->power.unit_current = spec->power.peak_current = settings->led_current.value;
	spec->power.idle_current = settings->n_pixels * IDLE_CURRENT;
	spec->power.max_current = cap;
	if (cap.value == 0)
		return 0;

	/* A whole number of steps, so that rounding never passes it. */
	cap.value /= cap.relative ? 1 : spec->power.unit_current;
	spec->power.full_level = floor(MIN(cap.value, 1) * n_steps * LIMIT_SLACK) / n_steps;
	if (spec->power.full_level == 0)
		return error_set_key(error, "max-current",
				     "max-current: use at least %.1f%% of led-current, which is "
				     "the %s's lowest step",
				     ceil(1000.0 / n_steps) / 10, spec->name);
	return 0;
}

int pixels_configure(struct chip_spec *spec, const struct pixel_part *part, unsigned n_steps,
		     struct error *error)
{
	struct pixel_settings *settings = spec->settings;
	int r = read_order(spec, part, error);

	if (r < 0)
		return r;
	if (!args_get(spec->args, "clock-frequency"))
		settings->frequency = part->frequency;
	spec->wiring.spi.node = settings->spi;
	spec->wiring.spi.hertz = (uint32_t)MIN(settings->frequency, UINT32_MAX);
	spec->wiring.spi.no_chip_select = true;
	spec->wiring.enable = settings->enable;
	/* Pixels may light at random when they get power, so no other device may switch it on. */
	spec->wiring.enable_is_power = true;

	spec_cross_outputs(spec, settings->n_pixels, (1U << settings->n_colors) - 1);
	spec->light_keys = args_new();
	args_set(spec->light_keys, "channels", TEXT_VALUE(settings->n_colors > 3 ? "rgbw" : "rgb"));
	return read_currents(spec, n_steps, error);
}

int pixels_set_power_limit(struct chip_spec *spec, double least_level, struct error *error)
{
	const struct pixel_settings *settings = spec->settings;
	double outputs = spec->n_outputs * spec->power.unit_current;
	double most = spec->power.idle_current + outputs * spec->power.full_level;
	double least = spec->power.idle_current + outputs * least_level;
	double budget = settings->power_limit.value * (settings->power_limit.relative ? most : 1);

	spec->power.least_level = least_level;
	if (budget == 0)
		return 0;
	spec->power.limit =
		(budget - spec->power.idle_current) / spec->power.unit_current * LIMIT_SLACK;

	/* So that there is always a way to keep the limit with every lit pixel still lit. */
	if (spec->power.limit >= spec->n_outputs * least_level)
		return 0;
	return error_set_key(
		error, "power-limit",
		"power-limit: %.4gmA is too little for %u pixels, which draw %gmA even "
		"when dark: use at least %.0fmA or %.0f%%",
		budget, settings->n_pixels, spec->power.idle_current, ceil(least),
		ceil(100 * least / most));
}

/* Twice, since the first may only complete a frame that was cut off. */
static int darken(struct chip *chip, pixel_sender *send_dark, struct error *error)
{
	struct error second;
	int r = send_dark(chip, error);
	int again = send_dark(chip, r < 0 ? &second : error);

	return r < 0 ? r : again;
}

int pixels_start(struct chip *chip, pixel_sender *send_dark, struct error *error)
{
	struct pixel_chain *chain = chip->state;
	int r = io_enable(chip->io, true, error);

	if (r == 0 && !chain->started && !chip->inherited)
		r = darken(chip, send_dark, error);
	chain->started |= r == 0;
	return r;
}

/* Data would feed a chain that has no power through its input, so it gets none. */
int pixels_stop(struct chip *chip, pixel_sender *send_dark, struct error *error)
{
	struct error second;
	int r = io_is_enabled(chip->io) ? darken(chip, send_dark, error) : 0;
	int lowered = io_enable(chip->io, false, r < 0 ? &second : error);

	return r < 0 ? r : lowered;
}
