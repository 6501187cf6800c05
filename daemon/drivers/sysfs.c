/* SPDX-License-Identifier: MIT */
/* LEDs that a kernel driver offers in /sys/class/leds, with an output for each of their colours. */
#include <string.h>

#include "drivers/driver.h"

#define MAX_LEDS 256
#define MAX_COLORS 16

static const char variants[][CHIP_NAME_SIZE] = { "sysfs" };

struct sysfs_settings {
	const char *leds;
};

static const struct setting settings_table[] = {
	{ "leds", SETTING_TEXT, offsetof(struct sysfs_settings, leds),
	  .help = "names from /sys/class/leds", .required = true },
	{ 0 },
};

/* The kernel calls an LED "color:function" or "device:color:function". */
static bool is_named_for(const char *name, const char *color)
{
	const char *second = strchr(name, ':');

	return strncmp(name, color, strlen(color)) == 0 ||
	       (second && strncmp(second + 1, color, strlen(color)) == 0);
}

/* An LED that is not there yet, or is only simulated, must still have its outputs. */
static unsigned count_colors(const char *name)
{
	int count = class_led_count_colors(name);

	if (count > 0)
		return count;
	return is_named_for(name, "rgb:") || is_named_for(name, "multicolor:") ? 3 : 1;
}

/* "NAME", or "NAME/COLOURS": no LED has a slash in its name. */
static int parse_led(char *word, struct class_led *ret, struct error *error)
{
	char *slash = strrchr(word, '/');
	uint64_t count;

	if (!slash || parse_whole(slash + 1, &count, error) < 0) {
		*ret = (struct class_led){ word, slash ? 1 : count_colors(word) };
		return 0;
	}
	if (count == 0 || count > MAX_COLORS)
		return error_set_key(error, "leds", "leds: '%.64s': an LED has 1 to %d colours",
				     word, MAX_COLORS);
	*slash = '\0';
	*ret = (struct class_led){ word, (unsigned)count };
	return 0;
}

static int configure(struct chip_spec *spec, struct error *error)
{
	const struct sysfs_settings *settings = spec->settings;
	unsigned count, n_outputs = 0;
	char **words = spec_split(spec, settings->leds, &count);
	struct class_led *leds;

	if (count == 0 || count > MAX_LEDS)
		return error_set_key(error, "leds", "leds: give 1 to %d LEDs, not %u", MAX_LEDS,
				     count);
	leds = spec_alloc(spec, count, sizeof(*leds));
	for (unsigned i = 0; i < count; i++) {
		int r = parse_led(words[i], &leds[i], error);

		if (r < 0)
			return r;
		n_outputs += leds[i].n_colors;
	}
	spec->wiring.leds = leds;
	spec->wiring.n_leds = count;
	spec_number_outputs(spec, 1, n_outputs);
	return 0;
}

static void quantise(struct chip *chip, const struct output *frame, float dimming)
{
	const struct wiring *wiring = &chip->spec->wiring;
	unsigned *values = chip->state;

	for (unsigned led = 0, i = 0; led < wiring->n_leds; led++) {
		unsigned max = MAX(io_led_max(chip->io, led), 1U);
		float rate = step_rate((float)max), step = 1 / (float)max;

		for (unsigned end = i + wiring->leds[led].n_colors; i < end; i++) {
			values[i] =
				max == 1 ? frame[i].on : level_to_steps(frame[i].level, rate, max);
			chip->levels[i] = (float)values[i] * step;
		}
	}
}

static int write_leds(struct chip *chip, bool all, struct error *error)
{
	const struct wiring *wiring = &chip->spec->wiring;
	unsigned *values = chip->state, *written = values + chip->spec->n_outputs;
	int r = 0;

	for (unsigned led = 0; r == 0 && led < wiring->n_leds; led++) {
		unsigned count = wiring->leds[led].n_colors;

		if (all || memcmp(written, values, count * sizeof(*values)) != 0)
			r = io_set_led(chip->io, led, values, error);
		memcpy(written, values, count * sizeof(*values));
		values += count;
		written += count;
	}
	return r;
}

static int setup(struct chip *chip, struct error *error)
{
	return write_leds(chip, true, error);
}

static int show(struct chip *chip, struct error *error)
{
	return write_leds(chip, false, error);
}

static int shut_down(struct chip *chip, struct error *error)
{
	memset(chip->state, 0, chip->spec->n_outputs * sizeof(unsigned));
	return setup(chip, error);
}

const struct driver sysfs_driver = {
	DRIVER_VARIANTS(variants),
	.settings = settings_table,
	.settings_size = sizeof(struct sysfs_settings),
	.configure = configure,
	/* The values to show, and then those last written. */
	.state_size_per_output = 2 * sizeof(unsigned),
	.quantise = quantise,
	.setup = setup,
	.show = show,
	.refresh = setup,
	.shutdown = shut_down,
	.reset = shut_down,
};
