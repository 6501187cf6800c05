/* SPDX-License-Identifier: MIT */
/* A device's GPIO lines, in one request for each controller and mode. */
#include <string.h>

#include "base/memory.h"
#include "io/internal.h"

/* One request. Its lines are the pins in `mask`, in their order. */
struct group {
	struct gpio *gpio;
	uint64_t mask;
	bool releasing; /* all its lines are open drains, and high */
	bool listening; /* they have been made inputs meanwhile */
};

struct pins {
	const struct wiring *wiring;
	struct group *groups;
	size_t n_groups;
};

static const struct pin *first_pin(const struct pins *pins, uint64_t mask)
{
	return &pins->wiring->pins[__builtin_ctzll(mask)];
}

/* From a bit for each pin to a bit for each line of the group. */
static uint64_t gather(uint64_t mask, uint64_t levels)
{
	uint64_t lines = 0;

	for (unsigned line = 0; mask; line++, mask &= mask - 1)
		lines |= (levels >> __builtin_ctzll(mask) & 1) << line;
	return lines;
}

static bool releases(const struct group *group, enum pin_mode mode, uint64_t levels)
{
	return mode == PIN_OPEN_DRAIN && !(~levels & group->mask);
}

/* After a failure, the pin's location stays empty. */
static int find_pin(const struct wiring *wiring, struct hardware_location *locations, unsigned pin,
		    struct error *error)
{
	struct hardware_location found;
	int r = line_find(wiring->pins[pin].line, &found, error);

	if (r < 0)
		return r;
	for (unsigned i = 0; i < pin; i++)
		if (location_equal(&found, &locations[i]))
			return error_set(error, -EINVAL, "%s and %s are the same GPIO line",
					 wiring->pins[i].line, wiring->pins[pin].line);
	locations[pin] = found;
	return 0;
}

/* Requests the pin `first` with all later ones that are like it. */
static int claim_group(struct group *group, const struct wiring *wiring,
		       const struct hardware_location *locations, unsigned first, uint64_t levels,
		       struct error *error)
{
	const struct pin *pins = wiring->pins;
	struct gpio_request request = { .mode = pins[first].mode,
					.active_low = pins[first].active_low };

	for (unsigned i = first; i < wiring->n_pins; i++) {
		if (pins[i].mode != request.mode || pins[i].active_low != request.active_low ||
		    strcmp(locations[i].text, locations[first].text) != 0)
			continue;
		group->mask |= UINT64_C(1) << i;
		request.offsets[request.n_lines++] = locations[i].offset;
	}
	request.initial = gather(group->mask, levels);
	group->releasing = releases(group, request.mode, levels);
	return line_claim(locations[first].text, &request, &group->gpio, error);
}

/* It goes on after a failure, so that no LED stays as an earlier frame left it. */
int pins_open(const struct wiring *wiring, uint64_t levels, void **ret, struct error *error)
{
	CLEANUP(freep)
	struct hardware_location *locations = NEW(struct hardware_location, wiring->n_pins);
	struct pins *pins = NEW(struct pins, 1);
	uint64_t claimed = 0;
	struct error later;
	int r, result = 0;

	pins->wiring = wiring;
	for (unsigned i = 0; i < wiring->n_pins; i++) {
		r = find_pin(wiring, locations, i, result < 0 ? &later : error);
		result = result < 0 ? result : r;
	}
	for (unsigned i = 0; i < wiring->n_pins; i++) {
		struct group *group;

		if ((claimed >> i & 1) || !*locations[i].text)
			continue;
		group = APPEND(pins->groups, pins->n_groups);
		r = claim_group(group, wiring, locations, i, levels, result < 0 ? &later : error);
		result = result < 0 ? result : r;
		claimed |= group->mask;
	}
	if (result < 0)
		pins_close(pins);
	else
		*ret = pins;
	return result;
}

void pins_close(struct pins *pins)
{
	if (!pins)
		return;
	for (size_t i = 0; i < pins->n_groups; i++)
		gpio_close(pins->groups[i].gpio);
	free(pins->groups);
	free(pins);
}

/*
 * A controller with true open-drain outputs may answer a read with its latch, so released lines
 * are read as inputs. Kernels before 5.5 refuse the change, which leaves the plain read.
 */
static void set_listening(struct group *group, bool listening)
{
	if (group->listening != listening)
		gpio_set_mode(group->gpio, listening ? PIN_INPUT : PIN_OPEN_DRAIN);
	group->listening = listening;
}

int pins_set(void *handle, uint64_t changed, uint64_t levels, struct error *error)
{
	struct pins *pins = handle;

	for (size_t i = 0; i < pins->n_groups; i++) {
		struct group *group = &pins->groups[i];
		enum pin_mode mode = first_pin(pins, group->mask)->mode;
		int r;

		if (!(changed & group->mask) || mode == PIN_INPUT)
			continue;
		set_listening(group, false);
		group->releasing = releases(group, mode, levels);
		r = gpio_set(group->gpio, gather(group->mask, levels));
		if (r < 0)
			return error_set(error, r, "cannot set GPIO line %s: %s",
					 first_pin(pins, changed & group->mask)->line,
					 strerror(-r));
	}
	return 0;
}

int pins_get(void *handle, unsigned pin, struct error *error)
{
	struct pins *pins = handle;
	struct group *group = pins->groups;
	uint64_t bit = UINT64_C(1) << pin, lines;
	int r;

	while (!(group->mask & bit))
		group++;
	set_listening(group, group->releasing);
	r = gpio_get(group->gpio, &lines);
	if (r < 0)
		return error_set(error, r, "cannot read GPIO line %s: %s",
				 pins->wiring->pins[pin].line, strerror(-r));
	return (lines & gather(group->mask, bit)) != 0;
}
