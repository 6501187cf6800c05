/* SPDX-License-Identifier: MIT */
/*
 * A scene's `when`. There are no brackets, so a condition is a list of alternatives, each of which
 * is a list of terms that must all hold.
 */
#pragma once

#include "sensors/spec.h"

enum term_kind {
	TERM_ALWAYS,
	TERM_ON, /* a sensor alone */
	TERM_LESS,
	TERM_AT_MOST,
	TERM_MORE,
	TERM_AT_LEAST,
	TERM_EQUAL,
	TERM_UNEQUAL,
	TERM_TIME, /* from `number` up to `end`, in minutes of the day */
};

struct term {
	enum term_kind kind;
	bool negated;
	bool after_or;
	unsigned sensor; /* index into the sensor list */
	double number;
	unsigned end;
	char *word; /* to compare with instead of `number`, or NULL */
	/* To compare with instead of both: a variable's index, and a factor on it that is 0 for
	 * none. */
	unsigned variable;
	double factor;
};

struct condition {
	char *text;	 /* as it was written, on one line */
	uint32_t digest; /* of that, to tell it from others */
	struct term *terms;
	size_t n_terms;
	struct sensor_set sensors; /* those that it names */
};

static inline uint32_t digest_add(uint32_t digest, const char *text)
{
	for (; *text; text++)
		digest = digest * 16777619U + (uint8_t)*text;
	return digest;
}

/* In this order, so that `and` takes the least and `or` the greatest. */
enum truth {
	TRUTH_FALSE,
	TRUTH_UNKNOWN, /* it depends on a reading that has failed */
	TRUTH_PENDING, /* it depends on one that has yet to come */
	TRUTH_TRUE,
};

/* Adds the sensors that it names to the list. On failure `at` points to the word at fault. */
int condition_parse(const char *text, struct sensor_list *sensors, struct condition **ret,
		    const char **at, struct error *error);
void condition_free(struct condition *condition);
DEFINE_CLEANUP(struct condition *, condition_free);

/* Changes with the text and with each threshold that is a variable. `held` is void when it does. */
uint32_t condition_digest(const struct condition *condition, const struct reading *readings);

/* `held` has a bit for each comparison that was true last time, and so has some slack. */
enum truth condition_test(const struct condition *condition, const struct reading *readings,
			  uint32_t *held);

/* Whether it is false whatever the sensors of the set `ignored` may say. */
bool condition_is_false_without(const struct condition *condition, const struct reading *readings,
				uint32_t held, const struct sensor_set *ignored);

/* Whether it is false at this minute of the day, whatever the other sensors may say. */
bool condition_is_false_at(const struct condition *condition, unsigned minute);

/* Minutes from this minute of the day until one of its ranges starts or ends; 0 if it has none. */
unsigned condition_minutes_to_change(const struct condition *condition, unsigned minute);
