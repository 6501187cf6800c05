/* SPDX-License-Identifier: MIT */
/* The little of libgpiod that ledd needs, the same for 1.6 and 2.x. Failure is a bare errno. */
#pragma once

#include "io/wiring.h"

#define GPIO_CONSUMER "ledd"
#define GPIO_NAME_SIZE 32

/* An open controller, with at most one request on it. */
struct gpio;

/* Of a controller its label, or of a line its name and who holds it; empty where there is none. */
struct gpio_info {
	char name[GPIO_NAME_SIZE];
	char consumer[GPIO_NAME_SIZE];
	bool used;
	unsigned n_lines;
};

/* Lines that are set up alike. In all levels, bit n is offsets[n]. */
struct gpio_request {
	unsigned offsets[WIRING_MAX_PINS];
	unsigned n_lines;
	enum pin_mode mode;
	bool active_low;
	uint64_t initial;
};

int gpio_open(const char *path, struct gpio **ret);
/* Also releases the lines. */
void gpio_close(struct gpio *gpio);
DEFINE_CLEANUP(struct gpio *, gpio_close);

int gpio_describe(struct gpio *gpio, struct gpio_info *ret);
int gpio_describe_line(struct gpio *gpio, unsigned offset, struct gpio_info *ret);

int gpio_request(struct gpio *gpio, const struct gpio_request *request);
/* Gives the requested lines another mode. Outputs start high. */
int gpio_set_mode(struct gpio *gpio, enum pin_mode mode);

/* Each is one call to the kernel, for all the requested lines. */
int gpio_set(struct gpio *gpio, uint64_t levels);
int gpio_get(struct gpio *gpio, uint64_t *ret);
