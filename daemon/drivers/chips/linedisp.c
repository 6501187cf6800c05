/* SPDX-License-Identifier: MIT */
/*
 * Digits behind the kernel's line-display interface, and the LEDs that are their icons. The values
 * are the segments of each digit, the one brightness of them all, and then the icons.
 */
#include <string.h>

#include "base/memory.h"
#include "drivers/chips/sysfs.h"

#define MAX_ICONS 32
#define DEFAULT_DIGITS 4

static const char variants[][CHIP_NAME_SIZE] = { "linedisp" };

struct linedisp_settings {
	const char *display, *icons;
	unsigned digits;
	bool borrow;
	unsigned max; /* of the dimmer, as it was found */
};

#define FIELD(name) offsetof(struct linedisp_settings, name)

static const struct setting settings_table[] = {
	{ "display", SETTING_TEXT, FIELD(display),
	  .help = "the display's LED or its chip's device, such as display or 1-0070",
	  .required = true },
	{ "digits", SETTING_WHOLE, FIELD(digits), .min = 1, .max = LINEDISP_MAX_DIGITS },
	{ "icons", SETTING_TEXT, FIELD(icons) },
	{ "borrow", SETTING_SWITCH, FIELD(borrow), "no" },
	{ 0 },
};

static const char *name_icon(struct chip_spec *spec, const char *word)
{
	const struct linedisp_settings *settings = spec->settings;
	size_t size = strlen(settings->display) + strlen(word) + sizeof("::");
	char *name;

	if (strchr(word, ':'))
		return word;
	name = spec_alloc(spec, size, 1);
	snprintf(name, size, "%s::%s", settings->display, word);
	return name;
}

/* 0 if it is not there. */
static unsigned max_brightness_of(const char *name)
{
	CLEANUP(led_finish) struct led led;
	struct error ignored;

	return led_inspect(&led, name, &ignored) < 0 ? 0 : led.max_brightness;
}

static const char *default_icons(struct chip_spec *spec)
{
	return max_brightness_of(name_icon(spec, "colon")) > 0 ? "colon" : "";
}

/* Without a dimmer, the outputs are switched like GPIO lines. */
static bool is_on(const struct output *output, unsigned max)
{
	return max > 1 ? output->level > 0 && !output->faint : output->on;
}

static uint32_t output_step(const struct chip_spec *spec, unsigned index,
			    const struct output *output)
{
	unsigned max = ((const struct linedisp_settings *)spec->settings)->max;
	unsigned steps = level_to_steps(output->level, step_rate((float)max), max);

	return (is_on(output, max) ? steps : 0) << 1 | (spec->wiring.leds->borrowed && output->on);
}

static void list_outputs(struct chip_spec *spec, unsigned digits, unsigned n_icons)
{
	spec->outputs =
		spec_alloc(spec, digits * LINEDISP_SEGMENTS + n_icons, sizeof(*spec->outputs));
	for (unsigned row = 1; row <= digits + 1; row++)
		for (unsigned i = 0; i < (row <= digits ? LINEDISP_SEGMENTS : n_icons); i++)
			spec->outputs[spec->n_outputs++] = (struct output_id){ row, i + 1 };
	snprintf(spec->output_range, sizeof(spec->output_range),
		 n_icons > 0 ? "1.1 to %u.8, and %u.1 to %u.%u" : "1.1 to %u.8", digits, digits + 1,
		 digits + 1, n_icons);
}

/* Without points, since most chips have none. */
static void describe_light(struct chip_spec *spec, unsigned digits)
{
	CLEANUP(freep) char *outputs = xasprintf("1-%u.1-7", digits);

	spec->light_keys = args_new();
	args_set(spec->light_keys, "shape", TEXT_VALUE("digits"));
	args_set(spec->light_keys, "outputs", TEXT_VALUE(outputs));
	for (unsigned i = 1; digits > 1 && i < spec->wiring.n_leds; i++) {
		struct output_name colon = output_name((struct output_id){ digits + 1, i });

		if (strcmp(strrchr(spec->wiring.leds[i].name, ':'), ":colon") == 0)
			args_set(spec->light_keys, "colon", TEXT_VALUE(colon.text));
	}
}

static int configure(struct chip_spec *spec, struct error *error)
{
	struct linedisp_settings *settings = spec->settings;
	unsigned digits = settings->digits, n_icons;
	char **icons =
		spec_split(spec, settings->icons ? settings->icons : default_icons(spec), &n_icons);
	struct linedisp_info info;
	bool there = linedisp_find(settings->display, &info);
	struct ledclass_led *leds;

	if (n_icons > MAX_ICONS)
		return error_set_key(error, "icons", "icons: give at most %d, not %u", MAX_ICONS,
				     n_icons);
	/* A display that is not there yet, or is only simulated, must still have its outputs. */
	if (digits == 0)
		digits = there ? info.digits : DEFAULT_DIGITS;
	if (digits > LINEDISP_MAX_DIGITS)
		return error_set_key(error, "display",
				     "display: it has %u digits, over the limit of %d", digits,
				     LINEDISP_MAX_DIGITS);

	leds = spec_alloc(spec, 1 + n_icons, sizeof(*leds));
	leds[0] = (struct ledclass_led){ settings->display, digits + 1, digits, settings->borrow };
	for (unsigned i = 0; i < n_icons; i++)
		leds[1 + i] = (struct ledclass_led){ name_icon(spec, icons[i]), 1,
						     .borrowed = settings->borrow };
	sysfs_connect(spec, leds, 1 + n_icons, "icons");
	spec->shares_level = true;
	settings->max = there && *info.dimmer ? max_brightness_of(info.dimmer) : there;
	spec->output_step = settings->max > 0 ? output_step : NULL;
	list_outputs(spec, digits, n_icons);
	describe_light(spec, digits);
	return 0;
}

/* The brightest output sets the brightness. Beside the kernel's digits, icons have no dimmer. */
static void quantise(struct chip *chip, const struct output *frame, float dimming)
{
	const struct chip_spec *spec = chip->spec;
	unsigned digits = spec->wiring.leds[0].n_digits, n_segments = digits * LINEDISP_SEGMENTS;
	unsigned max = sysfs_max(chip, digits), steps;
	struct led_value *values = chip->state;
	bool has_digits = sysfs_holds(chip, frame, n_segments);
	uint32_t top = 0;

	for (unsigned i = 0; i < spec->n_outputs; i++)
		top = MAX(top, frame[i].level);
	steps = level_to_steps(top, step_rate((float)max), max);
	values[digits] = sysfs_value(sysfs_holds(chip, frame, spec->n_outputs), steps);

	for (unsigned i = 0; i < digits; i++)
		values[i] = sysfs_value(has_digits, 0);
	for (unsigned i = 0; i < spec->n_outputs; i++) {
		bool on = is_on(&frame[i], has_digits ? max : 1);
		unsigned icon = digits + 1 + i - n_segments;

		chip->levels[i] = on ? (float)steps / (float)max : 0;
		if (i < n_segments)
			values[i / LINEDISP_SEGMENTS].level |= (on && has_digits)
							       << i % LINEDISP_SEGMENTS;
		else
			values[icon] = sysfs_value(sysfs_holds(chip, &frame[i], 1),
						   on ? sysfs_max(chip, icon) : 0);
	}
}

const struct driver linedisp_driver = {
	DRIVER_VARIANTS(variants),
	.settings = settings_table,
	.settings_size = sizeof(struct linedisp_settings),
	.configure = configure,
	.quantise = quantise,
	SYSFS_OPERATIONS,
};
