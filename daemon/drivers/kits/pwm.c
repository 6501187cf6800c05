/* SPDX-License-Identifier: MIT */
#include "drivers/kits/pwm.h"

#include <string.h>

static const struct pwm_table *table_of(const struct chip_spec *spec)
{
	return spec->driver->kit;
}

static uint32_t output_step(const struct chip_spec *spec, unsigned index,
			    const struct output *output)
{
	unsigned max = table_of(spec)->max;

	return output_to_steps(output, step_rate((float)max), max);
}

int pwm_configure(struct chip_spec *spec, const struct current_control *control,
		  struct error *error)
{
	spec->output_step = output_step;
	return current_set_fixed(spec, control, 1.0 / table_of(spec)->max, error);
}

void pwm_quantise(struct chip *chip, const struct output *frame, float dimming)
{
	unsigned max = table_of(chip->spec)->max;
	float rate = step_rate(dimming * (float)max);
	struct pwm_state *state = chip->state;

	for (unsigned i = 0; i < chip->spec->n_outputs; i++) {
		state->values[i] = output_to_steps(&frame[i], rate, max);
		state->covered[i] = frame[i].covered;
		chip->levels[i] = (float)state->values[i] / (float)max;
	}
}

/* Where a mixture of the old and the new picture could pass the power limit, values fall first. */
static int make_room(struct chip *chip, struct error *error)
{
	const struct pwm_table *table = table_of(chip->spec);
	const struct pwm_state *state = chip->state;
	uint16_t least[PWM_MAX_OUTPUTS] = { 0 };
	unsigned most = 0;

	if (!state->synced)
		return table->send(chip, least, true, error);
	for (unsigned i = 0; i < chip->spec->n_outputs; i++) {
		least[i] = MIN(state->sent[i], state->values[i]);
		most += MAX(state->sent[i], state->values[i]);
	}
	if (most <= chip->spec->power.limit * table->max)
		return 0;
	return table->send(chip, least, false, error);
}

static int send_picture(struct chip *chip, bool all, struct error *error)
{
	struct pwm_state *state = chip->state;
	int r = chip->spec->power.limit > 0 ? make_room(chip, error) : 0;

	if (r == 0)
		r = table_of(chip->spec)->send(chip, state->values, all, error);
	memcpy(state->sent, state->values, sizeof(state->sent));
	state->synced = r == 0;
	return r;
}

int pwm_show(struct chip *chip, struct error *error)
{
	return send_picture(chip, false, error);
}

int pwm_load(struct chip *chip, struct error *error)
{
	return send_picture(chip, true, error);
}

void pwm_note_dark(struct chip *chip, int r)
{
	struct pwm_state *state = chip->state;

	memset(state->sent, 0, sizeof(state->sent));
	state->synced = r == 0;
}

int pwm_write_list(struct chip *chip, const struct pwm_write *list, struct error *error)
{
	uint8_t values[UINT8_MAX];
	int r = 0;

	for (; r == 0 && list->count > 0; list++) {
		memset(values, list->value, list->count);
		r = io_i2c_write(chip->io, list->reg, values, list->count, error);
	}
	return r;
}
