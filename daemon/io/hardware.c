/* SPDX-License-Identifier: MIT */
/* The backend for real hardware. It only hands each call to the part that does it. */
#include "io/internal.h"
#include "parts/parts.h"

#define NSEC_PER_SEC 1000000000
/* A sleep overshoots by the timer slack, 50 us, so anything shorter is better spent spinning. */
#define SPIN_LIMIT 50000

static void close_link(struct link *link, bool restore)
{
	if (link->extension)
		link->wiring->extension->close(link->extension, restore);
	if (HAVE_PWM)
		pwm_close(link->pwm, restore);
	if (HAVE_GPIO)
		pins_close(link->pins);
	if (HAVE_SPI)
		spi_close(link->spi);
	if (HAVE_I2C)
		i2c_close(link->i2c);
}

static int open_link(const struct wiring *wiring, uint64_t levels, void *userdata,
		     struct link *link, struct error *error)
{
	int r = 0;

	link->wiring = wiring;
	if (HAVE_I2C && wiring->bus)
		r = i2c_open(wiring, &link->i2c, error);
	if (HAVE_SPI && r == 0 && wiring->spi.node)
		r = spi_open(&wiring->spi, &link->spi, error);
	if (HAVE_PWM && r == 0 && wiring->pwm)
		r = pwm_open(wiring->pwm, &link->pwm, error);
	if (HAVE_GPIO && r == 0 && wiring->n_pins > 0)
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
	.delay = delay,
#if HAVE_I2C
	.i2c_rest = i2c_rest,
	.i2c_check = i2c_check,
	.i2c_write = i2c_dev_write,
	.i2c_read = i2c_dev_read,
	.i2c_lone_byte = i2c_dev_lone_byte,
#endif
#if HAVE_SPI
	.spi_write = spi_write,
#endif
#if HAVE_GPIO
	.find_line = line_find,
	.claim_enable = lone_line_open,
	.set_enable = lone_line_set,
	.release_enable = lone_line_close,
	.set_pins = pins_set,
	.get_pin = pins_get,
#endif
#if HAVE_PWM
	.set_clock = pwm_set,
#endif
};
