/* SPDX-License-Identifier: MIT */
/* Decides which scenes to start and end. The caller says which scenes play, and then acts. */
#pragma once

#include "base/usec.h"
#include "rules/condition.h"

/* What a rule remembers, across a reload and a restart too. */
struct rule_memory {
	uint32_t digest; /* of the condition that `held` belongs to */
	uint32_t held;	 /* see condition_test() */
	bool was_true;	 /* at the last test that was true or false */
	bool started;	 /* the scene plays because of its condition */
	bool dismissed;	 /* the scene has ended while the condition was true */
	bool finished;	 /* it did so by its own `timeout` or `repeat` */
	/* For `delay`. NEVER unless the condition is true; 0 with no delay to serve. */
	usec_t true_since;
};

enum rule_action {
	RULE_LEAVE,
	RULE_START,
	RULE_END,
};

/* Every scene has one, with or without a condition. */
struct rule {
	const struct condition *when; /* or NULL */
	/* The rule's exclusive set in the order of the file, or else the rule alone. */
	struct rule *first, *next;
	usec_t delay;
	struct rule_memory memory;

	bool playing;	  /* set by the caller before each step */
	bool was_playing; /* set by the caller once it has acted */
	enum rule_action action;
	enum truth truth; /* of the last step; not true before the delay is over */
	usec_t due;	  /* when the delay will be over, or NEVER */
	bool tested;	  /* with readings, since the configuration was loaded */
	bool resumed;	  /* set by the caller: the next step is to undo what was done by hand */
};

/* Whether the scene would play by its condition, had somebody not stopped it. */
static inline bool rule_is_stopped(const struct rule *rule)
{
	return rule->memory.dismissed && !rule->memory.finished;
}

/* Sets the action of each rule of a set. Returns whether the memory of any has changed. */
bool rules_step(struct rule *first, const struct reading *readings, usec_t now);

/*
 * For a rule with a range of the day: the wall clock has gone on with no step, as in a sleep. If
 * the condition was false meanwhile, it is next true as if for the first time.
 */
void rule_skip_time(struct rule *rule, usec_t from, usec_t to);
