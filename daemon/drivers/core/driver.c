/* SPDX-License-Identifier: MIT */
#include "drivers/core/driver.h"

#include <string.h>

#include "base/name.h"

#define DRIVERS(X) \
	X(htr3212) \
	X(htr3229) \
	X(et6224r) \
	X(hx5042) \
	X(ht16k33) \
	X(is31fl3731) \
	X(max7219) \
	X(pca9685) \
	X(tm1637) \
	X(tm1650) \
	X(ws2812) \
	X(apa102) \
	X(gpio) \
	X(linedisp) \
	X(sysfs)

#define DECLARE(name) extern const struct driver name##_driver;
#define LIST(name) &name##_driver,
DRIVERS(DECLARE)
static const struct driver *const drivers[] = { DRIVERS(LIST) };

int driver_find(struct chip_spec *spec, const char *name, struct error *error)
{
	struct spelling spelling = { .word = name };
	int r;

	for (size_t i = 0; i < ARRAY_SIZE(drivers); i++) {
		const struct driver *driver = drivers[i];

		for (size_t n = 0; n < driver->n_variants; n++) {
			const char *row = (const char *)driver->variants + n * driver->variant_size;

			if (name_equal(row, name)) {
				spec->driver = driver;
				spec->variant = spec->name = row;
				return 0;
			}
			spelling_offer(&spelling, row);
		}
	}
	r = spelling_fail(&spelling, "driver", error);
	if (strpbrk(name, "0123456789") && !spelling_is_near(&spelling))
		error_append(error, "; if the kernel has a driver for this chip, use that with "
				    "'driver = linedisp' for digits or 'driver = sysfs' for LEDs");
	error_name_key(error, "driver");
	return r;
}
