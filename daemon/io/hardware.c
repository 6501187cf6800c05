/* SPDX-License-Identifier: MIT */
/* The backend for real hardware. It only hands each call to the part that does it. */
#include "io/internal.h"

#define NSEC_PER_SEC 1000000000
/* A sleep overshoots by the timer slack, 50 us, so anything shorter is better spent spinning. */
#define SPIN_LIMIT 50000

static void close_link(struct link *link, bool restore)
{
	if (link->extension)
		link->wiring->extension->close(link->extension, restore);
	pwm_close(link->pwm, restore);
	pins_close(link->pins);
	spi_close(link->spi);
	i2c_close(link->i2c);
}

static int open_link(const struct wiring *wiring, uint64_t levels, void *userdata,
		     struct link *link, struct error *error)
{
	int r = 0;

	link->wiring = wiring;
	if (wiring->bus)
		r = i2c_open(wiring, &link->i2c, error);
	if (r == 0 && wiring->spi.node)
		r = spi_open(&wiring->spi, &link->spi, error);
	if (r == 0 && wiring->pwm)
		r = pwm_open(wiring->pwm, &link->pwm, error);
	if (r == 0 && wiring->n_pins > 0)
		r = pins_open(wiring, levels, &link->pins, error);
	if (r == 0 && wiring->extension)
		r = wiring->extension->open(wiring, &link->extension, error);
	return r;
}

static uint64_t nanoseconds_now(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (uint64_t)now.tv_sec * NSEC_PER_SEC + now.tv_nsec;
}

static void delay(void *userdata, uint64_t nanoseconds)
{
	uint64_t end = nanoseconds_now() + nanoseconds;
	struct timespec until = { (time_t)(end / NSEC_PER_SEC), (long)(end % NSEC_PER_SEC) };

	while (nanoseconds_now() < end)
		if (nanoseconds >= SPIN_LIMIT)
			clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &until, NULL);
}

const struct io_backend io_kernel = {
	.open = open_link,
	.close = close_link,
	.i2c_rest = i2c_rest,
	.i2c_check = i2c_check,
	.i2c_write = i2c_dev_write,
	.i2c_read = i2c_dev_read,
	.i2c_lone_byte = i2c_dev_lone_byte,
	.spi_write = spi_write,
	.find_line = line_find,
	.claim_enable = lone_line_open,
	.set_enable = lone_line_set,
	.release_enable = lone_line_close,
	.set_pins = pins_set,
	.get_pin = pins_get,
	.delay = delay,
	.set_clock = pwm_set,
};
