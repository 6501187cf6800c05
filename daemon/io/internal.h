/* SPDX-License-Identifier: MIT */
/* The parts of io. Those that take a `handle` are the kernel's side of struct io_backend. */
#pragma once

#include <stdatomic.h>

#include "base/usec.h"
#include "io/backend.h"
#include "io/sysfs.h"

struct gpio;
struct gpio_request;
struct pins;
struct spi;

/* One device's share of an enable line. While `line` is NULL, every enable_*() does nothing. */
struct enable {
	struct enable_line *line;
	unsigned rises; /* how often the line had risen when this device's transfer began */

	/* The line's lock guards the rest. */
	struct enable *next;
	bool needed;
	bool undecided;	   /* the chip may be lit, and has not had its first frame yet */
	bool stuck;	   /* the bus timed out or is too slow, so the line does not wait for it */
	atomic_bool asked; /* the device must write its chip, because the line is about to rise */
	io_waker *wake;
	void *userdata;
};

/* No I2C adapter tells how long a transfer may be, so io finds the limit by bisection. */
struct length_limit {
	size_t accepted, refused;
};

struct io {
	const struct wiring *wiring;
	const struct io_backend *backend;
	void *userdata;
	struct io_statistics statistics;

	bool open;
	struct link link;
	struct enable enable;
	struct length_limit write_limit, read_limit;
	size_t spi_limit;
	uint64_t levels, first_levels;
	uint64_t unsure; /* pins that may not be at `levels` */
};

/* enable.c. Joining changes no hardware. Joining again follows a name to its present line. */
int enable_join(struct enable *enable, const struct io_backend *backend, const char *text,
		struct error *error);
/* Fails if another program has the line. The line is not driven until it must rise or fall. */
int enable_claim(struct enable *enable, struct error *error);
/* With `keep`, a line that the device needed stays high after the device has gone. */
void enable_leave(struct enable *enable, bool keep);
/* The line's part of io_enable() and io_fail(). */
int enable_set(struct enable *enable, bool needed, struct error *error);
void enable_fail(struct enable *enable, bool keep, bool stuck);
/* How much of the chips' wake-up time is still to pass. */
usec_t enable_wake_time(const struct enable *enable);
/* Call these around each transfer. The second returns true if the line rose and so spoiled it. */
void enable_begin_transfer(struct enable *enable);
bool enable_end_transfer(struct enable *enable);

/* location.c. Follows symbolic links, so that all names of a device node give one location. */
void location_follow_links(struct hardware_location *location);
/* Opens a device node. If the node is missing, the error includes `advice`. */
int location_open(const struct hardware_location *node, const char *advice, int *ret_fd,
		  struct error *error);

/* Each finds the device node for any spelling. Only a name or a label causes a search. */
locator i2c_find_bus, spi_find_node, line_find;

/* i2c.c. Fails if a kernel driver or another device has one of the addresses. */
int i2c_open(const struct wiring *wiring, void **ret, struct error *error);
void i2c_close(void *i2c);
/* Closes the node but keeps the address, since the kernel cannot remove an adapter that is open. */
void i2c_rest(void *handle);
/* Opens the node again if it is closed. Fails if a kernel driver has taken the address since. */
int i2c_check(void *handle, struct error *error);
int i2c_dev_write(void *handle, uint8_t reg, const uint8_t *data, size_t size);
int i2c_dev_read(void *handle, uint8_t reg, uint8_t *data, size_t size);
int i2c_dev_lone_byte(void *handle, unsigned address, bool reading, uint8_t *byte);

/* spi.c. Fails if spidev's buffer is known to be too small for a frame that may not be split. */
int spi_open(const struct spi_wiring *wiring, void **ret, struct error *error);
void spi_close(struct spi *spi);
int spi_write(void *handle, const uint8_t *data, size_t size, struct error *error);

/* pwm.c. Exports the channel if need be. A clock that an earlier ledd started keeps running. */
int pwm_open(const char *text, void **ret, struct error *error);
void pwm_close(void *folder, bool stop);
int pwm_set(void *folder, double hertz, struct error *error);

/* pins.c */
int pins_open(const struct wiring *wiring, uint64_t levels, void **ret, struct error *error);
void pins_close(struct pins *pins);
int pins_set(void *handle, uint64_t changed, uint64_t levels, struct error *error);
int pins_get(void *handle, unsigned pin, struct error *error);

/* line.c. One output, requested only when it is first set, because a request drives the line. */
int lone_line_open(const struct hardware_location *location, void **ret, struct error *error);
int lone_line_set(void *handle, bool high, struct error *error);
void lone_line_close(void *handle);
/* Opens a controller and makes a request, with errors that say what to do. */
int line_claim(const char *path, const struct gpio_request *request, struct gpio **ret,
	       struct error *error);

/* gpio-v1.c or gpio-v2.c: what ledd needs of libgpiod 1.6 or 2.x. Failure is a bare errno. */
#define GPIO_CONSUMER "ledd"
#define GPIO_NAME_SIZE 32

/* A controller's label and number of lines, or a line's name and user. A text may be empty. */
struct gpio_info {
	char name[GPIO_NAME_SIZE];
	char consumer[GPIO_NAME_SIZE];
	bool used;
	unsigned n_lines;
};

/* Lines that are set up alike. In `initial` and in all levels, bit n stands for offsets[n]. */
struct gpio_request {
	unsigned offsets[WIRING_MAX_PINS];
	unsigned n_lines;
	enum pin_mode mode;
	bool active_low;
	uint64_t initial;
};

/* An open controller takes at most one request. Closing the controller releases the lines. */
int gpio_open(const char *path, struct gpio **ret);
void gpio_close(struct gpio *gpio);
DEFINE_CLEANUP(struct gpio *, gpio_close);
int gpio_describe(struct gpio *gpio, struct gpio_info *ret);
int gpio_describe_line(struct gpio *gpio, unsigned offset, struct gpio_info *ret);
int gpio_request(struct gpio *gpio, const struct gpio_request *request);
/* Each of these is one system call for all requested lines. A new output mode starts high. */
int gpio_set_mode(struct gpio *gpio, enum pin_mode mode);
int gpio_set(struct gpio *gpio, uint64_t levels);
int gpio_get(struct gpio *gpio, uint64_t *ret);
