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
 * Changes no hardware, but keeps the enable line from falling until the first io_enable(). The
 * wiring and `userdata` must outlive the io. A NULL backend is a missing model, and never opens.
 */
struct io *io_new(const struct wiring *wiring, const struct io_backend *backend, void *userdata);
void io_free(struct io *io);

/*
 * Claims all that the wiring names. The enable line is left at the level that it has. After a
 * failure, or once closed, the io may be opened again.
 */
int io_open(struct io *io, struct error *error);

/*
 * Releases everything, and may be called on a closed io. With `restore`, the PWM channel stops and
 * the extension restores its hardware. Without `restore`, every light stays as it is.
 */
void io_close(struct io *io, bool restore);

/*
 * After the failure `r`: closes all but the enable line, so that an adapter that was unplugged can
 * go away. Unless `keep_lit`, the line falls as soon as no other device needs it.
 */
void io_fail(struct io *io, int r, bool keep_lit);

/* Closes the I2C bus of a dark chip, until io_check(). */
void io_rest(struct io *io);
/* Opens the bus again if it rests, and fails if a kernel driver has taken the address. */
int io_check(struct io *io, struct error *error);

const struct io_statistics *io_statistics(const struct io *io);

/*
 * A run of registers, split as the adapter requires. A lost acknowledge is retried at once. After
 * a failure, any part of the run may have landed. Reading gives -EOPNOTSUPP where the adapter
 * cannot do it.
 */
int io_i2c_write(struct io *io, uint8_t reg, const uint8_t *data, size_t size, struct error *error);
int io_i2c_read(struct io *io, uint8_t reg, uint8_t *data, size_t size, struct error *error);
/* The same in one transfer, or -EOPNOTSUPP with nothing sent if the adapter cannot do that. */
int io_i2c_write_whole(struct io *io, uint8_t reg, const uint8_t *data, size_t size,
		       struct error *error);
int io_i2c_read_whole(struct io *io, uint8_t reg, uint8_t *data, size_t size, struct error *error);
/* One byte alone, with no register. `address` is the wiring's, or one that the wiring claims. */
int io_i2c_send(struct io *io, unsigned address, uint8_t byte, struct error *error);
int io_i2c_receive(struct io *io, unsigned address, uint8_t *ret, struct error *error);

/* Sends one frame, in several transfers if spidev needs that and the wiring allows it. */
int io_spi_write(struct io *io, const uint8_t *data, size_t size, struct error *error);

/*
 * Says whether this device needs its enable line, which is high while any device does. The chip
 * must have been written by now, if it can be while the line is low. If `needed`, the call returns
 * when the line has been high for the chips' wake-up time. The line never rises during a transfer
 * to a device that shares it. Without an enable line, the call does nothing.
 *
 * Before a shared line rises, the other devices are asked to write their chips, and the call
 * returns -EINPROGRESS. Repeat the call when the waker has run.
 */
int io_enable(struct io *io, bool needed, struct error *error);
/* Whether ledd holds the line high, or there is none. */
bool io_is_enabled(const struct io *io);

/* Runs on any thread, when this device is asked to write its chip, or when its wait is over. */
typedef void io_waker(void *userdata);
void io_set_waker(struct io *io, io_waker *wake, void *userdata);
/* Whether this device is asked to write its chip. It answers with io_enable() or io_fail(). */
bool io_is_asked(const struct io *io);
/* The next io_enable() does not wait for devices that have not answered. They stay asked. */
void io_stop_waiting(struct io *io);
/* Ends this device's need of the line, without the bus. It may be called on any thread. */
void io_give_up(struct io *io);

/*
 * Bit n is wiring->pins[n]. Sets the pins in `mask`, with one GPIO call for each controller and
 * pin mode on which something changes. Nothing orders the edges of one call.
 */
int io_set_pins(struct io *io, uint64_t mask, uint64_t levels, struct error *error);
/* The levels that the next io_open() requests the pins at, instead of their initial ones. */
void io_preset_pins(struct io *io, uint64_t levels);
/* Makes the next io_set_pins() write even the pins that seem to be right already. */
void io_forget_pins(struct io *io);
/* Returns 0, 1 or an error. */
int io_get_pin(struct io *io, unsigned pin, struct error *error);

/* Lets at least this long pass. A model's clock just steps. */
void io_delay(struct io *io, uint64_t nanoseconds);

/* Statistics for traffic that io does not see as transfers. The second returns `r`. */
void io_count_transfer(struct io *io, size_t bytes);
int io_count_failure(struct io *io, int r);

/* Starts a square wave on the PWM channel, or stops it with 0 Hz. A repeat changes nothing. */
int io_set_clock(struct io *io, double hertz, struct error *error);

/* The handle that wiring->extension has opened, or NULL while the io is closed. */
void *io_extension(const struct io *io);
