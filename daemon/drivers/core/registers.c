/* SPDX-License-Identifier: MIT */
#include "drivers/core/registers.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* In nanoseconds. No datasheet gives one; this is what a public driver allows. */
#define RESET_TIME 10000000

int shadow_write(struct chip *chip, uint8_t reg, const uint8_t *values, size_t size,
		 struct error *error)
{
	int r = chip->spec->driver->write(chip, reg, values, size, error);

	memcpy(chip->shadow + reg, values, size);
	return r;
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

int i2c_write(struct chip *chip, uint8_t reg, const uint8_t *values, size_t size,
	      struct error *error)
{
	return io_i2c_write(chip->io, reg, values, size, error);
}

int i2c_shut_down(struct chip *chip, uint8_t reg, uint8_t value, struct error *error)
{
	struct error second;
	int r = shadow_write_byte(chip, reg, value, error);
	int lowered = io_enable(chip->io, false, r < 0 ? &second : error);

	return r < 0 ? r : lowered;
}

int i2c_reset(struct chip *chip, uint8_t reg, uint8_t value, struct error *error)
{
	int r = shadow_write_byte(chip, reg, value, error);

	io_delay(chip->io, RESET_TIME);
	return r;
}

/* 0, which is nobody's address, unless the text is a number and then `suffix`. */
static unsigned long read_number(const char *text, int base, const char *suffix)
{
	char *end;
	unsigned long number = strtoul(text, &end, base);

	return isxdigit((unsigned char)*text) && strcasecmp(end, suffix) == 0 ? number : 0;
}

int i2c_parse_address(struct chip_spec *spec, const char *text, struct error *error)
{
	unsigned first = spec->driver->first_address;
	unsigned last = spec->driver->last_address;
	unsigned count = last - first + 1;
	unsigned long hex = read_number(text, 16, "") | read_number(text, 16, "h");
	unsigned long number = read_number(text, strncasecmp(text, "0x", 2) == 0 ? 16 : 10, "");
	unsigned long shifted = number / 2 - first < count ? number / 2 : hex / 2;

	if (number - first < count) {
		spec->wiring.address = number;
		return 0;
	}
	error_format(error, "address",
		     "address: the %s answers at 0x%02x to 0x%02x, not at '%.32s'", spec->name,
		     first, last, text);
	if (hex - first < count)
		error_append(error, "; write it as 0x%02lx", hex);
	else if (shifted - first < count)
		error_append(error, "; that is the 8-bit form, so write 0x%02lx", shifted);
	return -EINVAL;
}
