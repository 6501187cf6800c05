/* SPDX-License-Identifier: MIT */
/*
 * The PWM kit, for an I2C chip with a PWM value for each output and no control of its current.
 * The driver gives a struct pwm_table, and its fixed sequences as lists of struct pwm_write. The
 * kit works out the values, and keeps the power limit between any two bytes.
 */
#pragma once

#include "drivers/core/registers.h"

#define PWM_MAX_OUTPUTS 144

/* Puts `value` into `count` registers in a row. A count of 0 ends a list. */
struct pwm_write {
	uint8_t reg, count, value;
};

struct pwm_table {
	unsigned max; /* the value for full light */
	/* Sends a value for each output: `all`, or only what differs from the shadow. */
	int (*send)(struct chip *chip, const uint16_t *values, bool all, struct error *error);
};

struct pwm_state {
	uint16_t values[PWM_MAX_OUTPUTS], sent[PWM_MAX_OUTPUTS];
	bool covered[PWM_MAX_OUTPUTS]; /* as in struct output */
	bool synced;		       /* `sent` is what the chip holds */
};

/* For struct driver, which adds its registers, setup(), shutdown() and reset(). */
#define PWM_DRIVER(table) \
	.kit = &(table), .has_current_keys = true, .state_size = sizeof(struct pwm_state), \
	.quantise = pwm_quantise, .show = pwm_show, .refresh_is_setup = true

/* Call it last in configure(), once the outputs are named. `control` may be NULL. */
int pwm_configure(struct chip_spec *spec, const struct current_control *control,
		  struct error *error);

void pwm_quantise(struct chip *chip, const struct output *frame, float dimming);
int pwm_show(struct chip *chip, struct error *error);
/*
 * For setup(): sends every value. Under a power limit, a chip that is not `synced` gets zeros
 * first. A driver avoids that blink if it reads `sent` from the chip, or hides the registers.
 */
int pwm_load(struct chip *chip, struct error *error);
/* After a write, with the result `r`, that has darkened or hidden all that send() has sent. */
void pwm_note_dark(struct chip *chip, int r);

/* The list bypasses the shadow, so it may select another page of registers and write there. */
int pwm_write_list(struct chip *chip, const struct pwm_write *list, struct error *error);
