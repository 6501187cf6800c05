/* SPDX-License-Identifier: MIT */
/* libgpiod 1.6. It sets lines by their position, so every call passes the whole original bulk. */
#include <gpiod.h>
#include <stdio.h>

#include "base/memory.h"
#include "io/internal.h"

struct gpio {
	struct gpiod_chip *chip;
	struct gpiod_line_bulk bulk;
	bool active_low;
};

int gpio_open(const char *path, struct gpio **ret)
{
	struct gpiod_chip *chip = gpiod_chip_open(path);

	if (!chip)
		return -errno;
	*ret = NEW(struct gpio, 1);
	(*ret)->chip = chip;
	return 0;
}

void gpio_close(struct gpio *gpio)
{
	if (gpio)
		gpiod_chip_close(gpio->chip);
	free(gpio);
}

static void copy_name(char to[GPIO_NAME_SIZE], const char *from)
{
	snprintf(to, GPIO_NAME_SIZE, "%s", from ? from : "");
}

int gpio_describe(struct gpio *gpio, struct gpio_info *ret)
{
	*ret = (struct gpio_info){ .n_lines = gpiod_chip_num_lines(gpio->chip) };
	copy_name(ret->name, gpiod_chip_label(gpio->chip));
	return 0;
}

int gpio_describe_line(struct gpio *gpio, unsigned offset, struct gpio_info *ret)
{
	struct gpiod_line *line = gpiod_chip_get_line(gpio->chip, offset);

	if (!line)
		return -errno;
	*ret = (struct gpio_info){ .used = gpiod_line_is_used(line) };
	copy_name(ret->name, gpiod_line_name(line));
	copy_name(ret->consumer, gpiod_line_consumer(line));
	return 0;
}

static struct gpiod_line_request_config configure(const struct gpio *gpio, enum pin_mode mode)
{
	return (struct gpiod_line_request_config){
		.consumer = GPIO_CONSUMER,
		.request_type = mode == PIN_INPUT ? GPIOD_LINE_REQUEST_DIRECTION_INPUT
						  : GPIOD_LINE_REQUEST_DIRECTION_OUTPUT,
		.flags = (mode == PIN_OPEN_DRAIN ? GPIOD_LINE_REQUEST_FLAG_OPEN_DRAIN : 0) |
			 (gpio->active_low ? GPIOD_LINE_REQUEST_FLAG_ACTIVE_LOW : 0),
	};
}

static const int *spread(const struct gpio *gpio, uint64_t levels, int *values)
{
	for (unsigned i = 0; i < gpio->bulk.num_lines; i++)
		values[i] = levels >> i & 1;
	return values;
}

int gpio_request(struct gpio *gpio, const struct gpio_request *request)
{
	struct gpiod_line_request_config config;
	int values[WIRING_MAX_PINS];

	for (unsigned i = 0; i < request->n_lines; i++) {
		struct gpiod_line *line = gpiod_chip_get_line(gpio->chip, request->offsets[i]);

		if (!line)
			return -errno;
		gpiod_line_bulk_add(&gpio->bulk, line);
	}
	gpio->active_low = request->active_low;
	config = configure(gpio, request->mode);
	if (gpiod_line_request_bulk(&gpio->bulk, &config, spread(gpio, request->initial, values)) <
	    0)
		return -errno;
	return 0;
}

int gpio_set_mode(struct gpio *gpio, enum pin_mode mode)
{
	struct gpiod_line_request_config config = configure(gpio, mode);
	int values[WIRING_MAX_PINS];

	if (gpiod_line_set_config_bulk(&gpio->bulk, config.request_type, config.flags,
				       spread(gpio, UINT64_MAX, values)) < 0)
		return -errno;
	return 0;
}

int gpio_set(struct gpio *gpio, uint64_t levels)
{
	int values[WIRING_MAX_PINS];

	return gpiod_line_set_value_bulk(&gpio->bulk, spread(gpio, levels, values)) < 0 ? -errno
											: 0;
}

int gpio_get(struct gpio *gpio, uint64_t *ret)
{
	int values[WIRING_MAX_PINS];

	if (gpiod_line_get_value_bulk(&gpio->bulk, values) < 0)
		return -errno;
	*ret = 0;
	for (unsigned i = 0; i < gpio->bulk.num_lines; i++)
		*ret |= (uint64_t)(values[i] != 0) << i;
	return 0;
}
