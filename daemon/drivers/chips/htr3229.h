/* SPDX-License-Identifier: MIT */
/* What the files of the HTR3229 driver share. An LED's light is GCC x its column's scale x PWM. */
#pragma once

#include "drivers/core/driver.h"

enum {
	REG_PWM = 0x01,
	REG_SCALE = 0x90,
	REG_CONFIG = 0xa0,
	REG_GCC = 0xa1,
	REG_PULL = 0xb0,
	REG_SPREAD = 0xb1,
	REG_FREQUENCY = 0xb2,
	REG_RESULT = 0xb3,
	REG_RESET = 0xcf,
	N_REGISTERS,
};

#define MAX_ROWS 9
#define MAX_COLUMNS 16
#define N_PWM (REG_SCALE - REG_PWM)
#define N_OPTIONS (REG_RESULT - REG_PULL)
#define CONFIG_RUN 0x01
#define GCC_MAX 64U
#define SCALE_MAX 255U
#define PWM_MAX 255U
/* The product of all three at a level of 1. */
#define FULL_LIGHT (GCC_MAX * SCALE_MAX * PWM_MAX)

struct htr3229_variant {
	char name[CHIP_NAME_SIZE];
	uint8_t spread_bit;
	bool verified; /* the current constant, the logic level, and the open and short test */
};

struct htr3229_settings {
	unsigned rows;
	double frequency;
	unsigned row_pull, column_pull;
	bool phase_delay;
	unsigned spread, spread_period, logic_level;

	/* Worked out from the keys above. */
	unsigned columns, scanned_rows;
	bool slow;		    /* the frequency is one that some numbers of rows forbid */
	uint8_t config;		    /* A0h of the running chip */
	uint8_t options[N_OPTIONS]; /* B0h to B2h */
	/* No picture passes either value, so any mixture of two pictures keeps max-current. */
	uint8_t max_gcc, max_scale;
};

struct htr3229_picture {
	uint8_t pwm[N_PWM]; /* MAX_COLUMNS to a row, whatever the number in use */
	uint8_t scales[MAX_COLUMNS];
	uint8_t gcc;
};

struct htr3229_state {
	struct htr3229_picture picture;
	bool fading, was_fading; /* in some column of the picture, and of the one last shown */
	bool busy;		 /* a frame was shown since the last refresh */
	unsigned n_short_refreshes;
};

extern const struct setting htr3229_settings_table[];
int htr3229_configure(struct chip_spec *spec, struct error *error);

void htr3229_quantise(struct chip *chip, const struct output *frame, float dimming);

/* From what the shadow holds to `picture`, with no flash and within the power limit. */
int htr3229_move(struct chip *chip, const struct htr3229_picture *picture, struct error *error);
int htr3229_refresh(struct chip *chip, struct error *error);

int htr3229_diagnose(struct chip *chip, const bool *used, uint8_t *faults, struct error *error);
