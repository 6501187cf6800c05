/* SPDX-License-Identifier: MIT */
/*
 * `temperature` and `temperature:ZONE`. An hwmon device is read only when it is named, because
 * asking a disk for its temperature can keep it from spinning down.
 */
#include <string.h>

#include "base/memory.h"
#include "io/sysfs.h"
#include "sensors/internal.h"

#define ZONES "/sys/class/thermal"
#define MONITORS "/sys/class/hwmon"

/*
 * Drivers report a missing or sleeping sensor as -127, -273 or 255 degrees, or as any number at
 * all. A thermal zone is part of the machine; an hwmon input may be a probe in a hotter place.
 */
#define COLDEST (-100000)
#define HOTTEST_ZONE 200000
#define HOTTEST_PROBE 255000

struct hottest {
	unsigned n_found, n_read;
	int64_t millidegrees;
	struct error failure;
};

static void consider(struct hottest *hottest, const char *folder, const char *name, int64_t limit)
{
	int64_t value;

	hottest->n_found++;
	if (attribute_read_integer(folder, name, &value, &hottest->failure) < 0)
		return;
	if (value <= COLDEST || value >= limit) {
		error_format(&hottest->failure, NULL,
			     "%s/%s says %.0f degrees, which cannot be true", folder, name,
			     (double)value / 1000);
		return;
	}
	if (hottest->n_read++ == 0 || value > hottest->millidegrees)
		hottest->millidegrees = value;
}

static void search_zones(struct hottest *hottest, const char *wanted)
{
	CLEANUP(listing_finish) struct listing zones = listing_read(ZONES, "thermal_zone");

	for (size_t i = 0; i < zones.n_names; i++) {
		CLEANUP(freep) char *folder = xasprintf(ZONES "/%s", zones.names[i]);

		if (!*wanted || name_equal(zones.names[i], wanted) ||
		    attribute_is(folder, "type", wanted))
			consider(hottest, folder, "temp", HOTTEST_ZONE);
	}
}

/* All of a device that has the name, or else its inputs that have it as their label. */
static void search_monitor(struct hottest *hottest, const char *folder, const char *wanted)
{
	CLEANUP(listing_finish) struct listing files = listing_read(folder, "temp");
	bool named = attribute_is(folder, "name", wanted);

	for (size_t i = 0; i < files.n_names; i++) {
		const char *name = files.names[i], *suffix = strchrnul(name, '_');
		CLEANUP(freep) char *label = xasprintf("%.*s_label", (int)(suffix - name), name);

		if (strcmp(suffix, "_input") == 0 && (named || attribute_is(folder, label, wanted)))
			consider(hottest, folder, name, HOTTEST_PROBE);
	}
}

static void search_monitors(struct hottest *hottest, const char *wanted)
{
	CLEANUP(listing_finish) struct listing monitors = listing_read(MONITORS, "hwmon");

	for (size_t i = 0; i < monitors.n_names; i++) {
		CLEANUP(freep) char *folder = xasprintf(MONITORS "/%s", monitors.names[i]);

		search_monitor(hottest, folder, wanted);
	}
}

static int read_temperature(const struct sensor_spec *spec, struct sensor_history *history,
			    struct reading *ret, struct error *error)
{
	struct hottest hottest = { 0 };

	search_zones(&hottest, spec->argument);
	if (hottest.n_found == 0 && !*spec->argument)
		return error_set(error, -ENOENT, "this machine has no thermal zone");
	if (hottest.n_found == 0)
		search_monitors(&hottest, spec->argument);
	if (hottest.n_found == 0)
		return error_set(error, -ENOENT,
				 "this machine has no thermal zone or hwmon device '%s'",
				 spec->argument);
	if (hottest.n_read == 0)
		return error_set(error, -ENODATA, "%s", hottest.failure.message);
	*ret = reading_from_measure(READING_TEMPERATURE, (double)hottest.millidegrees / 1000);
	return 0;
}

const struct sensor_kind temperature_sensor = {
	"temperature",
	.example = "cpu-thermal",
	.longest_argument = 63,
	.type = READING_TEMPERATURE,
	.read = read_temperature,
	.pace = PACE_INTERVAL,
};
