/* SPDX-License-Identifier: MIT */
/* The hardware that a wiring lays claim to, in a form that can be compared. */
#pragma once

#include "io/location.h"
#include "io/wiring.h"

enum claim_kind {
	CLAIM_ADDRESS, /* on an I2C bus; it is the location's offset */
	CLAIM_SPI,
	CLAIM_LINE,
	CLAIM_PWM,
	CLAIM_LED, /* known by its text alone */
};

struct claim {
	enum claim_kind kind;
	const char *key, *text; /* as in the configuration */
	bool shared;		/* other devices may make the same shared claim */
	struct hardware_location location;
};

struct claims {
	struct claim *items;
	size_t count;
};

/*
 * Fills a zeroed list, which must be finished either way. Checks the spelling of everything, and
 * that nothing is named twice. Touches no hardware; a failure names its key in error->key.
 */
int claims_read(struct claims *claims, const struct wiring *wiring, struct error *error);
void claims_finish(struct claims *claims);

/* Asks the kernel what each name and link stands for. What it does not know stays as it was. */
void claims_resolve(struct claims *claims);

/* Fails if `claims` has anything that the device `other_name` needs for itself. */
int claims_check_apart(const struct claims *claims, const struct claims *other,
		       const char *other_name, struct error *error);
bool claims_share_bus(const struct claims *a, const struct claims *b);
bool claims_equal(const struct claims *a, const struct claims *b);
