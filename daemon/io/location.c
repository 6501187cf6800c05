/* SPDX-License-Identifier: MIT */
/* Parses the spellings of buses, GPIO lines and PWM channels. */
#include <fcntl.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "io/internal.h"

#define DIGITS "0123456789"
#define MAX_DIGITS 9

static const char *skip(const char *text, const char *prefix)
{
	return strncmp(text, prefix, strlen(prefix)) == 0 ? text + strlen(prefix) : text;
}

static bool parse_number(const char *text, unsigned *ret)
{
	size_t length = strspn(text, DIGITS);

	if (length == 0 || length > MAX_DIGITS || text[length] != '\0')
		return false;
	*ret = strtoul(text, NULL, 10);
	return true;
}

static int take_name(const char *text, struct hardware_location *ret, struct error *error)
{
	if (!*text)
		return error_set(error, -EINVAL, "the name is empty");
	if (strlen(text) >= LOCATION_SIZE)
		return error_set(error, -EINVAL, "'%.32s...' is longer than %d bytes", text,
				 LOCATION_SIZE - 1);
	*ret = (struct hardware_location){ .kind = LOCATION_NAME };
	memcpy(ret->text, text, strlen(text));
	return 0;
}

/* Turns "3", "STEM3" and "FOLDERSTEM3" into the last of these. */
static bool take_numbered(struct hardware_location *location, const char *folder, const char *stem)
{
	unsigned number;

	if (!parse_number(skip(skip(location->text, folder), stem), &number))
		return false;
	location->kind = LOCATION_PATH;
	snprintf(location->text, sizeof(location->text), "%s%s%u", folder, stem, number);
	return true;
}

/* At the last colon, since ACPI puts colons in labels. */
static bool split_offset(struct hardware_location *location)
{
	char *colon = strrchr(location->text, ':');

	if (!colon || colon == location->text || !parse_number(colon + 1, &location->offset))
		return false;
	*colon = '\0';
	return true;
}

static bool is_numeric(const char *text)
{
	return text[strspn(text, DIGITS "+-: ")] == '\0';
}

int location_parse_bus(const char *text, struct hardware_location *ret, struct error *error)
{
	int r = take_name(text, ret, error);

	if (r < 0 || take_numbered(ret, "/dev/", "i2c-"))
		return r;
	if (is_numeric(skip(text, "/dev/i2c-")))
		return error_set(
			error, -EINVAL,
			"'%s' is not an I2C bus; write 1, /dev/i2c-1 or the adapter's name", text);
	if (*text == '/')
		ret->kind = LOCATION_PATH;
	return 0;
}

int location_parse_spi(const char *text, struct hardware_location *ret, struct error *error)
{
	int r = take_name(text, ret, error);
	unsigned bus, select;
	char *dot;

	if (r < 0)
		return r;
	ret->kind = LOCATION_PATH;
	if (*text == '/')
		return 0;
	dot = strchr(ret->text, '.');
	if (dot)
		*dot = '\0';
	if (!dot || !parse_number(skip(ret->text, "spidev"), &bus) ||
	    !parse_number(dot + 1, &select))
		return error_set(error, -EINVAL,
				 "'%s' is not an SPI device; write 0.0 or /dev/spidev0.0", text);
	snprintf(ret->text, sizeof(ret->text), "/dev/spidev%u.%u", bus, select);
	return 0;
}

int location_parse_line(const char *text, struct hardware_location *ret, struct error *error)
{
	int r = take_name(text, ret, error);
	unsigned number;

	if (r < 0)
		return r;
	if (split_offset(ret)) {
		if (!take_numbered(ret, "/dev/", "gpiochip"))
			ret->kind = *text == '/' ? LOCATION_PATH : LOCATION_LABEL;
		return 0;
	}
	if (parse_number(text, &number))
		return error_set(error, -EINVAL,
				 "GPIO line '%s' lacks its controller; write gpiochip0:%u", text,
				 number);
	if (*text == '/' || skip(text, "gpiochip") != text || is_numeric(text))
		return error_set(error, -EINVAL,
				 "'%s' is not a GPIO line; write gpiochip0:17, LABEL:17 or the "
				 "line's name",
				 text);
	return 0;
}

int location_parse_pwm(const char *text, struct hardware_location *ret, struct error *error)
{
	int r = take_name(text, ret, error);

	if (r < 0)
		return r;
	if (!split_offset(ret) || !take_numbered(ret, "/sys/class/pwm/", "pwmchip"))
		return error_set(error, -EINVAL, "'%s' is not a PWM channel; write pwmchip0:0",
				 text);
	return 0;
}

void location_follow_links(struct hardware_location *location)
{
	CLEANUP(freep) char *target = realpath(location->text, NULL);

	/* Only within /dev, where nodes keep the kernel's names. */
	if (target && skip(target, "/dev/") != target && strlen(target) < sizeof(location->text))
		snprintf(location->text, sizeof(location->text), "%s", target);
}

int location_open(const struct hardware_location *node, const char *advice, int *ret_fd,
		  struct error *error)
{
	int r;

	*ret_fd = open(node->text, O_RDWR | O_CLOEXEC);
	if (*ret_fd >= 0)
		return 0;
	r = error_set(error, -errno, "cannot open %s: %s", node->text, strerror(errno));
	if (r == -EACCES || r == -EPERM)
		error_append(error, "; " ADVICE_DENIED);
	else if (r == -ENOENT || r == -ENODEV || r == -ENXIO)
		error_append(error, "; %s, or try ledd --simulate", advice);
	return r;
}

bool location_equal(const struct hardware_location *a, const struct hardware_location *b)
{
	return a->kind == b->kind && a->offset == b->offset && strcmp(a->text, b->text) == 0;
}
