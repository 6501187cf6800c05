/* SPDX-License-Identifier: MIT */
/* An LED on each GPIO line, on or off. */
#include "drivers/core/driver.h"

static const char variants[][CHIP_NAME_SIZE] = { "gpio" };

struct gpio_settings {
	const char *lines;
	bool active_low;
};

static const struct setting settings_table[] = {
	{ "lines", SETTING_TEXT, offsetof(struct gpio_settings, lines),
	  .help = "GPIO lines, such as gpiochip0:17 gpiochip0:27", .required = true },
	{ "active-low", SETTING_SWITCH, offsetof(struct gpio_settings, active_low), "no" },
	{ 0 },
};

struct gpio_state {
	uint64_t lit, shown;
};

static uint32_t output_step(const struct chip_spec *spec, unsigned index,
			    const struct output *output)
{
	return output->on;
}

static int configure(struct chip_spec *spec, struct error *error)
{
	const struct gpio_settings *settings = spec->settings;
	unsigned count;
	char **lines = spec_split(spec, settings->lines, &count);
	struct pin *pins;

	if (count == 0 || count > WIRING_MAX_PINS)
		return error_set_key(error, "lines", "lines: give 1 to %d GPIO lines, not %u",
				     WIRING_MAX_PINS, count);
	pins = spec_alloc(spec, count, sizeof(*pins));
	for (unsigned i = 0; i < count; i++)
		pins[i] = (struct pin){ "lines", lines[i], PIN_OUTPUT, settings->active_low };
	spec->wiring.pins = pins;
	spec->wiring.n_pins = count;
	spec_number_outputs(spec, 1, count);
	spec->output_step = output_step;
	return 0;
}

static void quantise(struct chip *chip, const struct output *frame, float dimming)
{
	struct gpio_state *state = chip->state;

	state->lit = 0;
	for (unsigned i = 0; i < chip->spec->n_outputs; i++) {
		state->lit |= (uint64_t)frame[i].on << i;
		chip->levels[i] = frame[i].on;
	}
	/* Requesting a line drives it, which must not put out an LED that stays lit. */
	io_preset_pins(chip->io, state->lit);
}

/* The io leaves out the lines that are already right. */
static int show(struct chip *chip, struct error *error)
{
	unsigned count = chip->spec->n_outputs;
	struct gpio_state *state = chip->state;
	int r = io_set_pins(chip->io, UINT64_MAX >> (64 - count), state->lit, error);

	if (r == 0 && state->lit != state->shown)
		io_count_transfer(chip->io, (count + 7) / 8);
	state->shown = state->lit;
	return r;
}

/* A controller may have lost power, or have been unplugged. */
static int setup(struct chip *chip, struct error *error)
{
	io_forget_pins(chip->io);
	return show(chip, error);
}

static int shut_down(struct chip *chip, struct error *error)
{
	struct gpio_state *state = chip->state;

	state->lit = 0;
	return setup(chip, error);
}

const struct driver gpio_driver = {
	DRIVER_VARIANTS(variants),
	.settings = settings_table,
	.settings_size = sizeof(struct gpio_settings),
	.configure = configure,
	.state_size = sizeof(struct gpio_state),
	.quantise = quantise,
	.setup = setup,
	.show = show,
	.refresh_is_setup = true,
	.shutdown = shut_down,
	.reset = shut_down,
};
