/* SPDX-License-Identifier: MIT */
#include "io/claims.h"

#include <limits.h>
#include <string.h>

#include "base/memory.h"
#include "io/class-led.h"
#include "io/i2c.h"
#include "io/line.h"
#include "io/spi.h"

typedef int locator(const char *text, struct hardware_location *ret, struct error *error);

static int check_led_name(const char *name, struct hardware_location *ret, struct error *error)
{
	if (name[strspn(name, ".")] == '\0' || strchr(name, '/') || strlen(name) > NAME_MAX)
		return error_set(error, -EINVAL,
				 "'%s' is not an LED's name as 'ls /sys/class/leds' shows it",
				 name);
	return 0;
}

static const struct {
	const char *what;
	locator *parse, *resolve;
} kinds[] = {
	[CLAIM_ADDRESS] = { "bus", location_parse_bus, i2c_find_bus },
	[CLAIM_SPI] = { "SPI device", location_parse_spi, spi_find_node },
	[CLAIM_LINE] = { "GPIO line", location_parse_line, line_find },
	[CLAIM_PWM] = { "PWM channel", location_parse_pwm },
	[CLAIM_LED] = { "LED", check_led_name, class_led_find_parent },
};

static bool is_same(const struct claim *a, const struct claim *b)
{
	return a->kind == b->kind &&
	       (a->kind == CLAIM_LED ? strcmp(a->text, b->text) == 0
				     : location_equal(&a->location, &b->location));
}

static const struct claim *find_conflict(const struct claims *claims, const struct claim *claim)
{
	for (size_t i = 0; i < claims->count; i++)
		if (is_same(&claims->items[i], claim) &&
		    !(claims->items[i].shared && claim->shared))
			return &claims->items[i];
	return NULL;
}

/* Does nothing for a claim with no text. */
static int add(struct claims *claims, struct claim claim, struct error *error)
{
	const struct claim *earlier;
	int r;

	if (!claim.text)
		return 0;
	r = kinds[claim.kind].parse(claim.text, &claim.location, error);
	if (r < 0) {
		error_name_key(error, claim.key);
		return r;
	}
	earlier = find_conflict(claims, &claim);
	if (earlier && claim.kind == CLAIM_LED)
		return error_set_key(error, claim.key, "LED %s is named twice", claim.text);
	if (earlier)
		return error_set_key(error, claim.key, "GPIO line %s is already used in %s",
				     claim.text, earlier->key);
	*APPEND(claims->items, claims->count) = claim;
	return 0;
}

int claims_read(struct claims *claims, const struct wiring *wiring, struct error *error)
{
	int r = add(claims, (struct claim){ CLAIM_ADDRESS, "bus", wiring->bus }, error);

	if (claims->count > 0)
		claims->items[0].location.offset = wiring->address;
	if (r == 0)
		r = add(claims, (struct claim){ CLAIM_SPI, "spi", wiring->spi.node }, error);
	/* Pixels may light at random when they get power, so no other device may switch it on. */
	if (r == 0)
		r = add(claims,
			(struct claim){ CLAIM_LINE, "enable-gpio", wiring->enable,
					!wiring->spi.node },
			error);
	if (r == 0)
		r = add(claims, (struct claim){ CLAIM_PWM, "gclk-pwm", wiring->pwm }, error);
	if (r == 0 && wiring->n_pins > WIRING_MAX_PINS) {
		error_format(error, wiring->pins[0].key, "a device has at most %d GPIO lines",
			     WIRING_MAX_PINS);
		return -E2BIG;
	}
	for (unsigned i = 0; r == 0 && i < wiring->n_pins; i++)
		r = add(claims,
			(struct claim){ CLAIM_LINE, wiring->pins[i].key, wiring->pins[i].line },
			error);
	for (unsigned i = 0; r == 0 && i < wiring->n_leds; i++) {
		const struct class_led *led = &wiring->leds[i];

		r = add(claims,
			(struct claim){ CLAIM_LED, led->key ? led->key : "leds", led->name },
			error);
	}
	return r;
}

void claims_finish(struct claims *claims)
{
	free(claims->items);
}

void claims_resolve(struct claims *claims)
{
	for (size_t i = 0; i < claims->count; i++) {
		struct claim *claim = &claims->items[i];
		locator *resolve = kinds[claim->kind].resolve;
		struct hardware_location found;
		struct error ignored;

		if (!resolve || resolve(claim->text, &found, &ignored) < 0)
			continue;
		if (claim->kind == CLAIM_ADDRESS)
			found.offset = claim->location.offset;
		claim->location = found;
	}
}

int claims_check_apart(const struct claims *claims, const struct claims *other,
		       const char *other_name, struct error *error)
{
	for (size_t i = 0; i < claims->count; i++) {
		const struct claim *claim = &claims->items[i],
				   *conflict = find_conflict(other, claim);

		if (conflict && claim->kind == CLAIM_ADDRESS)
			return error_set_key(
				error, "address",
				"address 0x%02x on bus %s is already used by device %s",
				claim->location.offset, claim->text, other_name);
		if (conflict)
			return error_set_key(
				error, claim->key, "%s %s is already used in %s of device %s",
				kinds[claim->kind].what, claim->text, conflict->key, other_name);
	}
	return 0;
}

/* A bus is always the first claim; that of a kernel LED is its parent device. The nodes of one SPI
 * bus differ only after the dot. */
bool claims_share_bus(const struct claims *a, const struct claims *b)
{
	const char *first, *second;

	if (a->count == 0 || b->count == 0 || a->items->kind != b->items->kind)
		return false;
	first = a->items->location.text;
	second = b->items->location.text;
	if (a->items->kind == CLAIM_SPI)
		return strncmp(first, second, strcspn(first, ".") + 1) == 0;
	return (a->items->kind == CLAIM_ADDRESS || a->items->kind == CLAIM_LED) &&
	       strcmp(first, second) == 0;
}

bool claims_equal(const struct claims *a, const struct claims *b)
{
	for (size_t i = 0; i < MIN(a->count, b->count); i++)
		if (!is_same(&a->items[i], &b->items[i]) ||
		    strcmp(a->items[i].key, b->items[i].key) != 0)
			return false;
	return a->count == b->count;
}
