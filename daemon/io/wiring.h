/* SPDX-License-Identifier: MIT */
/* How one device is connected. A driver fills this in from its keys; io opens what it names. */
#pragma once

#include "base/error.h"

#define WIRING_MAX_PINS 64
/* In place of the values of an LED: the kernel has it back. */
#define LED_RELEASED UINT32_MAX

enum pin_mode {
	PIN_OUTPUT,
	PIN_OPEN_DRAIN, /* high means released; it can be read */
	PIN_INPUT,
};

struct pin {
	const char *key;  /* the configuration key that names it, such as "clk-gpio" */
	const char *line; /* "gpiochip0:17", "/dev/gpiochip0:17", "LABEL:17" or a line's name */
	enum pin_mode mode;
	bool active_low;
	bool initial; /* the level that the request itself drives */
};

/* An LED in /sys/class/leds. */
struct class_led {
	const char *name;
	unsigned n_colors; /* 1 unless it is a multicolour one */
	/* If not 0 it is a line display, whose values are each digit's segments, then its
	 * brightness. */
	unsigned n_digits;
	const char *key; /* that names it, if that is not "leds" */
};

/* A chain of pixels on SPI, in mode 0. Its enable line switches its power. */
struct spi_wiring {
	const char *node; /* "0.0" or "/dev/spidev0.0" */
	uint32_t hertz;
	size_t whole_size; /* of a frame that must be one transfer; 0 if frames may be split */
	const char *order; /* a pixel's colours on the wire, such as "grb" */
};

/* Whatever a device lacks is NULL or 0. */
struct wiring {
	const char *bus; /* "1", "/dev/i2c-1", an adapter's name or its controller's */
	unsigned address;
	const char *enable; /* a line, as in struct pin, that devices may share */
	const struct pin *pins;
	unsigned n_pins;
	const char *pwm; /* "pwmchip0:0" */
	const struct class_led *leds;
	unsigned n_leds;
	bool borrow; /* the LEDs are left to the kernel while nothing plays on them */
	struct spi_wiring spi;
};
