/* SPDX-License-Identifier: MIT */
/* Tests a parsed condition against the readings. */
#include "rules/condition.h"

#include <math.h>

#include "values/quantity.h"

#define SLACK 2	     /* points of a fraction, or degrees */
#define EPSILON 1e-9 /* 15% + 2 points must be 17% */

_Static_assert(LIMIT_CONDITION_TERMS <= 32, "a set of terms is a uint32_t");

/*
 * Of a sensor's words, those are on that a unit or a switch uses for it. A choice is on unless it
 * says otherwise, and text is on unless it is empty.
 */
static bool is_on(const struct reading *reading)
{
	struct error unused;
	bool on = false;

	if (!reading_type_is_word(reading->type))
		return reading->number != 0;
	if (reading->type == READING_TEXT)
		return *reading->text;
	if (parse_switch(reading->text, &on, &unused) == 0)
		return on;
	if (reading->type == READING_CHOICE)
		return !name_equal(reading->text, "none");
	return name_equal(reading->text, "active") || name_equal(reading->text, "reloading") ||
	       name_equal(reading->text, "refreshing");
}

/* One point or degree; 0 for a reading that does not drift. */
static double point_of(const struct reading *reading)
{
	if (reading->exact)
		return 0;
	return reading->type == READING_FRACTION ? 0.01 : reading->type == READING_TEMPERATURE;
}

/* `battery = 57%` holds whenever the reading shows as 57%. */
static bool is_equal(const struct term *term, const struct reading *reading)
{
	double point = point_of(reading);

	if (reading->type == READING_TEXT)
		return term->word && strcmp(term->word, reading->text) == 0;
	if (term->word || reading_type_is_word(reading->type))
		return term->word && name_equal(term->word, reading->text);
	if (point > 0)
		return nearest(reading->number / point) == nearest(term->number / point);
	return fabs(reading->number - term->number) <= (reading->exact ? EPSILON : 0);
}

static bool is_past(const struct term *term, const struct reading *reading, bool held)
{
	bool below = term->kind == TERM_LESS || term->kind == TERM_AT_MOST;
	bool or_equal = term->kind == TERM_AT_MOST || term->kind == TERM_AT_LEAST;
	double past = below ? term->number - reading->number : reading->number - term->number;

	if (past > EPSILON || (or_equal && past > -EPSILON))
		return true;
	/* A fraction cannot go further back than its end: `battery < 99%` must let go at 100%. */
	if (reading->type == READING_FRACTION && reading->number == (below ? 1 : 0))
		return false;
	return held && past > EPSILON - SLACK * point_of(reading);
}

static bool is_within(const struct term *term, const struct reading *reading)
{
	bool started = reading->number >= term->number, ended = reading->number >= term->end;

	return term->number < term->end ? started && !ended : started || !ended;
}

/* What a condition is tested against. */
struct facts {
	const struct reading *readings;	  /* NULL if only the time is known */
	const struct sensor_set *ignored; /* or NULL */
	const struct reading *time;
};

static enum truth look_up(const struct facts *facts, const struct term *term, unsigned index,
			  const struct reading **ret)
{
	*ret = facts->readings		 ? &facts->readings[index]
	       : term->kind == TERM_TIME ? facts->time
					 : NULL;
	if (!*ret || (*ret)->state == READING_PENDING || (*ret)->stale ||
	    (facts->ignored && sensor_set_has(facts->ignored, index)))
		return TRUTH_PENDING;
	return (*ret)->state == READING_UNKNOWN ? TRUTH_UNKNOWN : TRUTH_TRUE;
}

/* A reading that is missing for a while leaves `held` as it was. */
static enum truth test_term(const struct term *term, const struct facts *facts, bool *held)
{
	const struct reading *reading, *value = NULL;
	struct term resolved;
	enum truth known;
	bool holds;

	if (term->kind == TERM_ALWAYS)
		return term->negated ? TRUTH_FALSE : TRUTH_TRUE;
	known = look_up(facts, term, term->sensor, &reading);
	if (known == TRUTH_TRUE && term->factor != 0)
		known = look_up(facts, term, term->variable, &value);
	if (known != TRUTH_TRUE)
		return known;
	if (value) {
		resolved = *term;
		resolved.number = value->number * term->factor;
		resolved.word = reading_type_is_word(value->type) ? (char *)value->text : NULL;
		term = &resolved;
	}

	if (term->kind == TERM_ON)
		holds = is_on(reading);
	else if (term->kind == TERM_TIME)
		holds = is_within(term, reading);
	else if (term->kind == TERM_EQUAL || term->kind == TERM_UNEQUAL)
		holds = is_equal(term, reading) == (term->kind == TERM_EQUAL);
	else if (reading->type == READING_WORD)
		return TRUTH_UNKNOWN;
	else
		holds = *held = is_past(term, reading, *held);
	return holds != term->negated ? TRUTH_TRUE : TRUTH_FALSE;
}

/* Every term is tested, also once the answer is plain, so that each keeps its bit of `held`. */
static enum truth test(const struct condition *condition, const struct facts *facts, uint32_t *held)
{
	enum truth any = TRUTH_FALSE, all = TRUTH_TRUE;

	for (size_t i = 0; i < condition->n_terms; i++) {
		bool term_held = *held >> i & 1;
		enum truth truth = test_term(&condition->terms[i], facts, &term_held);

		*held = (*held & ~(1U << i)) | (uint32_t)term_held << i;
		if (condition->terms[i].after_or) {
			any = MAX(any, all);
			all = TRUTH_TRUE;
		}
		all = MIN(all, truth);
	}
	return MAX(any, all);
}

uint32_t condition_digest(const struct condition *condition, const struct reading *readings)
{
	uint32_t digest = condition->digest;

	FOREACH(term, condition->terms, condition->n_terms)
		if (term->factor != 0 && term->kind != TERM_EQUAL && term->kind != TERM_UNEQUAL)
			digest = digest_add(digest, readings[term->variable].text);
	return digest;
}

enum truth condition_test(const struct condition *condition, const struct reading *readings,
			  uint32_t *held)
{
	return test(condition, &(struct facts){ readings }, held);
}

bool condition_is_false_without(const struct condition *condition, const struct reading *readings,
				uint32_t held, const struct sensor_set *ignored)
{
	return test(condition, &(struct facts){ readings, ignored }, &held) == TRUTH_FALSE;
}

bool condition_is_false_at(const struct condition *condition, unsigned minute)
{
	const struct reading time = reading_from_number(READING_TIME, minute);

	return test(condition, &(struct facts){ .time = &time }, &(uint32_t){ 0 }) == TRUTH_FALSE;
}

static unsigned minutes_until(unsigned then, unsigned now)
{
	return (then + MINUTES_A_DAY - now - 1) % MINUTES_A_DAY + 1;
}

unsigned condition_minutes_to_change(const struct condition *condition, unsigned minute)
{
	unsigned soonest = 0;

	for (size_t i = 0; i < condition->n_terms; i++) {
		const struct term *term = &condition->terms[i];
		unsigned wait;

		if (term->kind != TERM_TIME)
			continue;
		wait = MIN(minutes_until((unsigned)term->number, minute),
			   minutes_until(term->end, minute));
		soonest = soonest == 0 ? wait : MIN(soonest, wait);
	}
	return soonest;
}
