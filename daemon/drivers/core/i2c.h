/* SPDX-License-Identifier: MIT */
/* What the drivers of I2C chips have in common. */
#pragma once

#include "drivers/core/driver.h"

/* For struct driver. A write costs the address and the register beside its data. */
#define I2C_REGISTERS(count) .n_registers = (count), .write_overhead = 2, .write = i2c_write

int i2c_write(struct chip *chip, uint8_t reg, const uint8_t *values, size_t size,
	      struct error *error);

/* Writes the register that stops the chip, and lets SDB go even if that fails. */
int i2c_shut_down(struct chip *chip, uint8_t reg, uint8_t value, struct error *error);

/* Writes the register that resets the chip, and gives it time to come back. */
int i2c_reset(struct chip *chip, uint8_t reg, uint8_t value, struct error *error);

/* Sets spec->wiring.address, or refuses with the spelling that was probably meant. */
int i2c_parse_address(struct chip_spec *spec, const char *text, struct error *error);
