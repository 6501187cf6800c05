/* SPDX-License-Identifier: MIT */
/* Lists the hardware that a wiring uses, and finds clashes between devices. */
#include <string.h>

#include "base/memory.h"
#include "io/internal.h"
#include "parts/parts.h"

const struct claim_kind claim_address = { "bus", location_parse_bus,
					  HAVE_I2C ? i2c_find_bus : NULL };
static const struct claim_kind claim_spi = { "SPI device", location_parse_spi,
					     HAVE_SPI ? spi_find_node : NULL };
static const struct claim_kind claim_line = { "GPIO line", location_parse_line,
					      HAVE_GPIO ? line_find : NULL };
static const struct claim_kind claim_pwm = { "PWM channel", location_parse_pwm };

static bool is_same(const struct claim *a, const struct claim *b)
{
	return a->kind == b->kind && a->address == b->address &&
	       (a->kind->by_name ? strcmp(a->text, b->text) == 0
				 : location_equal(&a->location, &b->location));
}

static const struct claim *find_conflict(const struct claims *claims, const struct claim *claim)
{
	FOREACH(other, claims->items, claims->count)
		if (is_same(other, claim) && !(other->shared && claim->shared))
			return other;
	return NULL;
}

/* Does nothing for a claim with no text. */
static int add(struct claims *claims, struct claim claim, struct error *error)
{
	const struct claim *earlier;
	int r;

	if (!claim.text)
		return 0;
	r = claim.kind->parse(claim.text, &claim.location, error);
	if (r < 0) {
		error_name_key(error, claim.key);
		return error_in_word(error, r, claim.text);
	}
	earlier = find_conflict(claims, &claim);
	if (earlier && claim.kind->by_name)
		return error_set_key(error, claim.key, "%s %s is named twice", claim.kind->what,
				     claim.text);
	if (earlier)
		return error_set_key(error, claim.key, "%s %s is already used in %s",
				     claim.kind->what, claim.text, earlier->key);
	*APPEND(claims->items, claims->count) = claim;
	return 0;
}

int claims_read(struct claims *claims, const struct wiring *wiring, struct error *error)
{
	const struct claim common[] = {
		{ &claim_address, "bus", wiring->bus, .address = wiring->address },
		{ &claim_spi, "spi", wiring->spi.node },
		{ &claim_line, "enable-gpio", wiring->enable, !wiring->enable_is_power },
		{ &claim_pwm, wiring->pwm_key, wiring->pwm },
	};
	int r = 0;

	if (wiring->n_pins > WIRING_MAX_PINS) {
		error_format(error, wiring->pins[0].key, "a device has at most %d GPIO lines",
			     WIRING_MAX_PINS);
		return -E2BIG;
	}
	for (size_t i = 0; r == 0 && i < ARRAY_SIZE(common); i++)
		r = add(claims, common[i], error);
	for (unsigned i = 0; r == 0 && i < wiring->n_pins; i++)
		r = add(claims,
			(struct claim){ &claim_line, wiring->pins[i].key, wiring->pins[i].line },
			error);
	for (unsigned i = 0; r == 0 && i < wiring->n_claims; i++)
		r = add(claims, wiring->claims[i], error);
	return r;
}

void claims_finish(struct claims *claims)
{
	free(claims->items);
}

void claims_resolve(struct claims *claims)
{
	struct hardware_location found;
	struct error ignored;

	FOREACH(claim, claims->items, claims->count)
		if (claim->kind->resolve &&
		    claim->kind->resolve(claim->text, &found, &ignored) == 0)
			claim->location = found;
}

int claims_check_apart(const struct claims *claims, const struct claims *other,
		       const char *other_name, struct error *error)
{
	FOREACH(claim, claims->items, claims->count) {
		const struct claim *conflict = find_conflict(other, claim);

		if (conflict && claim->kind == &claim_address) {
			const char *why = claim->why ? claim->why : conflict->why;

			return error_set_key(
				error, claim->why ? claim->key : "address",
				"address 0x%02x on bus %s is already used by device %s%s%s",
				claim->address, claim->text, other_name, why ? "; " : "",
				why ? why : "");
		}
		if (conflict)
			return error_set_key(
				error, claim->key, "%s %s is already used in %s of device %s",
				claim->kind->what, claim->text, conflict->key, other_name);
	}
	return 0;
}

/* A device's first claim is its bus. The nodes of one SPI bus differ only after the dot. */
bool claims_share_bus(const struct claims *a, const struct claims *b)
{
	const char *first, *second;

	if (a->count == 0 || b->count == 0 || a->items->kind != b->items->kind)
		return false;
	first = a->items->location.text;
	second = b->items->location.text;
	if (a->items->kind == &claim_spi)
		return strncmp(first, second, strcspn(first, ".") + 1) == 0;
	return (a->items->kind == &claim_address || a->items->kind->by_name) &&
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
