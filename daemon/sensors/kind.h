/* SPDX-License-Identifier: MIT */
/* What each kind of sensor implements. The table of them is in spec.c. */
#pragma once

#include "base/loop.h"
#include "sensors/spec.h"

struct sensors;

/* What a sensor keeps from one read to the next. It starts as zeros. */
struct sensor_history {
	usec_t now;    /* of this read, on CLOCK_MONOTONIC */
	bool has_last; /* the last read succeeded */
	uint64_t counters[2];
	usec_t moved; /* when the reading last did */
	double level; /* the reading then */
	usec_t pace;  /* set by the read: how soon the next one is wanted */
};

/*
 * What tells the main thread of changes. One serves all sensors whose kinds name it. It is opened
 * anew at each reload and resume.
 */
struct sensor_events {
	/* NULL if the system does not allow it. */
	void *(*open)(struct loop *loop, struct sensors *sensors);
	void (*close)(void *state);
};

enum sensor_pace {
	PACE_EVENTS,   /* read only when `events` asks */
	PACE_INTERVAL, /* and at the sensor's interval */
	PACE_QUICK,    /* as history->pace says */
};

struct sensor_kind {
	const char *name;
	const char *example; /* of an argument; NULL if it takes none */
	size_t longest_argument;
	bool needs_argument;
	enum reading_type type;
	const char *const *words; /* all that it can say, up to a NULL; or NULL */

	/*
	 * Runs on a thread, and may block for ever. A failure makes the reading unknown. On
	 * success, a message in `error` says that the machine lacks what was asked for, and a
	 * reading that is left pending means that only the next read can tell. NULL if `events`
	 * gives the readings.
	 */
	int (*read)(const struct sensor_spec *spec, struct sensor_history *history,
		    struct reading *ret, struct error *error);
	enum sensor_pace pace;
	const struct sensor_events *events;
};

extern const struct sensor_kind battery_sensor, charging_sensor, mains_sensor, backlight_sensor,
	link_sensor, traffic_sensor, disk_sensor, cpu_sensor, temperature_sensor, unit_sensor,
	failed_units_sensor, time_sensor, file_sensor;

/* For `events`: the sensor at an index if it is in use and served by them, or else NULL. */
const struct sensor_spec *sensors_served(const struct sensors *sensors, size_t index,
					 const struct sensor_events *events);
/* For `events`: has one sensor read now, or all that they serve and each second for `follow`. */
void sensors_read_one(struct sensors *sensors, size_t index);
void sensors_read_served(struct sensors *sensors, const struct sensor_events *events,
			 usec_t follow);
/* For `events` that give the readings themselves. `problem` may be empty. */
void sensors_set(struct sensors *sensors, size_t index, const struct reading *reading,
		 const char *problem);

/* A whole number in /sys, which may be negative. Anything else in the file is a failure. */
int attribute_read_integer(const char *folder, const char *name, int64_t *ret, struct error *error);
/* False also if it cannot be read. */
bool attribute_is(const char *folder, const char *name, const char *text);
/* Reads up to `count` numbers that blanks divide, and says how many there were. */
size_t scan_counters(const char *text, uint64_t *counters, size_t count);
