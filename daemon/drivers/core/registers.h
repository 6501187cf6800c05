/* SPDX-License-Identifier: MIT */
/*
 * Writing a chip's registers. The shadow_ functions keep a copy in chip->shadow. The copy is wrong
 * after a failure, so a driver's setup() writes or reads every register before it compares any.
 */
#pragma once

#include "drivers/core/driver.h"

/* Sends a run of registers, whatever they hold. During write(), the shadow is still the old one. */
int shadow_write(struct chip *chip, uint8_t reg, const uint8_t *values, size_t size,
		 struct error *error);
int shadow_write_byte(struct chip *chip, uint8_t reg, uint8_t value, struct error *error);

/* Sends the registers that differ, in rising order, in the fewest bytes and then messages. */
int shadow_update(struct chip *chip, uint8_t reg, const uint8_t *values, size_t size,
		  struct error *error);

/* For struct driver. A write costs the address and the register beside its data. */
#define I2C_WRITE_OVERHEAD 2
#define I2C_REGISTERS(count) \
	.n_registers = (count), .write_overhead = I2C_WRITE_OVERHEAD, .write = i2c_write

int i2c_write(struct chip *chip, uint8_t reg, const uint8_t *values, size_t size,
	      struct error *error);

/* Writes the register that stops the chip, and lowers the enable line even if that fails. */
int i2c_shut_down(struct chip *chip, uint8_t reg, uint8_t value, struct error *error);

/* Writes the register that resets the chip, and waits until the chip is ready. */
int i2c_reset(struct chip *chip, uint8_t reg, uint8_t value, struct error *error);

/* Sets spec->wiring.address, or refuses with the spelling that was probably meant. */
int i2c_parse_address(struct chip_spec *spec, const char *text, struct error *error);
