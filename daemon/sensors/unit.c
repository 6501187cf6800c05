/* SPDX-License-Identifier: MIT */
/*
 * `unit:NAME` and `failed-units`, from systemd's signals. These sensors have their own connection:
 * ledd may be on the session bus, and closing the connection ends the subscription.
 */
#include <string.h>

#include "base/memory.h"
#include "sensors/internal.h"
#include "system/bus.h"

#define SYSTEMD "org.freedesktop.systemd1"
#define SYSTEMD_PATH "/org/freedesktop/systemd1"
#define MANAGER SYSTEMD ".Manager"
#define UNIT SYSTEMD ".Unit"
#define PROPERTIES "org.freedesktop.DBus.Properties"
#define FROM_SYSTEMD "type='signal',sender='" SYSTEMD "',"

/* A system bus allows a connection 128 calls that await an answer, and 512 match rules. */
#define UNITS_PER_CONNECTION 48

/* One sensor. That of `failed-units` has the Manager for its object. */
struct unit_watch {
	struct systemd_watch *systemd;
	size_t index;
	char *name; /* NULL for the Manager */
	char *path;
	bool missing;
	sd_bus_slot *call, *changed_match, *new_match;
};

/* One connection to the bus. */
struct systemd_watch {
	struct systemd_watch *next;
	struct sensors *sensors;
	sd_bus *bus;
	struct bus_watch *watch;
	struct unit_watch *units;
	size_t n_units;
};

static const struct sensor_events systemd_events;

static void set_unknown(const struct unit_watch *unit, const char *problem)
{
	sensors_set(unit->systemd->sensors, unit->index, &(struct reading){ READING_UNKNOWN },
		    problem);
}

static void set_state(struct unit_watch *unit, const char *state)
{
	const struct reading reading = reading_from_word(state);
	struct error problem = { 0 };

	unit->missing = unit->missing && strcmp(state, "inactive") == 0;
	if (unit->missing)
		error_format(&problem, NULL, "this machine has no unit '%s'", unit->name);
	sensors_set(unit->systemd->sensors, unit->index, &reading, problem.message);
}

static const char *property_of(const struct unit_watch *unit)
{
	return unit->name ? "ActiveState" : "NFailedUnits";
}

static void take_property(struct unit_watch *unit, sd_bus_message *message)
{
	const char *state;
	uint32_t count;

	if (unit->name && sd_bus_message_read(message, "v", "s", &state) > 0) {
		set_state(unit, state);
	} else if (!unit->name && sd_bus_message_read(message, "v", "u", &count) > 0) {
		const struct reading reading = reading_from_number(READING_NUMBER, count);

		sensors_set(unit->systemd->sensors, unit->index, &reading, "");
	} else {
		set_unknown(unit, "systemd's answer has an unexpected type");
	}
}

static bool has_failed(const struct unit_watch *unit, sd_bus_message *reply)
{
	const sd_bus_error *error = sd_bus_message_get_error(reply);

	if (sd_bus_error_has_name(error, SD_BUS_ERROR_NAME_HAS_NO_OWNER) ||
	    sd_bus_error_has_name(error, SD_BUS_ERROR_SERVICE_UNKNOWN))
		set_unknown(unit, "systemd is not running");
	else if (error)
		set_unknown(unit, error->message ? error->message : error->name);
	return error != NULL;
}

/* In place of the unit's last call. A bus must not try to start systemd for it. */
static void call(struct unit_watch *unit, sd_bus_message_handler_t answered, const char *path,
		 const char *interface, const char *member, const char *types, ...)
{
	CLEANUP(sd_bus_message_unrefp) sd_bus_message *message = NULL;
	sd_bus *bus = unit->systemd->bus;
	va_list arguments;
	int r = sd_bus_message_new_method_call(bus, &message, SYSTEMD, path, interface, member);

	unit->call = sd_bus_slot_unref(unit->call);
	va_start(arguments, types);
	if (r >= 0)
		r = sd_bus_message_appendv(message, types, arguments);
	va_end(arguments);
	if (r >= 0)
		r = sd_bus_message_set_auto_start(message, false);
	/* No time limit: a busy systemd answers late, and nothing would ask again. */
	if (r >= 0)
		r = sd_bus_call_async(bus, answered ? &unit->call : NULL, message, answered, unit,
				      UINT64_MAX);
	if (r < 0)
		set_unknown(unit, "cannot reach the system bus");
}

static int on_property(sd_bus_message *reply, void *userdata, sd_bus_error *unused)
{
	if (!has_failed(userdata, reply))
		take_property(userdata, reply);
	return 0;
}

static void ask_for_property(struct unit_watch *unit)
{
	call(unit, on_property, unit->path, PROPERTIES, "Get", "ss", unit->name ? UNIT : MANAGER,
	     property_of(unit));
}

static int on_changed(sd_bus_message *signal, void *userdata, sd_bus_error *unused)
{
	const char *key;

	if (!bus_is_broadcast(signal) || sd_bus_message_skip(signal, "s") < 0 ||
	    sd_bus_message_enter_container(signal, 'a', "{sv}") <= 0)
		return 0;
	while (sd_bus_message_enter_container(signal, 'e', "sv") > 0 &&
	       sd_bus_message_read(signal, "s", &key) > 0) {
		if (strcmp(key, property_of(userdata)) == 0) {
			take_property(userdata, signal);
			break;
		}
		sd_bus_message_skip(signal, "v");
		sd_bus_message_exit_container(signal);
	}
	return 0;
}

/* A unit that is not listed has been unloaded again, which happens only to an inactive one. */
static int on_listed(sd_bus_message *reply, void *userdata, sd_bus_error *unused)
{
	const char *state = "inactive";

	if (has_failed(userdata, reply))
		return 0;
	if (sd_bus_message_enter_container(reply, 'a', "(ssssssouso)") > 0)
		sd_bus_message_read(reply, "(ssssssouso)", NULL, NULL, NULL, &state, NULL, NULL,
				    NULL, NULL, NULL, NULL);
	set_state(userdata, state);
	return 0;
}

/* Asking the unit itself would load it, which sends this signal again, for ever. */
static int on_unit_new(sd_bus_message *signal, void *userdata, sd_bus_error *unused)
{
	const char *name;

	if (bus_is_broadcast(signal) && sd_bus_message_read(signal, "s", &name) > 0)
		call(userdata, on_listed, SYSTEMD_PATH, MANAGER, "ListUnitsByPatterns", "asas", 0,
		     1, name);
	return 0;
}

static void follow(struct unit_watch *unit, const char *path)
{
	CLEANUP(freep)
	char *changed = xasprintf(FROM_SYSTEMD "path='%s',interface='" PROPERTIES
					       "',member='PropertiesChanged',arg0='%s'",
				  path, unit->name ? UNIT : MANAGER);
	CLEANUP(freep)
	char *loaded = xasprintf(FROM_SYSTEMD "member='UnitNew',arg1path='%s'", path);
	sd_bus *bus = unit->systemd->bus;

	free(unit->path);
	unit->path = xstrdup(path);
	unit->changed_match = sd_bus_slot_unref(unit->changed_match);
	unit->new_match = sd_bus_slot_unref(unit->new_match);
	sd_bus_add_match_async(bus, &unit->changed_match, changed, on_changed, NULL, unit);
	if (unit->name)
		sd_bus_add_match_async(bus, &unit->new_match, loaded, on_unit_new, NULL, unit);
	ask_for_property(unit);
}

static int on_load_state(sd_bus_message *reply, void *userdata, sd_bus_error *unused)
{
	struct unit_watch *unit = userdata;
	CLEANUP(freep) char *path = TAKE(unit->path);
	const char *state;

	unit->missing = !sd_bus_message_is_method_error(reply, NULL) &&
			sd_bus_message_read(reply, "v", "s", &state) > 0 &&
			strcmp(state, "not-found") == 0;
	follow(unit, path);
	return 0;
}

/* Only systemd knows the path, since the name may be an alias. */
static int on_loaded(sd_bus_message *reply, void *userdata, sd_bus_error *unused)
{
	struct unit_watch *unit = userdata;
	const char *path;

	if (has_failed(unit, reply) || sd_bus_message_read(reply, "o", &path) <= 0)
		return 0;
	free(unit->path);
	unit->path = xstrdup(path);
	call(unit, on_load_state, path, PROPERTIES, "Get", "ss", UNIT, "LoadState");
	return 0;
}

/* systemd sends no signal unless someone has subscribed, and only refuses to do so twice. */
static void read_all(struct systemd_watch *systemd)
{
	call(&systemd->units[0], NULL, SYSTEMD_PATH, MANAGER, "Subscribe", "");
	FOREACH(unit, systemd->units, systemd->n_units) {
		unit->new_match = sd_bus_slot_unref(unit->new_match);
		if (unit->name)
			call(unit, on_loaded, SYSTEMD_PATH, MANAGER, "LoadUnit", "s", unit->name);
		else
			follow(unit, SYSTEMD_PATH);
	}
}

static int on_reloading(sd_bus_message *signal, void *systemd, sd_bus_error *unused)
{
	int busy;

	if (bus_is_broadcast(signal) && sd_bus_message_read(signal, "b", &busy) > 0 && !busy)
		read_all(systemd);
	return 0;
}

/* If systemd has gone, the questions fail and so make the readings unknown. */
static int on_peer_changed(sd_bus_message *signal, void *systemd, sd_bus_error *unused)
{
	if (bus_is_broadcast(signal))
		read_all(systemd);
	return 0;
}

static void on_bus_lost(void *userdata)
{
	const struct systemd_watch *systemd = userdata;

	FOREACH(unit, systemd->units, systemd->n_units)
		set_unknown(unit, "cannot reach the system bus");
}

static int connect_bus(struct systemd_watch *systemd, struct loop *loop)
{
	int r = sd_bus_open_system(&systemd->bus);

	if (r >= 0)
		r = bus_watch_new(loop, systemd->bus, on_bus_lost, systemd, &systemd->watch);
	if (r >= 0)
		r = sd_bus_add_match_async(systemd->bus, NULL, FROM_SYSTEMD "member='Reloading'",
					   on_reloading, NULL, systemd);
	if (r >= 0)
		r = sd_bus_add_match_async(systemd->bus, NULL,
					   "type='signal',sender='org.freedesktop.DBus',"
					   "member='NameOwnerChanged',arg0='" SYSTEMD "'",
					   on_peer_changed, NULL, systemd);
	return r;
}

/* As systemctl does, takes a name without a type for that of a service. */
static char *full_name(const char *name)
{
	static const char types[][12] = {
		".service", ".socket", ".target", ".device", ".mount", ".automount",
		".swap",    ".timer",  ".path",	  ".slice",  ".scope",
	};
	const char *type = strrchr(name, '.');

	for (size_t i = 0; type && i < ARRAY_SIZE(types); i++)
		if (strcmp(type, types[i]) == 0)
			return xstrdup(name);
	return xasprintf("%s.service", name);
}

static void *open_events(struct loop *loop, struct sensors *sensors)
{
	struct systemd_watch *first = NULL;

	for (size_t i = 0; i < SENSOR_LIST_SIZE; i++) {
		const struct sensor_spec *spec = sensors_served(sensors, i, &systemd_events);

		if (!spec)
			continue;
		if (!first || first->n_units == UNITS_PER_CONNECTION)
			first = xmemdup(&(struct systemd_watch){ first, sensors }, sizeof(*first));
		*APPEND(first->units, first->n_units) =
			(struct unit_watch){ first, i,
					     *spec->argument ? full_name(spec->argument) : NULL };
	}
	for (struct systemd_watch *systemd = first; systemd; systemd = systemd->next) {
		if (connect_bus(systemd, loop) >= 0)
			read_all(systemd);
		else
			on_bus_lost(systemd);
	}
	return first;
}

static void close_events(void *state)
{
	struct systemd_watch *systemd = state;

	if (systemd->next)
		close_events(systemd->next);
	bus_watch_free(systemd->watch);
	sd_bus_close(systemd->bus);
	for (size_t i = 0; i < systemd->n_units; i++) {
		struct unit_watch *unit = &systemd->units[i];

		sd_bus_slot_unref(unit->call);
		sd_bus_slot_unref(unit->changed_match);
		sd_bus_slot_unref(unit->new_match);
		free(unit->name);
		free(unit->path);
	}
	sd_bus_unref(systemd->bus);
	free(systemd->units);
	free(systemd);
}

static const struct sensor_events systemd_events = { open_events, close_events };

const struct sensor_kind unit_sensor = {
	"unit",
	.example = "ssh.service",
	.longest_argument = 255,
	.needs_argument = true,
	.type = READING_WORD,
	.words = (const char *const[]){ "active", "reloading", "refreshing", "inactive", "failed",
					"activating", "deactivating", "maintenance", NULL },
	.events = &systemd_events,
};

const struct sensor_kind failed_units_sensor = {
	"failed-units",
	.type = READING_NUMBER,
	.events = &systemd_events,
};
