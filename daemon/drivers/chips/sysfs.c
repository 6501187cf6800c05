/* SPDX-License-Identifier: MIT */
/* LEDs that a kernel driver offers in /sys/class/leds, with an output for each of their colours. */
#include "drivers/chips/sysfs.h"

#include <string.h>

#include "base/memory.h"
#include "base/warning.h"

#define MAX_LEDS 256

static const char variants[][CHIP_NAME_SIZE] = { "sysfs" };

struct sysfs_settings {
	const char *leds;
	bool borrow;
	unsigned *max; /* of each output; 0 if its LED was not there */
};

static const struct setting settings_table[] = {
	{ "leds", SETTING_TEXT, offsetof(struct sysfs_settings, leds),
	  .help = "names from /sys/class/leds", .required = true },
	{ "borrow", SETTING_SWITCH, offsetof(struct sysfs_settings, borrow), "no" },
	{ 0 },
};

/* The kernel calls an LED "color:function" or "device:color:function". */
static bool is_named_for(const char *name, const char *color)
{
	const char *second = strchr(name, ':');

	return strncmp(name, color, strlen(color)) == 0 ||
	       (second && strncmp(second + 1, color, strlen(color)) == 0);
}

/* "NAME", or "NAME/COLOURS": no LED has a slash in its name. Without a number it leaves 0. */
static int parse_led(char *word, struct ledclass_led *ret, struct error *error)
{
	char *slash = strrchr(word, '/');
	uint64_t count;

	if (!slash || parse_whole(slash + 1, &count, error) < 0) {
		*ret = (struct ledclass_led){ word, slash ? 1 : 0 };
		return 0;
	}
	if (count == 0 || count > LED_MAX_VALUES)
		return error_set_key(error, "leds", "leds: '%.64s': an LED has 1 to %d colours",
				     word, LED_MAX_VALUES);
	*slash = '\0';
	*ret = (struct ledclass_led){ word, (unsigned)count };
	return 0;
}

static void warn_if_on_port(const struct led *led, const char *name)
{
	CLEANUP(freep) char *trigger = NULL;

	if (!led_is_on_port(led->folder))
		return;
	trigger = trigger_read(led->folder);
	if (!trigger)
		warn_key(
			"leds",
			"%s belongs to an Ethernet port and has no trigger, so the hardware may be "
			"blinking it; ledd's first write can end that until the next boot",
			name);
}

/*
 * Settles the number of its colours, and fills in their maxima. An LED that is not there yet, or is
 * only simulated, must still have its outputs. Returns whether they are zones of red, green, blue.
 */
static bool look_at(struct ledclass_led *wanted, unsigned *max)
{
	CLEANUP(led_finish) struct led led;
	struct error ignored;
	bool there = led_inspect(&led, wanted->name, &ignored) == 0;
	bool colored =
		is_named_for(wanted->name, "rgb:") || is_named_for(wanted->name, "multicolor:");

	if (there)
		warn_if_on_port(&led, wanted->name);
	if (wanted->n_colors == 0)
		wanted->n_colors = there ? led.n_values : colored ? 3 : 1;
	if (!there || wanted->n_colors != led.n_values)
		return false;
	memcpy(max, led.max, led.n_values * sizeof(*max));
	return led.in_triples;
}

static unsigned to_steps(const struct output *output, unsigned max)
{
	return max > 1 ? output_to_steps(output, step_rate((float)max), max) : output->on;
}

static uint32_t output_step(const struct chip_spec *spec, unsigned index,
			    const struct output *output)
{
	const struct sysfs_settings *settings = spec->settings;

	return settings->max[index] > 0 ? to_steps(output, settings->max[index]) : output->level;
}

void sysfs_connect(struct chip_spec *spec, const struct ledclass_led *leds, unsigned count,
		   const char *key)
{
	struct claim *claims = spec_alloc(spec, count, sizeof(*claims));

	for (unsigned i = 0; i < count; i++)
		claims[i] = (struct claim){ &claim_led, leds[i].n_digits ? "display" : key,
					    leds[i].name };
	spec->wiring.extension = &ledclass_extension;
	spec->wiring.leds = leds;
	spec->wiring.claims = claims;
	spec->wiring.n_leds = spec->wiring.n_claims = count;
}

static int configure(struct chip_spec *spec, struct error *error)
{
	struct sysfs_settings *settings = spec->settings;
	unsigned count, n_outputs = 0;
	char **words = spec_split(spec, settings->leds, &count);
	CLEANUP(freep) unsigned *max = NULL;
	bool in_triples = true;
	struct ledclass_led *leds;

	if (count == 0 || count > MAX_LEDS)
		return error_set_key(error, "leds", "leds: give 1 to %d LEDs, not %u", MAX_LEDS,
				     count);
	leds = spec_alloc(spec, count, sizeof(*leds));
	max = NEW(unsigned, (size_t)count *LED_MAX_VALUES);
	for (unsigned i = 0; i < count; i++) {
		int r = parse_led(words[i], &leds[i], error);

		if (r < 0)
			return error_in_word(error, r, words[i]);
		leds[i].borrowed = settings->borrow;
		in_triples &= look_at(&leds[i], max + n_outputs);
		n_outputs += leds[i].n_colors;
	}
	settings->max =
		memcpy(spec_alloc(spec, n_outputs, sizeof(*max)), max, n_outputs * sizeof(*max));
	sysfs_connect(spec, leds, count, "leds");
	spec->output_step = output_step;
	spec_number_outputs(spec, 1, n_outputs);
	if (in_triples) {
		spec->light_keys = args_new();
		args_set(spec->light_keys, "channels", TEXT_VALUE("rgb"));
	}
	return 0;
}

unsigned sysfs_max(const struct chip *chip, unsigned value)
{
	struct ledclass *leds = io_extension(chip->io);

	return leds ? MAX(leds->max(leds, value), 1U) : 1;
}

bool sysfs_gives_back(const struct chip_spec *spec, const struct output *output)
{
	return spec->wiring.leds->borrowed && !output->covered && output->level == 0;
}

bool sysfs_holds(const struct chip *chip, const struct output *outputs, unsigned count)
{
	for (unsigned i = 0; i < count; i++)
		if (!sysfs_gives_back(chip->spec, &outputs[i]))
			return true;
	return false;
}

static void quantise(struct chip *chip, const struct output *frame, float dimming)
{
	const struct wiring *wiring = &chip->spec->wiring;
	struct led_value *values = chip->state;

	for (unsigned led = 0, i = 0; led < wiring->n_leds; led++) {
		unsigned count = wiring->leds[led].n_colors;
		bool held = sysfs_holds(chip, frame + i, count);

		for (unsigned end = i + count; i < end; i++) {
			unsigned max = sysfs_max(chip, i), steps = to_steps(&frame[i], max);

			values[i] = sysfs_value(held, steps);
			chip->levels[i] = (float)steps / (float)max;
		}
	}
}

/* One that fails does not keep the others from going dark. */
static int write_leds(struct chip *chip, bool all, struct error *error)
{
	const struct wiring *wiring = &chip->spec->wiring;
	struct led_value *values = chip->state, *written = values + chip->spec->n_outputs;
	struct ledclass *leds = io_extension(chip->io);
	struct error later;
	int result = 0;

	for (unsigned led = 0; led < wiring->n_leds; led++) {
		unsigned count = wiring->leds[led].n_colors;

		if (all || memcmp(written, values, count * sizeof(*values)) != 0) {
			int r = leds->set(leds, led, values, result < 0 ? &later : error);

			if (io_count_failure(chip->io, r) == 0)
				io_count_transfer(chip->io, count);
			result = result < 0 ? result : r;
		}
		memcpy(written, values, count * sizeof(*values));
		values += count;
		written += count;
	}
	return result;
}

int sysfs_setup(struct chip *chip, struct error *error)
{
	return write_leds(chip, true, error);
}

int sysfs_show(struct chip *chip, struct error *error)
{
	return write_leds(chip, false, error);
}

int sysfs_shutdown(struct chip *chip, struct error *error)
{
	struct led_value *values = chip->state;

	for (unsigned i = 0; i < chip->spec->n_outputs; i++)
		values[i].level = 0;
	return sysfs_setup(chip, error);
}

const struct driver sysfs_driver = {
	DRIVER_VARIANTS(variants),
	.settings = settings_table,
	.settings_size = sizeof(struct sysfs_settings),
	.configure = configure,
	.quantise = quantise,
	SYSFS_OPERATIONS,
};
