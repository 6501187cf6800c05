/* SPDX-License-Identifier: MIT */
/* What each kind of sensor implements, and what it can use. The table of kinds is in spec.c. */
#pragma once

#include "sensors/sensors.h"

/* What a sensor keeps from one read to the next. It starts as zeros. */
struct sensor_history {
	usec_t now;    /* the time of this read, on CLOCK_MONOTONIC */
	bool has_last; /* the last read succeeded */
	uint64_t counters[2];
	usec_t moved; /* when the reading last changed */
	double level; /* the reading at that time */
	usec_t pace;  /* set by the read: how soon the next read is wanted */
};

/*
 * A source of events that tell the main thread of changes. One instance serves all sensors whose
 * kinds point to it. It is opened again at each reload and resume.
 */
struct sensor_events {
	/* Returns the state for close(), or NULL if the system does not allow the source. */
	void *(*open)(struct loop *loop, struct sensors *sensors);
	void (*close)(void *state);
};

enum sensor_pace {
	PACE_EVENTS,   /* read only when `events` asks */
	PACE_INTERVAL, /* read at the sensor's interval too */
	PACE_QUICK,    /* read as often as history->pace says */
};

struct sensor_kind {
	const char *name;
	const char *example; /* of an argument; NULL if the kind takes none */
	size_t longest_argument;
	bool needs_argument;
	enum reading_type type;
	const char *const *words; /* every possible reading, up to a NULL; or NULL */

	/*
	 * Runs on a thread, and may block for ever. A failure makes the reading unknown. On
	 * success, a message in `error` says that the machine lacks what was asked for, and a
	 * reading that is left pending means that only the next read can tell. NULL if the
	 * readings come from elsewhere.
	 */
	int (*read)(const struct sensor_spec *spec, struct sensor_history *history,
		    struct reading *ret, struct error *error);
	enum sensor_pace pace;
	const struct sensor_events *events;
};

extern const struct sensor_kind battery_sensor, charging_sensor, mains_sensor, backlight_sensor,
	link_sensor, traffic_sensor, disk_sensor, cpu_sensor, temperature_sensor, unit_sensor,
	failed_units_sensor, time_sensor, file_sensor, variable_sensor, key_sensor;

/* Fails unless some device has a key of that name. */
int key_check(const struct sensor_list *list, const char *name, struct error *error);
void variable_spec_free(struct variable_spec *variable);

/* Whether the argument of `disk` is a link such as /dev/disk/by-label/data, or by-label/data. */
bool disk_is_link(const char *argument);

/* The sensor at an index if it is in use and has these events, or else NULL. */
const struct sensor_spec *sensors_served(const struct sensors *sensors, size_t index,
					 const struct sensor_events *events);
void sensors_read_one(struct sensors *sensors, size_t index);
/* Reads all sensors that have these events now, and then each second for the time `follow`. */
void sensors_read_served(struct sensors *sensors, const struct sensor_events *events,
			 usec_t follow);
/* Reports a reading of a kind that has no read(). `problem` may be empty. */
void sensors_set(struct sensors *sensors, size_t index, const struct reading *reading,
		 const char *problem);

/* Reads a whole number in /sys, which may be negative. Anything else in the file is a failure. */
int attribute_read_integer(const char *folder, const char *name, int64_t *ret, struct error *error);
/* Whether a file in /sys holds the text. False if the file cannot be read. */
bool attribute_is(const char *folder, const char *name, const char *text);
/* Parses up to `count` numbers that spaces separate, and returns how many there were. */
size_t scan_counters(const char *text, uint64_t *counters, size_t count);

/* The poller calls read() off the main thread, and wakes that only when a reading has changed. */
struct poller;
struct poller_job;

/* A read that takes longer makes the reading unknown, until the read returns. */
#define POLLER_STUCK_TIME (5 * SEC)
/* The most reads of one kind that are under way at a time, each on its own thread. */
#define POLLER_MOST_READS 32

/* `ready` is called on the main thread, when poller_take() has something for one job or more. */
int poller_new(struct loop *loop, void (*ready)(void *userdata), void *userdata,
	       struct poller **ret, struct error *error);
/* Frees its jobs too, and waits for no read. */
void poller_free(struct poller *poller);

/* A job starts out paused. */
struct poller_job *poller_add(struct poller *poller, const struct sensor_spec *spec);
void poller_remove(struct poller *poller, struct poller_job *job);

/*
 * Requests take effect together at poller_commit(), so that sensors which change together are also
 * reported together. A read ends a pause, and is repeated each second for the time `follow`.
 */
void poller_read(struct poller *poller, struct poller_job *job, usec_t interval, usec_t follow);
void poller_pause(struct poller *poller, struct poller_job *job);
void poller_commit(struct poller *poller);

/* Waits for one wake-up without the loop. False if `until`, on CLOCK_MONOTONIC, came first. */
bool poller_wait(struct poller *poller, usec_t until);

/* Fetches the job's newest result. False if there is nothing new. */
bool poller_take(struct poller *poller, struct poller_job *job, struct reading *reading,
		 struct error *problem);

/* Whether the poller has no job, not even a removed one that is still reading. */
bool poller_is_empty(struct poller *poller);
