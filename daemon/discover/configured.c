/* SPDX-License-Identifier: MIT */
#include "discover/configured.h"

#include <string.h>

#include "base/memory.h"
#include "base/name.h"

void configured_finish(struct configured *configured)
{
	free(configured->names);
	free(configured->devices);
	free(configured->own_leds);
}

bool configured_has_name(const struct configured *configured, const char *name)
{
	for (size_t i = 0; i < configured->n_names; i++)
		if (name_equal(configured->names[i], name))
			return true;
	return false;
}

bool configured_has_led(const struct configured *configured, const char *name)
{
	for (size_t i = 0; i < configured->n_own_leds; i++)
		if (strcmp(configured->own_leds[i], name) == 0)
			return true;
	for (size_t i = 0; i < configured->n_devices; i++) {
		const struct wiring *wiring = &configured->devices[i]->wiring;

		for (unsigned led = 0; led < wiring->n_leds; led++)
			if (strcmp(wiring->leds[led].name, name) == 0)
				return true;
	}
	return false;
}

bool configured_has_display(const struct configured *configured,
			    const struct linedisp_info *display)
{
	for (size_t i = 0; i < configured->n_devices; i++) {
		const struct wiring *wiring = &configured->devices[i]->wiring;
		struct linedisp_info held;

		if (wiring->n_leds > 0 && wiring->leds->n_digits > 0 &&
		    linedisp_find(wiring->leds->name, &held) &&
		    strcmp(held.folder, display->folder) == 0)
			return true;
	}
	return false;
}

static void resolve(struct claims *claims, const struct chip_spec *spec)
{
	struct error ignored;

	claims_read(claims, &spec->wiring, &ignored);
	claims_resolve(claims);
}

bool configured_has_chip(const struct configured *configured, const struct chip_spec *chip)
{
	CLEANUP(claims_finish) struct claims wanted = { 0 };

	resolve(&wanted, chip);
	for (size_t i = 0; i < configured->n_devices; i++) {
		CLEANUP(claims_finish) struct claims held = { 0 };
		struct error ignored;

		resolve(&held, configured->devices[i]);
		if (claims_check_apart(&wanted, &held, "", &ignored) < 0)
			return true;
	}
	return false;
}
