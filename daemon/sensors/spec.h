/* SPDX-License-Identifier: MIT */
/* Which sensors there are, as the configuration names them. Nothing here reads one. */
#pragma once

#include <string.h>

#include "base/name.h"
#include "sensors/reading.h"

#define SENSOR_SHORTEST_INTERVAL (10 * MSEC)

/* A list holds sensors and variables. */
#define SENSOR_LIST_SIZE (LIMIT_SENSORS + LIMIT_VARIABLES)

/* Some of the sensors of a list, by their indices. A zeroed set is empty. */
struct sensor_set {
	uint64_t bits[SENSOR_LIST_SIZE / 64];
};

static inline bool sensor_set_has(const struct sensor_set *set, size_t index)
{
	return set->bits[index / 64] >> index % 64 & 1;
}

static inline void sensor_set_add(struct sensor_set *set, size_t index)
{
	set->bits[index / 64] |= UINT64_C(1) << index % 64;
}

/* Adds those of `more` that are also in `among`, which may be NULL for all. */
static inline void sensor_set_merge(struct sensor_set *set, const struct sensor_set *more,
				    const struct sensor_set *among)
{
	for (size_t i = 0; i < ARRAY_SIZE(set->bits); i++)
		set->bits[i] |= more->bits[i] & (among ? among->bits[i] : UINT64_MAX);
}

static inline bool sensor_set_is_empty(const struct sensor_set *set)
{
	return memcmp(set, &(struct sensor_set){ 0 }, sizeof(*set)) == 0;
}

/* What a [variable] section allows. Values are text in the spelling that clients get. */
struct variable_spec {
	char *title;
	char *fallback, *min, *max; /* each may be NULL; `fallback` is the key `default` */
	char **choices;		    /* NULL, or a list that ends with NULL */
	bool persist;
};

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
	unsigned decimals;		/* in the text of a file's number */
	struct variable_spec *variable; /* NULL unless the sensor is a variable */
};

struct sensor_list {
	struct sensor_spec *specs;
	size_t count;
	size_t n_variables; /* how many of those are variables */
	usec_t interval;    /* for readings that come with no event */
	const char **keys;  /* the names of all keys, which the devices own */
	size_t n_keys;
};

void sensor_list_finish(struct sensor_list *list);

/* Adds the sensor of a [sensor] section, and returns its index. */
int sensor_list_add_file(struct sensor_list *list, const char *name, const char *path, double max,
			 usec_t interval, struct error *error);

/* Adds a variable that allows any value of its type, and returns its index. */
int sensor_list_add_variable(struct sensor_list *list, const char *name, enum reading_type type,
			     struct error *error);
/* The index of a variable, in use or not. `error` may be NULL. */
int sensor_list_find_variable(const struct sensor_list *list, const char *name,
			      struct error *error);

/* The sensor's index in the list, to which a built-in one is added at its first use. */
int sensor_list_use(struct sensor_list *list, const char *name, struct error *error);

/* The index of a sensor that is in use. `error` may be NULL. */
int sensor_list_find(const struct sensor_list *list, const char *name, struct error *error);

/* Whether the name is that of a [sensor] or of a built-in kind, in use or not. */
bool sensor_list_knows(const struct sensor_list *list, const char *name);

/* As reading_parse(), but also refuses what this sensor can never say. */
int sensor_spec_parse(const struct sensor_spec *spec, const char *text, struct reading *ret,
		      struct error *error);

/* Parses a value for a variable, and refuses one that its section does not allow. */
int variable_parse(const struct sensor_spec *spec, const char *text, struct reading *ret,
		   struct error *error);

/* The NAME of `key:NAME`, or NULL for any other sensor. */
const char *sensor_spec_key(const struct sensor_spec *spec);
/* Whether the sensor is read many times a second, and so is paused while it is of no use. */
bool sensor_spec_is_quick(const struct sensor_spec *spec);

/* Whether two sensors would give the same readings. */
bool sensor_spec_equal(const struct sensor_spec *a, const struct sensor_spec *b);
/* The copy has no `variable`. */
struct sensor_spec sensor_spec_copy(const struct sensor_spec *spec);
void sensor_spec_finish(struct sensor_spec *spec);
