/* SPDX-License-Identifier: MIT */
/* Which sensors there are, as the configuration names them. Nothing here reads one. */
#pragma once

#include "base/name.h"
#include "sensors/reading.h"

#define SENSOR_SHORTEST_INTERVAL (10 * MSEC)

struct sensor_spec {
	const struct sensor_kind *kind;
	char *name;	/* "battery", "link:eth0", "lid" */
	char *argument; /* what follows the colon, or the path of a file, or "" */
	enum reading_type type;
	double max;	 /* of a file that holds a fraction, or 0 */
	usec_t interval; /* 0 for the list's interval */
	bool used;	 /* false for a [sensor] that no scene follows */
	double scale;	 /* a factor on the number in a file, or 0 */
	bool has_decimals;
	unsigned decimals; /* in the text of a file's number */
};

struct sensor_list {
	struct sensor_spec *specs;
	size_t count;
	usec_t interval; /* for readings that come with no event */
};

void sensor_list_finish(struct sensor_list *list);

/* Adds the sensor of a [sensor] section, and returns its index. */
int sensor_list_add_file(struct sensor_list *list, const char *name, const char *path, double max,
			 usec_t interval, struct error *error);

/* The sensor's index in the list, to which a built-in one is added at its first use. */
int sensor_list_use(struct sensor_list *list, const char *name, struct error *error);

/* The index of a sensor that is in use. `error` may be NULL. */
int sensor_list_find(const struct sensor_list *list, const char *name, struct error *error);

/* Whether the name is that of a [sensor] or of a built-in kind, in use or not. */
bool sensor_list_knows(const struct sensor_list *list, const char *name);

/* As reading_parse(), but also refuses what this sensor can never say. */
int sensor_spec_parse(const struct sensor_spec *spec, const char *text, struct reading *ret,
		      struct error *error);

/* Whether the sensor is read many times a second, and so is paused while it is of no use. */
bool sensor_spec_is_quick(const struct sensor_spec *spec);

/* Whether two sensors would give the same readings. */
bool sensor_spec_equal(const struct sensor_spec *a, const struct sensor_spec *b);
struct sensor_spec sensor_spec_copy(const struct sensor_spec *spec);
void sensor_spec_finish(struct sensor_spec *spec);
