/* SPDX-License-Identifier: MIT */
/*
 * What stands behind an io: the kernel, or a chip model. A backend does each thing once and as it
 * is told; splitting, retrying, counting and the sharing of enable lines are done above it.
 */
#pragma once

#include "io/io.h"
#include "io/location.h"

/* What an open device holds: a handle for each means that it uses. */
struct link {
	void *i2c, *pins, *pwm, *leds, *spi;
};

struct io_backend {
	/* Claims all but the enable line, the pins at `levels`. After a failure, close follows. */
	int (*open)(const struct wiring *wiring, uint64_t levels, void *userdata, struct link *link,
		    struct error *error);
	void (*close)(struct link *link, bool restore);
	/* Optional. The first closes the I2C bus, and the second opens it if need be. */
	void (*rest)(struct link *link);
	int (*check)(struct link *link, struct error *error);

	/* One transfer, with the kernel's fault codes: -EOPNOTSUPP is too long, and no traffic. */
	int (*i2c_write)(void *i2c, uint8_t reg, const uint8_t *data, size_t size);
	int (*i2c_read)(void *i2c, uint8_t reg, uint8_t *data, size_t size);

	/* One transfer: -EMSGSIZE is too long, and no traffic. */
	int (*spi_write)(void *spi, const uint8_t *data, size_t size, struct error *error);

	/* Gives the same location for every spelling of one line. */
	int (*find_line)(const char *text, struct hardware_location *ret, struct error *error);
	/* Yields a free `line`, which may outlive every link. Only set_enable() drives it. */
	int (*claim_enable)(const struct hardware_location *location, void **ret,
			    struct error *error);
	int (*set_enable)(void *line, bool high, struct error *error);
	void (*release_enable)(void *line);

	/* `levels` holds every pin, and `changed` marks those that may differ from before. */
	int (*set_pins)(void *pins, uint64_t changed, uint64_t levels, struct error *error);
	int (*get_pin)(void *pins, unsigned pin, struct error *error);
	void (*delay)(void *userdata, uint64_t nanoseconds);

	int (*set_clock)(void *pwm, double hertz, struct error *error);

	unsigned (*led_max)(void *leds, unsigned value);
	int (*set_led)(void *leds, unsigned led, const unsigned *values, struct error *error);
};
