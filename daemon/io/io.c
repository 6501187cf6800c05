/* SPDX-License-Identifier: MIT */
/* What all backends have in common: retries, splitting of transfers, and statistics. */
#include <string.h>

#include "base/memory.h"
#include "io/internal.h"

#define ATTEMPTS 4
/* Around the data: address and register, and for a read the address again. */
#define WRITE_OVERHEAD 2
#define READ_OVERHEAD 3

/* A run of registers. `to` is set for a read. */
struct run {
	uint8_t reg;
	const uint8_t *from;
	uint8_t *to;
	size_t size;
	bool whole;	  /* the run may not be split */
	unsigned address; /* if not 0, one byte alone: `reg` goes there, or `to` comes from it */
};

struct io *io_new(const struct wiring *wiring, const struct io_backend *backend, void *userdata)
{
	struct io *io = NEW(struct io, 1);
	struct error ignored;

	*io = (struct io){ wiring, backend, userdata };
	for (unsigned i = 0; i < wiring->n_pins; i++)
		io->first_levels |= (uint64_t)wiring->pins[i].initial << i;
	if (backend && wiring->enable)
		enable_join(&io->enable, backend, wiring->enable, &ignored);
	return io;
}

void io_free(struct io *io)
{
	if (io)
		io_close(io, false);
	free(io);
}

static void close_link(struct io *io, bool restore)
{
	if (io->open)
		io->backend->close(&io->link, restore);
	io->link = (struct link){ 0 };
	io->open = false;
}

static int claim_enable(struct io *io, struct error *error)
{
	int r = enable_join(&io->enable, io->backend, io->wiring->enable, error);

	return r < 0 ? r : enable_claim(&io->enable, error);
}

int io_open(struct io *io, struct error *error)
{
	struct error second;
	int r;

	if (io->open)
		return 0;
	if (!io->backend)
		return error_set(error, -EOPNOTSUPP, "the chip has no model to simulate it");
	io->open = true;
	r = io->backend->open(io->wiring, io->first_levels, io->userdata, &io->link, error);
	/* The line can darken a chip whose bus is gone, but a kernel driver's chip is left alone.
	 */
	if (io->wiring->enable && r != -EBUSY) {
		int claimed = claim_enable(io, r < 0 ? &second : error);

		r = r < 0 ? r : claimed;
	}
	if (r < 0) {
		close_link(io, false);
		return r;
	}

	io->write_limit = io->read_limit = (struct length_limit){ 0, SIZE_MAX };
	io->spi_limit = SIZE_MAX;
	io->levels = io->first_levels;
	io->unsure = 0;
	return 0;
}

void io_close(struct io *io, bool restore)
{
	enable_leave(&io->enable, !restore);
	close_link(io, restore);
}

void io_fail(struct io *io, int r, bool keep_lit)
{
	close_link(io, false);
	enable_fail(&io->enable, keep_lit, r == -ETIMEDOUT);
}

void io_rest(struct io *io)
{
	if (io->link.i2c && io->backend->i2c_rest)
		io->backend->i2c_rest(io->link.i2c);
}

int io_check(struct io *io, struct error *error)
{
	return io->link.i2c && io->backend->i2c_check ? io->backend->i2c_check(io->link.i2c, error)
						      : 0;
}

const struct io_statistics *io_statistics(const struct io *io)
{
	return &io->statistics;
}

void io_count_transfer(struct io *io, size_t bytes)
{
	io->statistics.transfers++;
	io->statistics.bytes += bytes;
}

int io_count_failure(struct io *io, int r)
{
	io->statistics.errors += r < 0;
	return r;
}

static int fail_closed(struct error *error)
{
	return error_set(error, -EBADF, "the device is not open");
}

static void wait_until_awake(struct io *io)
{
	usec_t time = enable_wake_time(&io->enable);

	if (time > 0 && !io->wiring->wakes_at_once)
		io_delay(io, time * 1000);
}

/* Adapters differ in what they call a missing acknowledge. */
static bool is_unanswered(int r)
{
	return r == -ENXIO || r == -EREMOTEIO || r == -EIO;
}

static int transfer_once(struct io *io, const struct run *run, size_t offset, size_t size)
{
	uint8_t reg = run->reg + offset;
	int r;

	enable_begin_transfer(&io->enable);
	wait_until_awake(io);
	if (run->address)
		r = io->backend->i2c_lone_byte(io->link.i2c, run->address, run->to,
					       run->to ? run->to : &reg);
	else if (run->to)
		r = io->backend->i2c_read(io->link.i2c, reg, run->to + offset, size);
	else
		r = io->backend->i2c_write(io->link.i2c, reg, run->from + offset, size);
	if (enable_end_transfer(&io->enable) && r == 0)
		return -EAGAIN;
	return r;
}

static int transfer(struct io *io, const struct run *run, size_t offset, size_t size)
{
	size_t overhead = run->to ? READ_OVERHEAD : WRITE_OVERHEAD;

	for (unsigned attempt = 1;; attempt++) {
		int r = transfer_once(io, run, offset, size);

		if (r == 0)
			io_count_transfer(io, size + (run->address ? 1 : overhead));
		if (r == 0 || r == -EOPNOTSUPP)
			return r;
		io_count_failure(io, r);
		if (attempt == ATTEMPTS || !(is_unanswered(r) || r == -EAGAIN))
			return r;
	}
}

static int explain(const struct wiring *wiring, const struct run *run, int r, struct error *error)
{
	const char *verb = run->to ? "read" : "write";
	unsigned address = run->address ? run->address : wiring->address;

	if (r == -EOPNOTSUPP)
		return error_set(error, r, "the adapter of I2C bus %s cannot %s %s", wiring->bus,
				 verb, run->address ? "one byte alone" : "a register");
	if (is_unanswered(r))
		return error_set(error, r,
				 "no answer from address 0x%02x on I2C bus %s (%s); check the "
				 "chip's power, wiring and address",
				 address, wiring->bus, strerror(-r));
	if (r == -ETIMEDOUT || r == -EBUSY)
		return error_set(error, r,
				 "I2C bus %s is stuck (%s); check its pull-ups, and that nothing "
				 "holds SDA or SCL low",
				 wiring->bus, strerror(-r));
	return error_set(error, r, "cannot %s address 0x%02x on I2C bus %s: %s", verb, address,
			 wiring->bus, strerror(-r));
}

static int transfer_run(struct io *io, const struct run *run, struct length_limit *limit,
			struct error *error)
{
	if (!io->open)
		return fail_closed(error);
	for (size_t done = 0; done < run->size;) {
		size_t size = run->size - done;
		int r;

		if (size >= limit->refused && run->whole)
			return explain(io->wiring, run, -EOPNOTSUPP, error);
		if (size >= limit->refused)
			size = (limit->accepted + limit->refused) / 2;
		r = transfer(io, run, done, size);
		if (r == 0) {
			limit->accepted = MAX(limit->accepted, size);
			done += size;
		} else if (r == -EOPNOTSUPP && size > 1) {
			limit->accepted = limit->accepted < size ? limit->accepted : 0;
			limit->refused = size;
		} else {
			return explain(io->wiring, run, r, error);
		}
	}
	return 0;
}

int io_i2c_write(struct io *io, uint8_t reg, const uint8_t *data, size_t size, struct error *error)
{
	return transfer_run(io, &(struct run){ reg, data, NULL, size }, &io->write_limit, error);
}

int io_i2c_read(struct io *io, uint8_t reg, uint8_t *data, size_t size, struct error *error)
{
	return transfer_run(io, &(struct run){ reg, NULL, data, size }, &io->read_limit, error);
}

int io_i2c_write_whole(struct io *io, uint8_t reg, const uint8_t *data, size_t size,
		       struct error *error)
{
	return transfer_run(io, &(struct run){ reg, data, NULL, size, true }, &io->write_limit,
			    error);
}

int io_i2c_read_whole(struct io *io, uint8_t reg, uint8_t *data, size_t size, struct error *error)
{
	return transfer_run(io, &(struct run){ reg, NULL, data, size, true }, &io->read_limit,
			    error);
}

int io_i2c_send(struct io *io, unsigned address, uint8_t byte, struct error *error)
{
	return transfer_run(io, &(struct run){ .reg = byte, .size = 1, .address = address },
			    &io->write_limit, error);
}

int io_i2c_receive(struct io *io, unsigned address, uint8_t *ret, struct error *error)
{
	return transfer_run(io, &(struct run){ .to = ret, .size = 1, .address = address },
			    &io->read_limit, error);
}

int io_spi_write(struct io *io, const uint8_t *data, size_t size, struct error *error)
{
	if (!io->open)
		return fail_closed(error);
	while (size > 0) {
		size_t part = MIN(size, io->spi_limit);
		int r = io->backend->spi_write(io->link.spi, data, part, error);

		if (r == -EMSGSIZE && !io->wiring->spi.whole_size && part > 1) {
			io->spi_limit = (part + 1) / 2;
			continue;
		}
		if (r < 0)
			return io_count_failure(io, r);
		io_count_transfer(io, part);
		data += part;
		size -= part;
	}
	return 0;
}

int io_enable(struct io *io, bool needed, struct error *error)
{
	int r = enable_set(&io->enable, needed, error);

	if (r == 0 && needed)
		wait_until_awake(io);
	return r == -EINPROGRESS ? r : io_count_failure(io, r);
}

void io_preset_pins(struct io *io, uint64_t levels)
{
	io->first_levels = levels;
}

int io_set_pins(struct io *io, uint64_t mask, uint64_t levels, struct error *error)
{
	uint64_t changed = ((io->levels ^ levels) | io->unsure) & mask;
	int r;

	if (!io->open)
		return fail_closed(error);
	if (!changed)
		return 0;
	io->levels = (io->levels & ~mask) | (levels & mask);
	r = io->backend->set_pins(io->link.pins, changed, io->levels, error);
	io->unsure = r < 0 ? io->unsure | changed : io->unsure & ~changed;
	return io_count_failure(io, r);
}

void io_forget_pins(struct io *io)
{
	io->unsure = UINT64_MAX;
}

int io_get_pin(struct io *io, unsigned pin, struct error *error)
{
	if (!io->open)
		return fail_closed(error);
	return io_count_failure(io, io->backend->get_pin(io->link.pins, pin, error));
}

void io_delay(struct io *io, uint64_t nanoseconds)
{
	io->backend->delay(io->userdata, nanoseconds);
}

int io_set_clock(struct io *io, double hertz, struct error *error)
{
	if (!io->open)
		return fail_closed(error);
	if (!io->wiring->pwm)
		return 0;
	return io_count_failure(io, io->backend->set_clock(io->link.pwm, hertz, error));
}

void *io_extension(const struct io *io)
{
	return io->link.extension;
}
