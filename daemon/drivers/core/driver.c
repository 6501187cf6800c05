/* SPDX-License-Identifier: MIT */
#include "drivers/core/driver.h"

#include <string.h>

#include "base/name.h"
#include "parts/parts.h"

#define DECLARE(name) extern const struct driver name##_driver;
#define LIST(name) &name##_driver,
DRIVERS(DECLARE)
static const struct driver *const drivers[] = { DRIVERS(LIST) NULL };

#define ROW(chip, driver) { chip, driver },
static const struct {
	char chip[CHIP_NAME_SIZE], driver[CHIP_NAME_SIZE];
} all_chips[] = { CHIPS(ROW) };

static const char *variant_of(const struct driver *driver, size_t index)
{
	return (const char *)driver->variants + index * driver->variant_size;
}

static int fail_unknown(const char *name, struct error *error)
{
	struct spelling spelling = { .word = name };
	int r;

	FOREACH(row, all_chips, ARRAY_SIZE(all_chips))
		if (name_equal(row->chip, name))
			return error_set(error, -EINVAL,
					 "this ledd was built without the driver for '%s'; add %s "
					 "to the build option -Ddrivers",
					 row->chip, row->driver);
	/* The twins come last, since a message may have no room for every name. */
	for (size_t i = 0; drivers[i]; i++)
		spelling_offer(&spelling, variant_of(drivers[i], 0));
	for (size_t i = 0; drivers[i]; i++)
		for (size_t n = 1; n < drivers[i]->n_variants; n++)
			spelling_offer(&spelling, variant_of(drivers[i], n));
	r = spelling_fail(&spelling, "driver", error);
	if (strpbrk(name, "0123456789") && !spelling_is_near(&spelling))
		error_append(error, "; if the kernel has a driver for this chip, use that with "
				    "'driver = linedisp' for digits or 'driver = sysfs' for LEDs");
	return r;
}

int driver_find(struct chip_spec *spec, const char *name, struct error *error)
{
	int r;

	for (size_t i = 0; drivers[i]; i++) {
		for (size_t n = 0; n < drivers[i]->n_variants; n++) {
			if (name_equal(variant_of(drivers[i], n), name)) {
				spec->driver = drivers[i];
				spec->variant = spec->name = variant_of(drivers[i], n);
				return 0;
			}
		}
	}
	r = fail_unknown(name, error);
	error_name_key(error, "driver");
	return r;
}
