/* SPDX-License-Identifier: MIT */
/*
 * A driver's only way to its chip. Behind it is the kernel or a chip model, so the same driver
 * code runs on both. One thread uses an io at a time, and every call may block. Nothing here
 * logs; errors say what failed and, where there is a remedy, what to do.
 */
#pragma once

#include "io/wiring.h"

struct io;

struct io_statistics {
	uint64_t transfers;
	uint64_t bytes;	 /* on the wire, address bytes included */
	uint64_t errors; /* failed attempts, also those that a retry made good */
};

/* What stands behind an io; see io/backend.h. */
struct io_backend;
extern const struct io_backend io_kernel;

/*
 * Changes no hardware, but keeps its enable line as it is until the first io_open(). The wiring and
 * the backend's `userdata` must outlive the io.
 */
struct io *io_new(const struct wiring *wiring, const struct io_backend *backend, void *userdata);
void io_free(struct io *io);

/*
 * Claims all that the wiring names, or nothing. Whatever is lit stays lit: the enable line is
 * requested high. A closed io may be opened again.
 */
int io_open(struct io *io, struct error *error);

/*
 * Lets go of everything; harmless when closed. With `restore`, class LEDs get their triggers back
 * and the PWM channel is stopped. Without, nothing is changed that would put out a light.
 */
void io_close(struct io *io, bool restore);

const struct io_statistics *io_statistics(const struct io *io);

/*
 * A run of registers, split as the adapter requires. A lost acknowledge is retried at once. After
 * a failure, any part of the run may have landed. Reading gives -EOPNOTSUPP where the adapter
 * cannot do it.
 */
int io_i2c_write(struct io *io, uint8_t reg, const uint8_t *data, size_t size, struct error *error);
int io_i2c_read(struct io *io, uint8_t reg, uint8_t *data, size_t size, struct error *error);

/* One frame. It is split where spidev requires that, unless the wiring forbids it. */
int io_spi_write(struct io *io, const uint8_t *data, size_t size, struct error *error);

/*
 * Says whether this device needs its enable line, which is high while any device does. Returns
 * from `true` once the line has been high for the chips' wake-up time. The line never rises during
 * a transfer to a device that shares it. Does nothing without an enable line.
 */
int io_enable(struct io *io, bool needed, struct error *error);

/*
 * Bit n is wiring->pins[n]. Sets the pins in `mask`, with one GPIO call for each controller and
 * pin mode on which something changes. Nothing orders the edges of one call.
 */
int io_set_pins(struct io *io, uint64_t mask, uint64_t levels, struct error *error);
/* The levels that the next io_open() requests the pins at, instead of their initial ones. */
void io_preset_pins(struct io *io, uint64_t levels);
/* 0, 1 or an error. */
int io_get_pin(struct io *io, unsigned pin, struct error *error);

/* Lets at least this long pass. A model's clock just steps. */
void io_delay(struct io *io, uint64_t nanoseconds);

/* For the statistics: the driver has clocked one transfer of this size through the pins. */
void io_count_transfer(struct io *io, size_t bytes);

/* A square wave on the PWM channel; 0 Hz stops it. Asking again for what runs changes nothing. */
int io_set_clock(struct io *io, double hertz, struct error *error);

/* What means full for one of the values, which are counted over all of wiring->leds. */
unsigned io_led_max(const struct io *io, unsigned value);
/* One value for each colour of wiring->leds[led]. */
int io_set_led(struct io *io, unsigned led, const unsigned *values, struct error *error);
