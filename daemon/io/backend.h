/* SPDX-License-Identifier: MIT */
/*
 * What stands behind an io: the kernel, or a chip model. A backend makes one attempt at each call.
 * Splitting, retrying, counting and the sharing of enable lines are left to io.
 */
#pragma once

#include "io/io.h"

/* The handles of an open device. */
struct link {
	void *i2c, *pins, *pwm, *spi, *extension;
	const struct wiring *wiring;
};

struct io_backend {
	/* Claims all but the enable line, with the pins at `levels`. close() follows a failure. */
	int (*open)(const struct wiring *wiring, uint64_t levels, void *userdata, struct link *link,
		    struct error *error);
	void (*close)(struct link *link, bool restore);

	/* Optional; see io_rest() and io_check(). */
	void (*i2c_rest)(void *i2c);
	int (*i2c_check)(void *i2c, struct error *error);
	/* One transfer. -EOPNOTSUPP means that it is too long, and that nothing was sent. */
	int (*i2c_write)(void *i2c, uint8_t reg, const uint8_t *data, size_t size);
	int (*i2c_read)(void *i2c, uint8_t reg, uint8_t *data, size_t size);
	int (*i2c_lone_byte)(void *i2c, unsigned address, bool reading, uint8_t *byte);

	/* One transfer. -EMSGSIZE means that it is too long, and that nothing was sent. */
	int (*spi_write)(void *spi, const uint8_t *data, size_t size, struct error *error);

	/* Gives the same location for every spelling of one line. */
	locator *find_line;
	/* Claims a line without driving it. The line may outlive every link. */
	int (*claim_enable)(const struct hardware_location *location, void **ret,
			    struct error *error);
	int (*set_enable)(void *line, bool high, struct error *error);
	void (*release_enable)(void *line);

	/* `levels` holds every pin, and `changed` marks those that may differ from before. */
	int (*set_pins)(void *pins, uint64_t changed, uint64_t levels, struct error *error);
	int (*get_pin)(void *pins, unsigned pin, struct error *error);
	void (*delay)(void *userdata, uint64_t nanoseconds);

	int (*set_clock)(void *pwm, double hertz, struct error *error);
};
