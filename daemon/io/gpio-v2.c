/* SPDX-License-Identifier: MIT */
/* libgpiod 2.x. */
#include <gpiod.h>
#include <stdio.h>

#include "base/memory.h"
#include "io/internal.h"

DEFINE_CLEANUP(struct gpiod_chip_info *, gpiod_chip_info_free);
DEFINE_CLEANUP(struct gpiod_line_info *, gpiod_line_info_free);
DEFINE_CLEANUP(struct gpiod_line_settings *, gpiod_line_settings_free);
DEFINE_CLEANUP(struct gpiod_line_config *, gpiod_line_config_free);
DEFINE_CLEANUP(struct gpiod_request_config *, gpiod_request_config_free);

struct gpio {
	struct gpiod_chip *chip;
	struct gpiod_line_request *lines;
	struct gpio_request request;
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
	if (!gpio)
		return;
	if (gpio->lines)
		gpiod_line_request_release(gpio->lines);
	gpiod_chip_close(gpio->chip);
	free(gpio);
}

int gpio_describe(struct gpio *gpio, struct gpio_info *ret)
{
	CLEANUP(gpiod_chip_info_freep)
	struct gpiod_chip_info *info = gpiod_chip_get_info(gpio->chip);

	if (!info)
		return -errno;
	*ret = (struct gpio_info){ .n_lines = gpiod_chip_info_get_num_lines(info) };
	snprintf(ret->name, sizeof(ret->name), "%s", gpiod_chip_info_get_label(info));
	return 0;
}

int gpio_describe_line(struct gpio *gpio, unsigned offset, struct gpio_info *ret)
{
	CLEANUP(gpiod_line_info_freep) struct gpiod_line_info *info = NULL;
	const char *name, *consumer;

	info = gpiod_chip_get_line_info(gpio->chip, offset);
	if (!info)
		return -errno;
	name = gpiod_line_info_get_name(info);
	consumer = gpiod_line_info_get_consumer(info);
	*ret = (struct gpio_info){ .used = gpiod_line_info_is_used(info) };
	snprintf(ret->name, sizeof(ret->name), "%s", name ? name : "");
	snprintf(ret->consumer, sizeof(ret->consumer), "%s", consumer ? consumer : "");
	return 0;
}

static enum gpiod_line_value to_value(uint64_t levels, unsigned line)
{
	return levels >> line & 1 ? GPIOD_LINE_VALUE_ACTIVE : GPIOD_LINE_VALUE_INACTIVE;
}

/* NULL for want of memory. */
static struct gpiod_line_config *configure(const struct gpio_request *request, enum pin_mode mode,
					   uint64_t levels)
{
	CLEANUP(gpiod_line_settings_freep) struct gpiod_line_settings *settings = NULL;
	CLEANUP(gpiod_line_config_freep) struct gpiod_line_config *config = NULL;

	settings = gpiod_line_settings_new();
	config = gpiod_line_config_new();
	if (!settings || !config)
		return NULL;
	gpiod_line_settings_set_direction(settings, mode == PIN_INPUT
							    ? GPIOD_LINE_DIRECTION_INPUT
							    : GPIOD_LINE_DIRECTION_OUTPUT);
	if (mode == PIN_OPEN_DRAIN)
		gpiod_line_settings_set_drive(settings, GPIOD_LINE_DRIVE_OPEN_DRAIN);
	gpiod_line_settings_set_active_low(settings, request->active_low);
	for (unsigned i = 0; i < request->n_lines; i++) {
		gpiod_line_settings_set_output_value(settings, to_value(levels, i));
		if (gpiod_line_config_add_line_settings(config, &request->offsets[i], 1, settings) <
		    0)
			return NULL;
	}
	return TAKE(config);
}

int gpio_request(struct gpio *gpio, const struct gpio_request *request)
{
	CLEANUP(gpiod_request_config_freep) struct gpiod_request_config *owner = NULL;
	CLEANUP(gpiod_line_config_freep) struct gpiod_line_config *config = NULL;

	owner = gpiod_request_config_new();
	config = configure(request, request->mode, request->initial);
	if (!owner || !config)
		return -ENOMEM;
	gpiod_request_config_set_consumer(owner, GPIO_CONSUMER);
	gpio->request = *request;
	gpio->lines = gpiod_chip_request_lines(gpio->chip, owner, config);
	return gpio->lines ? 0 : -errno;
}

int gpio_set_mode(struct gpio *gpio, enum pin_mode mode)
{
	CLEANUP(gpiod_line_config_freep) struct gpiod_line_config *config = NULL;

	config = configure(&gpio->request, mode, UINT64_MAX);
	if (!config)
		return -ENOMEM;
	return gpiod_line_request_reconfigure_lines(gpio->lines, config) < 0 ? -errno : 0;
}

int gpio_set(struct gpio *gpio, uint64_t levels)
{
	enum gpiod_line_value values[WIRING_MAX_PINS];

	for (unsigned i = 0; i < gpio->request.n_lines; i++)
		values[i] = to_value(levels, i);
	return gpiod_line_request_set_values(gpio->lines, values) < 0 ? -errno : 0;
}

int gpio_get(struct gpio *gpio, uint64_t *ret)
{
	enum gpiod_line_value values[WIRING_MAX_PINS];

	if (gpiod_line_request_get_values(gpio->lines, values) < 0)
		return -errno;
	*ret = 0;
	for (unsigned i = 0; i < gpio->request.n_lines; i++)
		*ret |= (uint64_t)(values[i] == GPIOD_LINE_VALUE_ACTIVE) << i;
	return 0;
}
