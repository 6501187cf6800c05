/* SPDX-License-Identifier: MIT */
/*
 * `battery`, `battery:NAME`, `charging` and `mains`, from /sys/class/power_supply. Each file but
 * `type` calls the driver, which may wait for a bus, so each sensor opens only those that it needs.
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
	/* ACPI goes a little past 100%, but 255 is a register that could not be read. */
	if (now < 0 || full <= 0 || (!full_name && now >= UINT8_MAX))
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

/* A battery's level from the best source that gives a valid one, with `full` at 1. */
static int read_level(const char *folder, struct charge *ret, struct error *error)
{
	static charge_reader *const readers[] = { read_capacity, read_energy, read_charge,
						  read_capacity_level };
	int failure = -ENOENT;

	for (size_t i = 0; i < ARRAY_SIZE(readers); i++) {
		struct error problem;
		int r = readers[i](folder, ret, &problem);

		if (r == 0) {
			*ret = (struct charge){ ret->now / ret->full, 1 };
			return 0;
		}
		if (r != -ENOENT && failure == -ENOENT)
			failure = error_set(error, r, "%s", problem.message);
	}
	return failure;
}

/* The level of all batteries together. False unless the reader works for each of them. */
static bool add_up(const char *const *folders, size_t count, charge_reader *reader, double *ret)
{
	struct charge sum = { 0 }, one;
	struct error unused;

	for (size_t i = 0; i < count; i++) {
		if (reader(folders[i], &one, &unused) < 0)
			return false;
		sum = (struct charge){ sum.now + one.now, sum.full + one.full };
	}
	*ret = sum.now / sum.full;
	return true;
}

/* Any one supply, also that of a gamepad or a UPS. */
static int find_battery(const char *name, struct listing *ret, struct error *error)
{
	CLEANUP(freep) char *folder = xasprintf(SUPPLIES "/%s", name);

	if (!sysfs_has(SUPPLIES, name) || attribute_is(folder, "present", "0"))
		return error_set(error, -ENOENT, "this machine has no battery '%s'", name);
	*APPEND(ret->names, ret->n_names) = TAKE(folder);
	return 0;
}

/* A battery that tells no level is left out, so that it cannot silence those that do. */
static int read_battery(const struct sensor_spec *spec, struct sensor_history *history,
			struct reading *ret, struct error *error)
{
	CLEANUP(listing_finish) struct listing batteries = { 0 };
	CLEANUP(freep) const char **telling = NULL;
	size_t count = 0;
	double level = 0;

	if (!*spec->argument)
		batteries = list_present_batteries();
	else if (find_battery(spec->argument, &batteries, error) < 0)
		return -ENOENT;
	if (batteries.n_names == 0)
		return fail_no_battery(error);

	error_format(error, NULL, "no battery tells its level");
	for (size_t i = 0; i < batteries.n_names; i++) {
		struct charge one;

		if (read_level(batteries.names[i], &one, error) == 0) {
			*APPEND(telling, count) = batteries.names[i];
			level += one.now;
		}
	}
	if (count == 0)
		return -ENODATA;
	level /= (double)count;
	if (count > 1 && !add_up(telling, count, read_energy, &level))
		add_up(telling, count, read_charge, &level);
	*error->message = '\0';
	*ret = reading_from_measure(READING_FRACTION, level);
	return 0;
}

/* What the `status` files of some supplies say, as bits. */
enum {
	SAYS_CHARGING = 1,
	SAYS_DISCHARGING = 2,
	SAYS_RESTING = 4, /* Full, or Not charging */
	SAYS_UNKNOWN = 8,
	SAYS_NOTHING = 16, /* the file is missing, empty or unreadable; the error tells which */
};

static unsigned read_status(const char *folder, struct error *error)
{
	char status[32];

	if (sysfs_read(folder, "status", status, sizeof(status), error) < 0)
		return SAYS_NOTHING;
	if (!*status) {
		error_format(error, NULL, "%s/status is empty", folder);
		return SAYS_NOTHING;
	}
	if (name_equal(status, "Charging"))
		return SAYS_CHARGING;
	if (name_equal(status, "Discharging"))
		return SAYS_DISCHARGING;
	return name_equal(status, "Unknown") ? SAYS_UNKNOWN : SAYS_RESTING;
}

/* 0 if the machine has no battery. */
static unsigned ask_batteries(struct error *error)
{
	CLEANUP(listing_finish) struct listing batteries = list_present_batteries();
	unsigned said = 0;

	for (size_t i = 0; i < batteries.n_names; i++)
		said |= read_status(batteries.names[i], error);
	return said;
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

/* 1 if power comes in through the charger, 0 if none does, or a failure. */
static int read_online(const char *folder, struct error *error)
{
	int64_t online;
	int r = attribute_read_integer(folder, "online", &online, error);

	return r < 0 ? r : online > 0 && !gives_power(folder);
}

/* 1 if a charger says that it charges, 0 if the chargers rule that out, or else -ENODATA. */
static int ask_chargers(void)
{
	CLEANUP(listing_finish) struct listing chargers = list_supplies(SUPPLY_CHARGER);
	bool idle = false, unexplained = false;
	struct error unused;

	for (size_t i = 0; i < chargers.n_names; i++) {
		int online = read_online(chargers.names[i], &unused);
		unsigned said =
			online == 0 ? SAYS_RESTING : read_status(chargers.names[i], &unused);

		if (said == SAYS_CHARGING)
			return 1;
		if (said & (SAYS_RESTING | SAYS_DISCHARGING))
			idle = true;
		else if (online > 0)
			unexplained = true;
	}
	return idle && !unexplained ? 0 : -ENODATA;
}

static int find_charging(struct error *error)
{
	unsigned said = ask_batteries(error);
	int r;

	if (said == 0)
		return fail_no_battery(error);
	if (said & (SAYS_CHARGING | SAYS_DISCHARGING) || said == SAYS_RESTING)
		return (said & SAYS_CHARGING) != 0;
	r = ask_chargers();
	return r < 0 && said != SAYS_NOTHING ? 0 : r;
}

static int find_mains(struct error *error)
{
	CLEANUP(listing_finish) struct listing chargers = list_supplies(SUPPLY_CHARGER);
	CLEANUP(listing_finish) struct listing bays = { 0 };
	bool offline = false, adapter = false;
	struct error problem;
	unsigned said;
	int failure = 0;

	for (size_t i = 0; i < chargers.n_names; i++) {
		int r = read_online(chargers.names[i], &problem);

		if (r > 0 || (r < 0 && attribute_is(chargers.names[i], "status", "Charging")))
			return 1;
		if (r < 0 && r != -ENOENT)
			failure = error_set(error, r, "%s", problem.message);
		offline = offline || r == 0;
		adapter = adapter || (r == 0 && attribute_is(chargers.names[i], "type", "Mains"));
	}

	/* The kernel may not list the charger that is in use. */
	said = ask_batteries(failure < 0 ? &problem : error);
	if (said & (SAYS_CHARGING | SAYS_DISCHARGING))
		return !(said & SAYS_DISCHARGING); /* one battery may charge another */
	if (failure < 0)
		return failure;
	if (!offline)
		return said == SAYS_NOTHING ? -ENODATA : 1;
	/* A desktop has unused USB ports for chargers, and yet it runs. */
	bays = list_supplies(SUPPLY_BATTERY);
	return !adapter && bays.n_names == 0;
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
	return set_switch(find_charging(error), ret, error);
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
	.example = "BAT0",
	.longest_argument = 127,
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
