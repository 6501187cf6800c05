/* SPDX-License-Identifier: MIT */
#include "io/wiring.h"

#include <limits.h>
#include <string.h>

#include "io/location.h"

#define KEY_BUS "bus"
#define KEY_ADDRESS "address"
#define KEY_ENABLE "enable-gpio"
#define KEY_PWM "gclk-pwm"
#define KEY_LEDS "leds"

typedef int parser_t(const char *text, struct hardware_location *ret, struct error *error);

static int check(parser_t *parse, const char *text, const char *key, struct error *error)
{
	struct hardware_location location;
	int r = text ? parse(text, &location, error) : 0;

	if (r < 0)
		error->key = key;
	return r;
}

/* Spellings of one location end in the same numbers, but for zeros. This spares most parsing. */
static bool numbers_differ(const char *a, const char *b)
{
	for (size_t i = strlen(a), j = strlen(b);; i--, j--) {
		while (i > 0 && a[i - 1] == '0')
			i--;
		while (j > 0 && b[j - 1] == '0')
			j--;
		if (i == 0 || j == 0 || MIN(a[i - 1], b[j - 1]) < '0' ||
		    MAX(a[i - 1], b[j - 1]) > ':')
			return false;
		if (a[i - 1] != b[j - 1])
			return true;
	}
}

static bool same(parser_t *parse, const char *a, const char *b)
{
	struct hardware_location first, second;
	struct error ignored;

	return a && b && !numbers_differ(a, b) && parse(a, &first, &ignored) == 0 &&
	       parse(b, &second, &ignored) == 0 && location_equal(&first, &second);
}

static bool same_or_absent(parser_t *parse, const char *a, const char *b)
{
	return (!a && !b) || same(parse, a, b);
}

/* The key under which the enable line or one of the first `n_pins` pins is `line`, or NULL. */
static const char *find_line(const struct wiring *wiring, unsigned n_pins, const char *line)
{
	for (unsigned i = 0; i < n_pins; i++)
		if (same(location_parse_line, wiring->pins[i].line, line))
			return wiring->pins[i].key;
	return same(location_parse_line, wiring->enable, line) ? KEY_ENABLE : NULL;
}

static bool has_led(const struct wiring *wiring, unsigned n_leds, const char *name)
{
	for (unsigned i = 0; i < n_leds; i++)
		if (strcmp(wiring->leds[i].name, name) == 0)
			return true;
	return false;
}

static int check_pins(const struct wiring *wiring, struct error *error)
{
	if (wiring->n_pins > WIRING_MAX_PINS) {
		error_format(error, wiring->pins[0].key, "a device has at most %d GPIO lines",
			     WIRING_MAX_PINS);
		return -E2BIG;
	}
	for (unsigned i = 0; i < wiring->n_pins; i++) {
		const struct pin *pin = &wiring->pins[i];
		const char *earlier = find_line(wiring, i, pin->line);
		int r = check(location_parse_line, pin->line, pin->key, error);

		if (r < 0)
			return r;
		if (earlier)
			return error_set_key(error, pin->key, "GPIO line %s is already used in %s",
					     pin->line, earlier);
	}
	return 0;
}

static int check_leds(const struct wiring *wiring, struct error *error)
{
	for (unsigned i = 0; i < wiring->n_leds; i++) {
		const char *name = wiring->leds[i].name;

		if (name[strspn(name, ".")] == '\0' || strchr(name, '/') || strlen(name) > NAME_MAX)
			return error_set_key(error, KEY_LEDS,
					     "'%s' is not an LED's name as 'ls /sys/class/leds' "
					     "shows it",
					     name);
		if (has_led(wiring, i, name))
			return error_set_key(error, KEY_LEDS, "LED %s is named twice", name);
	}
	return 0;
}

int wiring_check(const struct wiring *wiring, struct error *error)
{
	int r = check(location_parse_bus, wiring->bus, KEY_BUS, error);

	if (r == 0)
		r = check(location_parse_line, wiring->enable, KEY_ENABLE, error);
	if (r == 0)
		r = check(location_parse_pwm, wiring->pwm, KEY_PWM, error);
	if (r == 0)
		r = check_pins(wiring, error);
	return r < 0 ? r : check_leds(wiring, error);
}

static int check_line_apart(const char *key, const char *line, const struct wiring *other,
			    const char *other_name, struct error *error)
{
	const char *other_key = find_line(other, other->n_pins, line);

	if (!other_key || (strcmp(key, KEY_ENABLE) == 0 && strcmp(other_key, KEY_ENABLE) == 0))
		return 0;
	return error_set_key(error, key, "GPIO line %s is already used in %s of device %s", line,
			     other_key, other_name);
}

int wiring_check_apart(const struct wiring *wiring, const struct wiring *other,
		       const char *other_name, struct error *error)
{
	int r;

	if (wiring->address == other->address && wiring_same_bus(wiring, other))
		return error_set_key(error, KEY_ADDRESS,
				     "address 0x%02x on bus %s is already used by device %s",
				     wiring->address, wiring->bus, other_name);
	if (same(location_parse_pwm, wiring->pwm, other->pwm))
		return error_set_key(error, KEY_PWM, "PWM channel %s is already used by device %s",
				     wiring->pwm, other_name);
	for (unsigned i = 0; i < wiring->n_leds; i++)
		if (has_led(other, other->n_leds, wiring->leds[i].name))
			return error_set_key(error, KEY_LEDS, "LED %s is already used by device %s",
					     wiring->leds[i].name, other_name);

	r = check_line_apart(KEY_ENABLE, wiring->enable, other, other_name, error);
	for (unsigned i = 0; r == 0 && i < wiring->n_pins; i++)
		r = check_line_apart(wiring->pins[i].key, wiring->pins[i].line, other, other_name,
				     error);
	return r;
}

bool wiring_same_bus(const struct wiring *a, const struct wiring *b)
{
	return same(location_parse_bus, a->bus, b->bus);
}

static bool pin_equal(const struct pin *a, const struct pin *b)
{
	return strcmp(a->key, b->key) == 0 && same(location_parse_line, a->line, b->line) &&
	       a->mode == b->mode && a->active_low == b->active_low && a->initial == b->initial;
}

bool wiring_equal(const struct wiring *a, const struct wiring *b)
{
	if (a->address != b->address || a->n_pins != b->n_pins || a->n_leds != b->n_leds)
		return false;
	for (unsigned i = 0; i < a->n_pins; i++)
		if (!pin_equal(&a->pins[i], &b->pins[i]))
			return false;
	for (unsigned i = 0; i < a->n_leds; i++)
		if (strcmp(a->leds[i].name, b->leds[i].name) != 0 ||
		    a->leds[i].n_colors != b->leds[i].n_colors)
			return false;
	return same_or_absent(location_parse_bus, a->bus, b->bus) &&
	       same_or_absent(location_parse_line, a->enable, b->enable) &&
	       same_or_absent(location_parse_pwm, a->pwm, b->pwm);
}
