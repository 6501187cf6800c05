/* SPDX-License-Identifier: MIT */
#include "drivers/core/registers.h"

#include <string.h>

int shadow_write(struct chip *chip, uint8_t reg, const uint8_t *values, size_t size,
		 struct error *error)
{
	memcpy(chip->shadow + reg, values, size);
	return chip->spec->driver->write(chip, reg, values, size, error);
}

int shadow_write_byte(struct chip *chip, uint8_t reg, uint8_t value, struct error *error)
{
	return shadow_write(chip, reg, &value, 1, error);
}

/* Each gap costs either its own length or a new message, whatever becomes of the other gaps. */
int shadow_update(struct chip *chip, uint8_t reg, const uint8_t *values, size_t size,
		  struct error *error)
{
	const uint8_t *held = chip->shadow + reg;
	size_t overhead = chip->spec->driver->write_overhead;
	int r = 0;

	for (size_t i = 0; r == 0 && i < size; i++) {
		size_t first = i, last = i;

		if (held[i] == values[i])
			continue;
		while (i + 1 < size && i - last <= overhead) {
			i++;
			if (held[i] != values[i])
				last = i;
		}
		r = shadow_write(chip, reg + first, values + first, last - first + 1, error);
	}
	return r;
}
