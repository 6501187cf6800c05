/* SPDX-License-Identifier: MIT */
/* What a chip model provides. The simulator does the locking, the faults and the bus for it. */
#pragma once

#include "ledclass/ledclass.h"
#include "sim/sim.h"

#define MODEL_PINS 4
#define MODEL_NAME_SIZE 12
#define SIM_ROWS 9
#define SIM_COLUMNS 16
#define SIM_KEY_SOURCES 16

#define BIT(n) ((uint64_t)1 << (n))

/* One simulated chip, and the signals on its pins. Times are in nanoseconds. */
struct sim_chip {
	const void *variant; /* the chip's row in model->variants */
	const struct wiring *wiring;
	unsigned n_outputs;
	void *state; /* the model's own; zeroed at each power-up */

	uint64_t now;
	bool enabled; /* SDB */
	double clock; /* from the host's PWM channel, in hertz */
	/* Bit n is model->pins[n], or wiring->pins[n] where the model names none. */
	uint64_t pins;
	uint8_t roles[WIRING_MAX_PINS]; /* the bit of each of wiring->pins */
	uint64_t changed_at[MODEL_PINS];
	double spi_source; /* what the SPI controller divides, in hertz; 0 for the usual */
	bool cut_off;	   /* a transfer has ended early, through no fault of the driver's */
	uint16_t keys[SIM_KEY_SOURCES]; /* bit K of keys[KS] is set while that key is down */
	uint8_t faults[SIM_ROWS][SIM_COLUMNS];

	/* The chip lost power, unknown to the host. The model clears this at the next setup. */
	bool forgot;
	/* Half a transfer has hidden a part of the picture, which the next setup will uncover. */
	bool hides_junk;
	unsigned breaches;
	struct error *breach;
};

/* An output's current while it conducts, and the share of the top PWM value for which it does. */
struct drive {
	double current, duty;
};

struct model {
	/* The chip and its twins: rows that begin with `char name[MODEL_NAME_SIZE]`. */
	const void *variants;
	size_t variant_size, n_variants;
	/* The state takes `size` bytes, and `size_per_output` more for each output. */
	size_t size, size_per_output;

	struct drive (*drive)(const struct sim_chip *chip, struct output_id output);

	/* The rest is optional. Without is_shut_down(), a dark chip counts as shut down. */
	void (*power_up)(struct sim_chip *chip);
	bool (*is_shut_down)(const struct sim_chip *chip);
	/* For tests: the state begins with this many registers, or peek() finds a register. */
	unsigned n_registers, n_extra; /* the extra ones have indices from SIM_EXTRA */
	int (*peek)(const struct sim_chip *chip, unsigned index);

	/* One data byte on I2C; `first` in its transfer. A chip without read() does not answer. */
	void (*write)(struct sim_chip *chip, unsigned reg, uint8_t value, bool first);
	uint8_t (*read)(struct sim_chip *chip, unsigned reg);
	void (*end_write)(struct sim_chip *chip); /* at the STOP */
	/* One byte with no register. Returns -ENXIO for an address that is not the chip's. */
	int (*lone_byte)(struct sim_chip *chip, unsigned address, bool reading, uint8_t *byte);
	bool needs_enable; /* the chip takes no transfer while SDB is low */

	char pins[MODEL_PINS][MODEL_NAME_SIZE]; /* by their keys */
	uint64_t idle_pins; /* the pins that are high until the host drives them */
	/* chip->pins is new already, and chip->changed_at not yet. */
	void (*edges)(struct sim_chip *chip, uint64_t changed);
	bool (*sample)(struct sim_chip *chip, unsigned pin);
	/* chip->clock still holds the old frequency. */
	void (*set_clock)(struct sim_chip *chip, double hertz);

	/*
	 * The rest of an SPI transfer, at the clock that is really on the wire. Returns how many
	 * bytes the model took, which is fewer than `size` if the light changed before the end.
	 */
	size_t (*receive)(struct sim_chip *chip, const uint8_t *data, size_t size, double hertz);

	unsigned led_max;
	void (*set_led)(struct sim_chip *chip, unsigned led, const struct led_value *values);
};

#define MODEL_VARIANTS(rows) \
	.variants = (rows), .variant_size = sizeof((rows)[0]), .n_variants = ARRAY_SIZE(rows)

/* The model of a chip and its row there, or NULL. */
const struct model *model_find(const char *name, const void **ret_variant);

/* Whether the host drives model->pins[pin] high, rather than releasing the pin. */
bool sim_chip_is_pushed_high(const struct sim_chip *chip, unsigned pin);

void sim_chip_breach(struct sim_chip *chip, const char *format, ...) PRINTF(2, 3);
/* A breach unless this many nanoseconds have passed since the time `since`. */
void sim_chip_require_time(struct sim_chip *chip, uint64_t since, uint64_t minimum,
			   const char *what);
/* A breach if `value` has bits outside `allowed`. */
void sim_chip_require_bits(struct sim_chip *chip, unsigned reg, unsigned value, unsigned allowed);
