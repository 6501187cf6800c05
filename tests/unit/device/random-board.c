/* SPDX-License-Identifier: MIT */
#include "random-board.h"

#include <math.h>

#include "base/memory.h"

#define PICK(seed, ...) \
	((const double[]){ __VA_ARGS__ })[random_below( \
		seed, sizeof((const double[]){ __VA_ARGS__ }) / sizeof(double))]
#define ADD(text, ...) snprintf((text) + strlen(text), sizeof(text) - strlen(text), __VA_ARGS__)

static const struct part {
	const char *name;
	enum family family;
	unsigned weight;
	bool regulates; /* its current is verified, and can be lowered */
} parts[] = {
	{ "htr3212", FAMILY_HTR3212, 6, true }, { "is31fl3236", FAMILY_HTR3212, 1 },
	{ "htr3229", FAMILY_HTR3229, 4, true }, { "is31fl3729", FAMILY_HTR3229, 1 },
	{ "hx5042", FAMILY_HX5042, 4, true },	{ "mbi5042", FAMILY_HX5042, 1 },
	{ "et6224r", FAMILY_ET6224R, 2 },	{ "ws2812", FAMILY_PIXELS, 1 },
	{ "sk6812", FAMILY_PIXELS, 1 },		{ "apa102", FAMILY_PIXELS, 1 },
	{ "sk9822", FAMILY_PIXELS, 1, true },	{ "gpio", FAMILY_GPIO, 1 },
	{ "sysfs", FAMILY_SYSFS, 1 },		{ "pca9685", FAMILY_PCA9685, 2 },
	{ "is31fl3731", FAMILY_IS31FL3731, 2 }, { "ht16k33", FAMILY_HT16K33, 2 },
	{ "max7219", FAMILY_MAX7219, 2 },	{ "tm1637", FAMILY_TWO_WIRE, 1 },
	{ "tm1650", FAMILY_TWO_WIRE, 2 },
};

static const struct part *draw_part(uint64_t *seed)
{
	const struct part *part;

	do
		part = &parts[random_below(seed, ARRAY_SIZE(parts))];
	while (random_below(seed, parts[0].weight) >= part->weight);
	return part;
}

static void fit_resistor(struct fitting *fitting, double ohms, double millivolts, double duty,
			 double rating)
{
	if (!fitting->part->regulates)
		return;
	ADD(fitting->keys, "resistor=%g;", ohms);
	fitting->peak = millivolts / ohms;
	fitting->average = fitting->peak * duty;
	fitting->rating = rating;
}

static void fit_i2c(uint64_t *seed, struct fitting *fitting, unsigned position)
{
	double rows = PICK(seed, 2, 2, 3, 9);

	ADD(fitting->keys, "bus=%u;", position);
	fitting->line = (unsigned)PICK(seed, 0, 1, 1, 1, 2);
	if (fitting->family == FAMILY_HTR3212) {
		fit_resistor(fitting, 3300, 75960, 255 / 256.0, 38);
		return;
	}
	ADD(fitting->keys, "rows=%g;", rows);
	fit_resistor(fitting, PICK(seed, 10000, 4700), 342000 * 255 / 256.0,
		     255 / 256.0 * 30 / 31.07 / rows, 35);
}

static void fit_shift_register(uint64_t *seed, struct fitting *fitting)
{
	ADD(fitting->keys,
	    "sdi-gpio=gpiochip0:1;dclk-gpio=gpiochip0:2;le-gpio=gpiochip0:3;chain=%g;%s%s",
	    PICK(seed, 1, 1, 2), random_below(seed, 4) ? "" : "sdo-gpio=gpiochip0:4;",
	    random_below(seed, 2) ? "" : "gclk-pwm=pwmchip0:0;");
	fit_resistor(fitting, 360, 9000, 65535 / 65536.0, 45);
}

static void fit_pixels(uint64_t *seed, struct fitting *fitting, unsigned position)
{
	fitting->idle = 1 + random_below(seed, 6);
	ADD(fitting->keys, "spi=%u.0;pixels=%g;", position, fitting->idle);
	fitting->line = random_below(seed, 2) ? 0 : 10 + position;
	fitting->peak = fitting->average = fitting->rating = 20;
}

static void fit_keys(uint64_t *seed, struct fitting *fitting)
{
	if (random_below(seed, 3) == 0)
		ADD(fitting->keys, "keys=1.1:key;key-interval=1s;");
}

struct fitting draw_fitting(uint64_t *seed, unsigned position)
{
	struct fitting fitting = { .part = draw_part(seed) };
	struct chip_spec *spec;

	ADD(fitting.keys, "driver=%s;", fitting.part->name);
	switch (fitting.family = fitting.part->family) {
	case FAMILY_HTR3212:
	case FAMILY_HTR3229:
		fit_i2c(seed, &fitting, position);
		break;
	case FAMILY_HX5042:
		fit_shift_register(seed, &fitting);
		break;
	case FAMILY_ET6224R:
		ADD(fitting.keys,
		    "stb-gpio=gpiochip0:1;clk-gpio=gpiochip0:2;dio-gpio=gpiochip0:3;grids=%g;",
		    PICK(seed, 4, 7));
		fit_keys(seed, &fitting);
		break;
	case FAMILY_PCA9685:
		ADD(fitting.keys, "bus=%u;", position);
		break;
	case FAMILY_IS31FL3731:
		ADD(fitting.keys, "bus=%u;", position);
		fitting.line = (unsigned)PICK(seed, 0, 1, 1, 2);
		break;
	case FAMILY_HT16K33:
		ADD(fitting.keys, "bus=%u;", position);
		fit_keys(seed, &fitting);
		break;
	case FAMILY_MAX7219:
		ADD(fitting.keys, "spi=%u.0;chain=%g;", position, PICK(seed, 1, 2, 3));
		break;
	case FAMILY_TWO_WIRE:
		if (strcmp(fitting.part->name, "tm1650") == 0 && random_below(seed, 2))
			ADD(fitting.keys, "bus=%u;", position);
		else
			ADD(fitting.keys, "clk-gpio=gpiochip0:2;dio-gpio=gpiochip0:3;");
		fit_keys(seed, &fitting);
		break;
	case FAMILY_PIXELS:
		fit_pixels(seed, &fitting, position);
		break;
	case FAMILY_GPIO:
		ADD(fitting.keys, "lines=gpiochip0:1 gpiochip0:2 gpiochip0:3;");
		break;
	case FAMILY_SYSFS:
		ADD(fitting.keys, "leds=first/1 second/3;");
		break;
	}
	spec = make_bare_spec(&fitting);
	fitting.n_outputs = spec->n_outputs;
	chip_spec_unref(spec);
	return fitting;
}

static struct chip_spec *make_spec(const char *keys)
{
	CLEANUP(args_unrefp) struct args *args = args_new();
	CLEANUP(freep) char *copy = xstrdup(keys);
	struct chip_spec *spec = NULL;
	struct error error;

	for (char *rest = copy; *rest;) {
		char *value = strsep(&rest, ";"), *key = strsep(&value, "=");

		args_set(args, key, TEXT_VALUE(value));
	}
	if (chip_spec_new(args, &spec, &error) < 0)
		fail_msg("%s: %s", keys, error.message);
	return spec;
}

struct chip_spec *make_bare_spec(const struct fitting *fitting)
{
	return make_spec(fitting->keys);
}

static void draw_limits(uint64_t *seed, const struct fitting *fitting, struct section *section)
{
	double cap = fitting->family == FAMILY_HX5042 ? PICK(seed, 0, 4, 5, 20, 25, 32, 45)
						      : PICK(seed, 0, 0, 6, 12, 18, 40);
	double total = PICK(seed, 0, 0, 0.03, 0.15, 0.5) * fitting->n_outputs;

	if (cap > 0)
		ADD(section->keys, "max-current=%gmA;", cap);
	section->max_level = MIN(cap > 0 ? cap : fitting->peak, fitting->rating) / fitting->peak;
	if (fitting->part->regulates)
		section->max_peak = section->max_level;
	if (total > 0) {
		ADD(section->keys, "power-limit=%.6fmA;", fitting->idle + total * fitting->average);
		section->max_total = total;
	}
}

struct section draw_section(uint64_t *seed, const struct fitting *fitting)
{
	struct section section = { .max_peak = 1, .max_level = 1, .max_total = INFINITY };

	ADD(section.keys, "%srefresh=%gs;deep-dimming=%s;", fitting->keys, PICK(seed, 2, 5, 30),
	    random_below(seed, 3) ? "yes" : "no");
	if (fitting->line)
		ADD(section.keys, "enable-gpio=gpiochip9:%u;", fitting->line);
	if (fitting->family == FAMILY_HX5042 && random_below(seed, 4) == 0)
		ADD(section.keys, "loading=16+1;");
	if (fitting->peak > 0) {
		draw_limits(seed, fitting, &section);
	} else if (fitting->family <= FAMILY_MAX7219 && random_below(seed, 2)) {
		ADD(section.keys, "power-limit=20%%;");
		section.max_total = 0.2 * fitting->n_outputs;
	}
	section.spec = make_spec(section.keys);
	return section;
}

void draw_frame(uint64_t *seed, struct output *frame, unsigned n_outputs)
{
	double brightness = PICK(seed, 1, 1, 0.3, 0.01);
	unsigned lit = 1 + random_below(seed, 8);
	bool even = random_below(seed, 3) == 0, fading = random_below(seed, 4) == 0;

	for (unsigned i = 0; i < n_outputs; i++) {
		double value = even ? 1 : random_below(seed, 256) / 255.0;
		uint32_t level = (uint32_t)(brightness * pow(value, 2.2) * LEVEL_MAX);

		if (random_below(seed, 8) >= lit)
			level = 0;
		frame[i] = (struct output){ .level = level,
					    .peak = level,
					    .lead = level,
					    .fading = fading,
					    .on = level > 0 && value >= 0.5,
					    .covered = true };
	}
}

void find_ceilings(const struct fitting *fitting, const struct chip_spec *spec,
		   const struct output *frame, double *ret)
{
	double top = 0;

	for (unsigned i = 0; i < spec->n_outputs; i++)
		top = MAX(top, (double)frame[i].level / LEVEL_MAX);
	for (unsigned i = 0; i < spec->n_outputs; i++) {
		if (frame[i].level == 0)
			ret[i] = 0;
		else if (fitting->family == FAMILY_GPIO)
			ret[i] = frame[i].on;
		else if (fitting->family == FAMILY_ET6224R || fitting->family == FAMILY_TWO_WIRE)
			ret[i] = top + 3 / 14.0; /* half of the widest step */
		else if (fitting->family == FAMILY_HT16K33 || fitting->family == FAMILY_MAX7219)
			ret[i] = top + 1 / 16.0;
		else
			ret[i] = 1.02 * spec->power.full_level * frame[i].level / LEVEL_MAX +
				 1 / 255.0;
	}
}
