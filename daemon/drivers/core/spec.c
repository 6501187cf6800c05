/* SPDX-License-Identifier: MIT */
#include "drivers/core/spec.h"

#include <string.h>

#include "base/limits.h"
#include "base/memory.h"
#include "base/words.h"
#include "drivers/core/driver.h"
#include "drivers/core/registers.h"

#define MIN_REFRESH (10 * MSEC)

/* The keys that are not one driver's own. */
struct shared {
	const char *driver, *refresh;
	bool deep_dimming;
	const char *bus, *address, *enable;
	const char *sim_open, *sim_short;
};

#define FIELD(name) offsetof(struct shared, name)

static const struct setting common_settings[] = {
	{ "driver", SETTING_TEXT, FIELD(driver) },
	{ "refresh", SETTING_TEXT, FIELD(refresh), "30s" },
	{ "deep-dimming", SETTING_SWITCH, FIELD(deep_dimming), "yes" },
	{ 0 },
};

static const struct setting i2c_settings[] = {
	{ "bus", SETTING_TEXT, FIELD(bus), .help = "the I2C bus, such as /dev/i2c-1",
	  .required = true },
	{ "address", SETTING_TEXT, FIELD(address) },
	{ "enable-gpio", SETTING_TEXT, FIELD(enable) },
	{ 0 },
};

static const struct setting current_settings[] = {
	{ "resistor", SETTING_RESISTOR, offsetof(struct chip_power, resistor) },
	{ "max-current", SETTING_CURRENT, offsetof(struct chip_power, max_current) },
	{ "power-limit", SETTING_CURRENT, offsetof(struct chip_power, given_limit) },
	{ 0 },
};

static const struct setting fault_settings[] = {
	{ "sim-open", SETTING_TEXT, FIELD(sim_open) },
	{ "sim-short", SETTING_TEXT, FIELD(sim_short) },
	{ 0 },
};

void *spec_alloc(struct chip_spec *spec, size_t count, size_t size)
{
	void **block = APPEND(spec->memory.blocks, spec->memory.n_blocks);

	return *block = xcalloc(count, size);
}

char **spec_split(struct chip_spec *spec, const char *list, unsigned *ret_count)
{
	char **words = spec_alloc(spec, word_count(list), sizeof(*words));
	struct word word;

	for (*ret_count = 0; word_next(&list, &word); ++*ret_count)
		words[*ret_count] =
			memcpy(spec_alloc(spec, word.length + 1, 1), word.at, word.length);
	return words;
}

static void describe_outputs(struct chip_spec *spec)
{
	snprintf(spec->output_range, sizeof(spec->output_range), "%s to %s",
		 output_name(spec->outputs[0]).text,
		 output_name(spec->outputs[spec->n_outputs - 1]).text);
}

void spec_number_outputs(struct chip_spec *spec, unsigned first, unsigned count)
{
	spec->outputs = spec_alloc(spec, count, sizeof(*spec->outputs));
	while (spec->n_outputs < count)
		spec->outputs[spec->n_outputs++].column = first++;
	describe_outputs(spec);
}

void spec_cross_outputs(struct chip_spec *spec, unsigned rows, unsigned columns)
{
	spec->rows = rows;
	spec->outputs =
		spec_alloc(spec, rows * __builtin_popcount(columns), sizeof(*spec->outputs));
	for (unsigned row = 1; row <= rows; row++)
		for (unsigned column = 1, rest = columns; rest; column++, rest >>= 1)
			if (rest & 1)
				spec->outputs[spec->n_outputs++] =
					(struct output_id){ row, column };
	describe_outputs(spec);
}

void spec_grid_outputs(struct chip_spec *spec, unsigned first, unsigned rows, unsigned columns)
{
	spec->rows = rows;
	spec->n_outputs = rows * columns;
	spec->outputs = spec_alloc(spec, spec->n_outputs, sizeof(*spec->outputs));
	for (unsigned i = 0; i < spec->n_outputs; i++)
		spec->outputs[i] =
			(struct output_id){ first + i / columns, first + i % columns, true };
	describe_outputs(spec);
}

void spec_claim_addresses(struct chip_spec *spec, const uint8_t *addresses, unsigned count,
			  bool shared, const char *why)
{
	struct claim *claims = spec_alloc(spec, count, sizeof(*claims));

	for (unsigned i = 0; i < count; i++)
		claims[i] = (struct claim){ &claim_address, "bus",	  spec->wiring.bus,
					    shared,	    addresses[i], why };
	spec->wiring.claims = claims;
	spec->wiring.n_claims = count;
}

int spec_refuse_unverified(const struct chip_spec *spec, const char *key, const char *what,
			   struct error *error)
{
	if (!args_get(spec->args, key))
		return 0;
	return error_set_key(error, key, "%s: %s is not verified for the %s; leave this key out",
			     key, what, spec->name);
}

static int read_refresh(struct chip_spec *spec, const char *text, struct error *error)
{
	bool on;

	if (parse_switch(text, &on, error) == 0 && !on)
		return 0;
	if (parse_duration(text, &spec->refresh, error) == 0 && spec->refresh >= MIN_REFRESH)
		return 0;
	return error_set_key(
		error, "refresh", "refresh: '%.64s' is neither off nor a duration from %s to %s",
		text, format_duration(MIN_REFRESH).text, format_duration(LIMIT_DURATION).text);
}

static int read_faults(struct chip_spec *spec, const char *key, const char *list,
		       enum led_fault fault, struct error *error)
{
	unsigned count;
	char **words;

	if (!list)
		return 0;
	if (!spec->diagnosis.available)
		return spec_refuse_unverified(spec, key, "the open and short test", error);
	if (!spec->diagnosis.simulated_faults)
		spec->diagnosis.simulated_faults = spec_alloc(spec, spec->n_outputs, 1);

	words = spec_split(spec, list, &count);
	for (unsigned i = 0; i < count; i++) {
		int index = chip_spec_parse_output(spec, words[i], error);

		if (index < 0)
			return error_in_word(error, error_wrap_key(error, index, key), words[i]);
		spec->diagnosis.simulated_faults[index] |= fault;
	}
	return 0;
}

static int read_keys(struct chip_spec *spec, struct shared *shared, struct error *error)
{
	const struct driver *driver = spec->driver;
	const struct setting_group groups[] = {
		{ common_settings, shared },
		{ driver->first_address ? i2c_settings : NULL, shared },
		{ driver->settings, spec->settings },
		{ driver->has_current_keys ? current_settings : NULL, &spec->power },
		{ driver->diagnose ? fault_settings : NULL, shared },
	};
	char what[CHIP_NAME_SIZE + sizeof(" key")];
	int r;

	snprintf(what, sizeof(what), "%s key", spec->name);
	r = settings_apply(groups, ARRAY_SIZE(groups), spec->args, what, error);
	if (r < 0)
		return r;

	spec->deep_dimming = shared->deep_dimming;
	spec->wiring = (struct wiring){ shared->bus, driver->first_address, shared->enable };
	if (shared->address)
		r = i2c_parse_address(spec, shared->address, error);
	return r < 0 ? r : read_refresh(spec, shared->refresh, error);
}

static int configure(struct chip_spec *spec, struct error *error)
{
	struct shared shared = { 0 };
	int r;

	spec->settings = spec_alloc(spec, 1, spec->driver->settings_size);
	r = read_keys(spec, &shared, error);
	if (r == 0)
		r = spec->driver->configure(spec, error);
	spec->refresh_dark |= spec->driver->no_standby && !spec->wiring.enable;
	if (r == 0)
		r = current_set_power_limit(spec, error);
	if (r == 0)
		r = read_faults(spec, "sim-open", shared.sim_open, LED_OPEN, error);
	if (r == 0)
		r = read_faults(spec, "sim-short", shared.sim_short, LED_SHORT, error);
	return r < 0 ? r : claims_read(&spec->claims, &spec->wiring, error);
}

int chip_spec_new(struct args *args, struct chip_spec **ret, struct error *error)
{
	const struct value *name = args_get(args, "driver");
	struct chip_spec *spec;
	int r;

	if (!name || name->type != VALUE_TEXT)
		return error_set(error, -EINVAL, "'driver' is missing: the chip, such as htr3212");

	spec = NEW(struct chip_spec, 1);
	spec->args = args_ref(args);
	spec->power.full_level = 1;
	atomic_init(&spec->memory.references, 1);
	r = driver_find(spec, name->text, error);
	if (r == 0)
		r = configure(spec, error);
	if (r < 0) {
		chip_spec_unref(spec);
		return r;
	}
	*ret = spec;
	return 0;
}

struct chip_spec *chip_spec_ref(struct chip_spec *spec)
{
	atomic_fetch_add(&spec->memory.references, 1);
	return spec;
}

void chip_spec_unref(struct chip_spec *spec)
{
	if (!spec || atomic_fetch_sub(&spec->memory.references, 1) > 1)
		return;
	for (size_t i = 0; i < spec->memory.n_blocks; i++)
		free(spec->memory.blocks[i]);
	free(spec->memory.blocks);
	claims_finish(&spec->claims);
	args_unref(spec->light_keys);
	args_unref(spec->args);
	free(spec);
}

static int compare_outputs(const void *a, const void *b)
{
	const struct output_id *first = a, *second = b;

	return first->row != second->row ? first->row - second->row
					 : first->column - second->column;
}

int chip_spec_find_output(const struct chip_spec *spec, struct output_id id)
{
	const struct output_id *found =
		bsearch(&id, spec->outputs, spec->n_outputs, sizeof(id), compare_outputs);

	return found ? (int)(found - spec->outputs) : -ENOENT;
}

int chip_spec_parse_output(const struct chip_spec *spec, const char *text, struct error *error)
{
	for (unsigned i = 0; i < spec->n_outputs; i++)
		if (strcmp(output_name(spec->outputs[i]).text, text) == 0)
			return (int)i;
	return error_set(error, -EINVAL, "the %s has no output '%.32s': use %s", spec->name, text,
			 spec->output_range);
}
