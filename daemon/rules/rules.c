/* SPDX-License-Identifier: MIT */
#include "rules/rules.h"

#include "rules/local-time.h"

/* Every range ends within this, also where summer time leaves one out. */
#define TWO_DAYS (SEC * 60 * 2 * MINUTES_A_DAY)

bool rules_compete(const struct rule *a, const struct rule *b)
{
	return a == b || (a->exclusive && b->exclusive && name_equal(a->exclusive, b->exclusive));
}

/* Whether someone has started one of the scenes that exclude this one. */
static bool is_displaced(const struct rule *rules, size_t count, const struct rule *rule)
{
	FOREACH(other, rules, count)
		if (other != rule && other->playing && !other->memory.started &&
		    rules_compete(rule, other))
			return true;
	return false;
}

/* Takes note of what was done to the scene by hand, or by its own timeout. */
static void notice_changes(const struct rule *rules, size_t count, struct rule *rule)
{
	struct rule_memory *memory = &rule->memory;

	if (rule->playing) {
		memory->dismissed = false;
		return;
	}
	if (rule->was_playing && memory->was_true && !is_displaced(rules, count, rule))
		memory->dismissed = true;
	memory->started = false;
}

/* A failed read ends the scene, but is no proof of a change: it brings no dismissed scene back. */
static void test(struct rule *rule, const struct reading *readings)
{
	struct rule_memory *memory = &rule->memory;

	memory->digest = rule->when->digest;
	rule->truth = condition_test(rule->when, readings, &memory->held);
	if (rule->truth == TRUTH_FALSE) {
		if (rule->playing && memory->was_true)
			rule->action = RULE_END;
		memory->was_true = memory->dismissed = false;
	} else if (rule->truth == TRUTH_TRUE) {
		memory->was_true = true;
	}
}

/* Until its readings have come, as after a restart, a scene is left as it is. */
static bool wants_to_play(const struct rule *rule)
{
	if (!rule->when || rule->memory.dismissed)
		return false;
	return rule->truth == TRUTH_TRUE || (rule->truth == TRUTH_PENDING && rule->memory.started);
}

static bool is_first(const struct rule *rules, const struct rule *rule)
{
	for (const struct rule *other = rules; other < rule; other++)
		if (wants_to_play(other) && rules_compete(rule, other))
			return false;
	return true;
}

/* A scene that plays by hand is started too, or it would go with that client or its timeout. */
static void decide(const struct rule *rules, size_t count, struct rule *rule)
{
	bool became_true = rule->memory.was_true && !rule->before.was_true;

	if (!wants_to_play(rule) || !is_first(rules, rule)) {
		if (rule->memory.started)
			rule->action = RULE_END;
	} else if (became_true || (!rule->playing && !is_displaced(rules, count, rule))) {
		rule->action = RULE_START;
	}
}

bool rule_memory_equal(const struct rule_memory *a, const struct rule_memory *b)
{
	return a->digest == b->digest && a->held == b->held && a->was_true == b->was_true &&
	       a->started == b->started && a->dismissed == b->dismissed;
}

bool rules_step(struct rule *rules, size_t count, const struct reading *readings)
{
	struct rule *rule, *end = rules + count;
	bool changed = false;

	for (rule = rules; rule < end; rule++) {
		rule->action = RULE_LEAVE;
		rule->before = rule->memory;
		notice_changes(rules, count, rule);
		if (rule->when)
			test(rule, readings);
	}
	for (rule = rules; rule < end; rule++)
		decide(rules, count, rule);
	/* A scene that was started by hand becomes the rule's once the rule would have started it.
	 */
	for (rule = rules; rule < end; rule++) {
		rule->memory.started = (rule->playing || rule->action == RULE_START) &&
				       wants_to_play(rule) && is_first(rules, rule);
		changed |= !rule_memory_equal(&rule->memory, &rule->before);
	}
	return changed;
}

void rule_skip_time(struct rule *rule, usec_t from, usec_t to)
{
	/* The next step sees that for itself. */
	if (condition_is_false_at(rule->when, local_minute(to)))
		return;
	for (usec_t time = from; time < MIN(to, usec_add(from, TWO_DAYS));) {
		unsigned minute = local_minute(time);

		if (condition_is_false_at(rule->when, minute))
			rule->memory.was_true = rule->memory.dismissed = false;
		time = local_time_after(time, condition_minutes_to_change(rule->when, minute));
	}
}

void rule_restore(struct rule *rule, struct rule_memory memory)
{
	rule->memory = memory;
	if (memory.digest != rule->when->digest)
		rule->memory.held = 0;
}
