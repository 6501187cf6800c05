/* SPDX-License-Identifier: MIT */
/* What a driver provides, and the helpers that all drivers share. Only drivers include this. */
#pragma once

#include "drivers/core/chip.h"
#include "values/setting.h"

#define CHIP_NAME_SIZE 12

struct chip {
	const struct chip_spec *spec;
	struct io *io;
	void *state;	 /* the driver's, zeroed at first */
	uint8_t *shadow; /* what the chip's registers hold; see drivers/core/registers.h */
	float *levels;

	/*
	 * What the driver last wrote to a control that all outputs share, such as a gain; 0 while
	 * the value is unknown. In a reload, the value passes to the device that takes over.
	 */
	uint16_t shared_control;
	bool inherited; /* the chip still shows the picture of the device before a reload */
	bool parked;	/* see chip_set_parked() */
};

struct driver {
	/* A row for the chip and for each twin. Each begins with char name[CHIP_NAME_SIZE]. */
	const void *variants;
	size_t n_variants, variant_size;

	const void *kit; /* the table for the kit in drivers/kits that the driver is built on */

	const struct setting *settings;
	size_t settings_size;
	/* If not 0, the chip is on I2C, at an address in this range. The first is the default. */
	uint8_t first_address, last_address;
	/* The chip may light by itself while dark, so shutdown() is repeated at each refresh. */
	bool no_standby;
	/* The chip takes resistor, max-current and power-limit; see struct current_control. */
	bool has_current_keys;
	/* setup() cannot be seen on a running chip, and is called in place of refresh(). */
	bool refresh_is_setup;
	/* Checks spec->settings, and fills in the outputs and whatever else the chip has. */
	int (*configure)(struct chip_spec *spec, struct error *error);

	size_t state_size, state_size_per_output;
	void (*init)(struct chip *chip); /* optional */

	/* For the shadow: how a run of registers is sent, and the bytes that a message adds. */
	size_t n_registers, write_overhead;
	int (*write)(struct chip *chip, uint8_t reg, const uint8_t *values, size_t size,
		     struct error *error);

	/*
	 * Works out the picture that the chip is to hold, and its chip->levels, with no traffic.
	 * `dimming` is a factor on the whole frame, below 1 only under a power limit.
	 */
	void (*quantise)(struct chip *chip, const struct output *frame, float dimming);
	/* Optional, for a driver that shares its LEDs with the kernel; see chip_gives_back(). */
	bool (*gives_back)(const struct chip_spec *spec, const struct output *output);

	/* As in drivers/core/chip.h, for the last quantise(). The last two are optional. */
	int (*setup)(struct chip *chip, struct error *error);
	int (*show)(struct chip *chip, struct error *error);
	int (*refresh)(struct chip *chip, struct error *error);
	int (*shutdown)(struct chip *chip, struct error *error);
	int (*reset)(struct chip *chip, struct error *error);
	int (*diagnose)(struct chip *chip, const bool *used, uint8_t *faults, struct error *error);
	int (*poll_keys)(struct chip *chip, uint64_t *down, struct error *error);
};

#define DRIVER_VARIANTS(rows) \
	.variants = (rows), .n_variants = ARRAY_SIZE(rows), .variant_size = sizeof((rows)[0])

/* A row of settings that fills in the line of the struct pin at `offset`. */
#define PIN_SETTING(key, offset, needed) \
	{ \
		key, SETTING_TEXT, (offset) + offsetof(struct pin, line), \
			.help = "a GPIO line, such as gpiochip0:17", .required = (needed) \
	}

/* Sets spec->driver, spec->variant and spec->name. */
int driver_find(struct chip_spec *spec, const char *name, struct error *error);

/* For configure(): zeroed memory that lives as long as the spec. */
void *spec_alloc(struct chip_spec *spec, size_t count, size_t size);
/* Splits a list at spaces and commas, into memory from spec_alloc(). */
char **spec_split(struct chip_spec *spec, const char *list, unsigned *ret_count);
/* Plain outputs, numbered upwards. */
void spec_number_outputs(struct chip_spec *spec, unsigned first, unsigned count);
/* Outputs row by row. Bit n of `columns` stands for column n + 1. */
void spec_cross_outputs(struct chip_spec *spec, unsigned rows, unsigned columns);
/* Outputs row by row, where the rows and the columns both count from `first`. */
void spec_grid_outputs(struct chip_spec *spec, unsigned first, unsigned rows, unsigned columns);
/*
 * Further addresses at which the chip answers on its I2C bus. `why` ends the message of a clash.
 * Several chips may have a `shared` address, to which ledd sends nothing.
 */
void spec_claim_addresses(struct chip_spec *spec, const uint8_t *addresses, unsigned count,
			  bool shared, const char *why);
/* Fails if `key` is given, since `what` is not verified for this twin. */
int spec_refuse_unverified(const struct chip_spec *spec, const char *key, const char *what,
			   struct error *error);

/* What a chip's current control can do. It gives meaning to resistor and max-current. */
struct current_control {
	/* Milliamps times ohms of a conducting output at a level of 1; 0 if not verified. */
	double millivolts;
	double duty;   /* the share of the time that an output conducts at the top PWM value */
	double lowest; /* the least that the control can be set to, where the resistor sets 1 */
	double rated_milliamps; /* the most that an output may carry; 0 if the driver checks that */
	double min_resistor;	/* in ohms, for current_set_fixed() */
};

/*
 * The level that max-current allows: 1 without that key, and never above the chip's rating. The
 * driver picks a setting that is no higher, and records the setting with current_set_range().
 */
int current_read_cap(const struct chip_spec *spec, const struct current_control *control,
		     double *ret, struct error *error);
void current_set_range(struct chip_spec *spec, const struct current_control *control,
		       double full_level, double least_level);
/*
 * In place of those two, for a chip that cannot lower its current: refuses a limit that would need
 * that. `control` is NULL if the chip has no resistor to set the current either.
 */
int current_set_fixed(struct chip_spec *spec, const struct current_control *control,
		      double least_level, struct error *error);
int current_set_power_limit(struct chip_spec *spec, struct error *error);

/* The `step_rate` at which LEVEL_MAX comes to this many steps. */
static inline float step_rate(float steps)
{
	return steps * 0x1p-32F;
}

/* The nearest PWM value, but never 0 for a level that is not. */
static inline unsigned level_to_steps(uint32_t level, float rate, unsigned max)
{
	/* NOLINTNEXTLINE(bugprone-incorrect-roundings): never negative, and lroundf() is a call */
	unsigned steps = (unsigned)((float)level * rate + 0.5F);

	return MIN(MAX(steps, (unsigned)(level > 0)), max);
}

/* Below this many steps in a pixel's brightest output, rounding can change its hue. */
#define FEW_STEPS 8

/*
 * The PWM value of an output. The brightest of a pixel takes the nearest value, but never 0. Where
 * that is only a few steps, the others keep their ratio to it as nearly as they can, and may be 0.
 */
static inline unsigned output_to_steps(const struct output *output, float rate, unsigned max)
{
	uint32_t lead = MAX(output->lead, output->level);
	float steps = (float)output->level * rate;

	if ((float)lead * rate < FEW_STEPS && lead > 0)
		steps = (float)output->level / (float)lead *
			(float)level_to_steps(lead, rate, FEW_STEPS);
	/* NOLINTNEXTLINE(bugprone-incorrect-roundings): as above */
	return MIN((unsigned)(steps + 0.5F), max);
}
