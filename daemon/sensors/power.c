/* SPDX-License-Identifier: MIT */
/*
 * `battery`, `charging` and `mains`, from /sys/class/power_supply. Each file but `type` calls the
 * driver, which may wait for a bus, so each sensor opens only those that it needs.
 */
#include <string.h>

#include "base/memory.h"
#include "io/sysfs.h"
#include "sensors/internal.h"
#include "system/uevent.h"

#define SUPPLIES "/sys/class/power_supply"
/* A battery's status follows a charger's event within this time, with no event of its own. */
#define FOLLOW_TIME (5 * SEC)

enum supply_role {
	SUPPLY_BATTERY,
	SUPPLY_CHARGER,
};

/* The folders of the system's own batteries or chargers, without those of mice and gamepads. */
static struct listing list_supplies(enum supply_role role)
{
	CLEANUP(listing_finish) struct listing all = listing_read(SUPPLIES, "");
	struct listing found = { 0 };

	for (size_t i = 0; i < all.n_names; i++) {
		CLEANUP(freep) char *folder = xasprintf(SUPPLIES "/%s", all.names[i]);

		if (attribute_is(folder, "type", "Battery") == (role == SUPPLY_BATTERY) &&
		    !attribute_is(folder, "scope", "Device"))
			*APPEND(found.names, found.n_names) = TAKE(folder);
	}
	return found;
}

static struct listing list_present_batteries(void)
{
	struct listing batteries = list_supplies(SUPPLY_BATTERY);
	size_t count = batteries.n_names;

	batteries.n_names = 0;
	for (size_t i = 0; i < count; i++) {
		if (attribute_is(batteries.names[i], "present", "0"))
			free(batteries.names[i]);
		else
			batteries.names[batteries.n_names++] = batteries.names[i];
	}
	return batteries;
}

static int fail_no_battery(struct error *error)
{
	return error_set(error, -ENOENT, "this machine has no battery");
}

/* What is in a battery and what fits, in any one unit. */
struct charge {
	double now, full;
};

typedef int charge_reader(const char *folder, struct charge *ret, struct error *error);

static int read_pair(const char *folder, const char *now_name, const char *full_name,
		     struct charge *ret, struct error *error)
{
	int64_t now, full = 100;
	int r = attribute_read_integer(folder, now_name, &now, error);

	if (r == 0 && full_name)
		r = attribute_read_integer(folder, full_name, &full, error);
	if (r < 0)
		return r;
	if (now < 0 || full <= 0)
		return error_set(error, -ENODATA, "%s does not know its level", folder);
	*ret = (struct charge){ (double)MIN(now, full), (double)full };
	return 0;
}

static int read_capacity(const char *folder, struct charge *ret, struct error *error)
{
	return read_pair(folder, "capacity", NULL, ret, error);
}

static int read_energy(const char *folder, struct charge *ret, struct error *error)
{
	return read_pair(folder, "energy_now", "energy_full", ret, error);
}

static int read_charge(const char *folder, struct charge *ret, struct error *error)
{
	return read_pair(folder, "charge_now", "charge_full", ret, error);
}

static int read_capacity_level(const char *folder, struct charge *ret, struct error *error)
{
	static const struct {
		char word[12];
		unsigned percent;
	} levels[] = {
		{ "Critical", 5 }, { "Low", 10 }, { "Normal", 55 }, { "High", 70 }, { "Full", 100 },
	};
	char word[16];
	int r = sysfs_read(folder, "capacity_level", word, sizeof(word), error);

	if (r < 0)
		return r;
	for (size_t i = 0; i < ARRAY_SIZE(levels); i++) {
		if (name_equal(word, levels[i].word)) {
			*ret = (struct charge){ levels[i].percent, 100 };
			return 0;
		}
	}
	return error_set(error, -ENODATA, "%s does not know its level", folder);
}

/*
 * A battery's level by the best means that works, with `full` at 1. The coarse level is only for a
 * battery that has no other: after one failed read it would make the reading jump.
 */
static int read_level(const char *folder, struct charge *ret, struct error *error)
{
	static charge_reader *const readers[] = { read_capacity, read_energy, read_charge };
	int failure = -ENOENT, r = -ENOENT;

	for (size_t i = 0; r < 0 && i < ARRAY_SIZE(readers); i++) {
		struct error later;

		r = readers[i](folder, ret, failure == -ENOENT ? error : &later);
		if (failure == -ENOENT)
			failure = r;
	}
	if (r < 0)
		r = failure == -ENOENT ? read_capacity_level(folder, ret, error) : failure;
	if (r == 0)
		*ret = (struct charge){ ret->now / ret->full, 1 };
	return r;
}

/* With one battery unread the rest say little: the full one may be the one that is missing. */
static int add_up(const struct listing *batteries, charge_reader *reader, double *ret,
		  struct error *error)
{
	struct charge sum = { 0 }, one;

	for (size_t i = 0; i < batteries->n_names; i++) {
		int r = reader(batteries->names[i], &one, error);

		/* Some chargers call themselves a battery, but have no level at all. */
		if (r == -ENOENT && reader == read_level)
			continue;
		if (r < 0)
			return r;
		sum = (struct charge){ sum.now + one.now, sum.full + one.full };
	}
	if (sum.full == 0)
		return error_set(error, -ENOENT, "no battery of this machine tells its level");
	*ret = sum.now / sum.full;
	return 0;
}

static int read_battery(const struct sensor_spec *spec, struct sensor_history *history,
			struct reading *ret, struct error *error)
{
	CLEANUP(listing_finish) struct listing batteries = list_present_batteries();
	struct error unused;
	double level;
	int r = -ENOENT;

	if (batteries.n_names == 0)
		return fail_no_battery(error);
	if (batteries.n_names > 1)
		r = add_up(&batteries, read_energy, &level, &unused);
	if (batteries.n_names > 1 && r < 0)
		r = add_up(&batteries, read_charge, &level, &unused);
	if (r < 0)
		r = add_up(&batteries, read_level, &level, error);
	if (r < 0)
		return r;
	*error->message = '\0';
	*ret = reading_from_number(READING_FRACTION, nearest(level * 1000) / 1000);
	return 0;
}

/* 1 if a battery has the status, 0 if none has, and a failure if one that might cannot be read. */
static int any_has_status(const struct listing *batteries, const char *wanted, struct error *error)
{
	int result = 0;

	for (size_t i = 0; i < batteries->n_names; i++) {
		char status[32];
		int r = sysfs_read(batteries->names[i], "status", status, sizeof(status), error);

		if (r == 0 && !*status)
			r = error_set(error, -ENODATA, "%s/status is empty", batteries->names[i]);
		if (r == 0 && name_equal(status, wanted))
			return 1;
		if (r < 0 && (r != -ENOENT || batteries->n_names == 1))
			result = r;
	}
	return result;
}

static int set_switch(int r, struct reading *ret, struct error *error)
{
	if (r < 0)
		return r;
	*error->message = '\0';
	*ret = reading_from_number(READING_SWITCH, r);
	return 0;
}

static int read_charging(const struct sensor_spec *spec, struct sensor_history *history,
			 struct reading *ret, struct error *error)
{
	CLEANUP(listing_finish) struct listing batteries = list_present_batteries();

	if (batteries.n_names == 0)
		return fail_no_battery(error);
	return set_switch(any_has_status(&batteries, "Charging", error), ret, error);
}

/* Whether the supply is a Type-C port through which this machine powers something else. */
static bool gives_power(const char *supply)
{
	CLEANUP(freep) char *folder = xasprintf("%s/device/typec", supply);
	CLEANUP(listing_finish) struct listing ports = listing_read(folder, "port");
	bool source = false;

	for (size_t i = 0; i < ports.n_names; i++) {
		CLEANUP(freep) char *name = xasprintf("%s/power_role", ports.names[i]);
		struct error unused;
		char roles[32];

		if (sysfs_read(folder, name, roles, sizeof(roles), &unused) < 0)
			continue;
		if (strstr(roles, "[sink]"))
			return false;
		source = source || strstr(roles, "[source]");
	}
	return source;
}

/* With no charger to ask, outside power is there unless the machine runs on its battery. */
static int mains_from_batteries(struct error *error)
{
	CLEANUP(listing_finish) struct listing batteries = list_present_batteries();
	int r = any_has_status(&batteries, "Discharging", error);

	return r < 0 ? r : !r;
}

static int find_mains(struct error *error)
{
	CLEANUP(listing_finish) struct listing chargers = list_supplies(SUPPLY_CHARGER);
	CLEANUP(listing_finish) struct listing batteries = { 0 };
	bool offline = false, adapter = false;
	int failure = 0;

	for (size_t i = 0; i < chargers.n_names; i++) {
		const char *folder = chargers.names[i];
		int64_t online;
		int r = attribute_read_integer(folder, "online", &online, error);

		if (r == 0 && online > 0 && !gives_power(folder))
			return 1;
		if (r < 0 && r != -ENOENT)
			failure = r;
		offline = offline || r == 0;
		adapter = adapter || (r == 0 && attribute_is(folder, "type", "Mains"));
	}
	if (failure < 0)
		return failure;
	if (!offline)
		return mains_from_batteries(error);
	/* A desktop has unused USB ports for chargers, and yet it runs. */
	batteries = list_supplies(SUPPLY_BATTERY);
	return !adapter && batteries.n_names == 0;
}

static int read_mains(const struct sensor_spec *spec, struct sensor_history *history,
		      struct reading *ret, struct error *error)
{
	return set_switch(find_mains(error), ret, error);
}

struct power_watch {
	struct uevent_watch *all, *chargers;
};

static const struct sensor_events power_events;

static void on_supply(void *sensors)
{
	sensors_read_served(sensors, &power_events, 0);
}

static void on_charger(void *sensors)
{
	sensors_read_served(sensors, &power_events, FOLLOW_TIME);
}

static void *open_events(struct loop *loop, struct sensors *sensors)
{
	struct power_watch *watch = NEW(struct power_watch, 1);

	watch->all = uevent_watch_new(loop, "power_supply", NULL, on_supply, sensors);
	if (watch->all)
		watch->chargers = uevent_watch_new(
			loop, "power_supply", "POWER_SUPPLY_TYPE=Battery", on_charger, sensors);
	return watch;
}

static void close_events(void *state)
{
	struct power_watch *watch = state;

	uevent_watch_free(watch->all);
	uevent_watch_free(watch->chargers);
	free(watch);
}

static const struct sensor_events power_events = { open_events, close_events };

/* Many drivers never send an event, so these are polled as well. */
#define POWER_SENSOR .pace = PACE_INTERVAL, .events = &power_events

const struct sensor_kind battery_sensor = {
	"battery",
	.type = READING_FRACTION,
	.read = read_battery,
	POWER_SENSOR,
};

const struct sensor_kind charging_sensor = {
	"charging",
	.type = READING_SWITCH,
	.read = read_charging,
	POWER_SENSOR,
};

const struct sensor_kind mains_sensor = {
	"mains",
	.type = READING_SWITCH,
	.read = read_mains,
	POWER_SENSOR,
};
