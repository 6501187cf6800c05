/* SPDX-License-Identifier: MIT */
/*
 * Pixels that another program drives. This driver only gives them outputs, and its output_step()
 * is the byte for a level. device/reader.c sends the bytes to the program.
 */
#include "base/limits.h"
#include "drivers/core/driver.h"

static const char variants[][CHIP_NAME_SIZE] = { "external" };
static const char *const channel_names[] = { "rgb", "rgbw", "mono", NULL };
static const unsigned channel_counts[] = { 3, 4, 1 };

struct external_settings {
	unsigned n_pixels, channels;
};

static const struct setting settings_table[] = {
	{ "pixels", SETTING_WHOLE, offsetof(struct external_settings, n_pixels),
	  .help = "how many pixels the program drives", .min = 1, .max = LIMIT_PIXELS,
	  .required = true },
	{ "channels", SETTING_CHOICE, offsetof(struct external_settings, channels), "rgb",
	  .choices = channel_names },
	{ 0 },
};

static uint32_t output_step(const struct chip_spec *spec, unsigned index,
			    const struct output *output)
{
	return output_to_steps(output, step_rate(UINT8_MAX), UINT8_MAX);
}

static int configure(struct chip_spec *spec, struct error *error)
{
	const struct external_settings *settings = spec->settings;

	spec_cross_outputs(spec, settings->n_pixels,
			   (1U << channel_counts[settings->channels]) - 1);
	spec->light_keys = args_new();
	args_set(spec->light_keys, "channels", TEXT_VALUE(channel_names[settings->channels]));
	spec->output_step = output_step;
	spec->refresh = 0;
	spec->external = true;
	return 0;
}

const struct driver external_driver = {
	DRIVER_VARIANTS(variants),
	.settings = settings_table,
	.settings_size = sizeof(struct external_settings),
	.configure = configure,
};
