/* SPDX-License-Identifier: MIT */
/* The readings of the sensors in use, kept current. All of this belongs to the main thread. */
#pragma once

#include <stdio.h>

#include "base/loop.h"
#include "sensors/spec.h"

struct sensors;

struct sensor_status {
	bool overridden;
	bool paused;
	const char *problem; /* why the reading is unknown, or what the machine lacks; or "" */
};

/* Opens nothing until sensors_configure(). `changed` is called only from the event loop. */
struct sensors *sensors_new(struct loop *loop, void (*changed)(void *userdata), void *userdata);
/* Waits for no read. */
void sensors_free(struct sensors *sensors);

/*
 * Follows the list, which must live until the next call. A sensor that was in the last list keeps
 * its reading and its override. Indices are those of the list. A new quick sensor starts paused.
 */
void sensors_configure(struct sensors *sensors, const struct sensor_list *list);
void sensors_read_all(struct sensors *sensors);
/* Waits for the first readings, at most for `longest`. Does not call `changed`. */
void sensors_wait(struct sensors *sensors, usec_t longest);

/* Reads the quick sensors that are in the set, and pauses the others, which keep their reading. */
void sensors_want(struct sensors *sensors, const struct sensor_set *wanted);

/* Gives the `time` sensor the minute of the day. That sensor never reads the clock itself. */
void sensors_set_time(struct sensors *sensors, unsigned minute);

/* Gives a variable or a key its reading. With `quietly`, `changed` is not called. */
void sensors_put(struct sensors *sensors, size_t index, const struct reading *reading,
		 bool quietly);

/* One reading for each sensor of the list, with the overrides in place. */
const struct reading *sensors_readings(const struct sensors *sensors);
struct sensor_status sensors_status(const struct sensors *sensors, size_t index);

/* `text` is a value, "unknown", or "auto" for the real reading again. */
int sensors_override(struct sensors *sensors, size_t index, const char *text, struct error *error);

/* For --check: prints the sensors with their readings, and warns of each that has no reading. */
void sensors_check(const struct sensor_list *list, FILE *out);
