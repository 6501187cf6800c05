/* SPDX-License-Identifier: MIT */
/*
 * Writes that keep chip->shadow true. After a failure it is not, which is why a driver's setup()
 * writes or reads every register before it compares any.
 */
#pragma once

#include "drivers/core/driver.h"

/* Sends a run of registers, whatever they hold. */
int shadow_write(struct chip *chip, uint8_t reg, const uint8_t *values, size_t size,
		 struct error *error);
int shadow_write_byte(struct chip *chip, uint8_t reg, uint8_t value, struct error *error);

/* Sends those that differ, in rising order, with the fewest bytes and then the fewest messages. */
int shadow_update(struct chip *chip, uint8_t reg, const uint8_t *values, size_t size,
		  struct error *error);
