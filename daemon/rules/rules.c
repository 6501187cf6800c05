/* SPDX-License-Identifier: MIT */
/* Of the scenes in one exclusive set, the first whose condition is true plays. */
#include "rules/rules.h"

#include "rules/local-time.h"

/* Every range ends within this, also where summer time leaves one out. */
#define TWO_DAYS (SEC * 60 * 2 * MINUTES_A_DAY)

/* Takes note of what was done to the scene by hand, or by its own timeout. */
static void notice_changes(struct rule *rule, bool displaced)
{
	struct rule_memory *memory = &rule->memory;

	if (rule->resumed)
		memory->started = rule->playing;
	if (rule->playing || rule->resumed) {
		memory->dismissed = memory->finished = false;
		return;
	}
	if (rule->was_playing && memory->was_true && !displaced)
		memory->dismissed = true;
	memory->started = false;
}

/* Turns a true condition into an unknown one until it has been true for the whole delay. */
static void apply_delay(struct rule *rule, usec_t now)
{
	struct rule_memory *memory = &rule->memory;

	if (rule->truth != TRUTH_TRUE) {
		/* The wait runs on while the first readings after a restart are on their way. */
		if (rule->truth != TRUTH_PENDING || (rule->tested && !memory->was_true))
			memory->true_since = NEVER;
		return;
	}
	/* A condition that was true before it got a delay has served that delay. */
	if (rule->delay == 0)
		memory->true_since = 0;
	else if (memory->true_since == NEVER || (memory->true_since == 0 && !memory->was_true))
		memory->true_since = now;
	if (memory->true_since > 0 && !(memory->started && memory->was_true) &&
	    now < memory->true_since + rule->delay) {
		rule->truth = TRUTH_UNKNOWN;
		rule->due = memory->true_since + rule->delay;
	}
}

/* A failed read ends the scene, but is no proof of a change: it brings no dismissed scene back. */
static void test(struct rule *rule, const struct reading *readings, usec_t now)
{
	struct rule_memory *memory = &rule->memory;
	uint32_t digest = condition_digest(rule->when, readings);

	if (digest != memory->digest)
		memory->held = 0;
	if (digest != memory->digest && !memory->was_true)
		memory->true_since = NEVER;
	memory->digest = digest;
	rule->truth = condition_test(rule->when, readings, &memory->held);
	apply_delay(rule, now);
	rule->tested |= rule->truth != TRUTH_PENDING;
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

static bool memory_equal(const struct rule_memory *a, const struct rule_memory *b)
{
	return a->digest == b->digest && a->held == b->held && a->was_true == b->was_true &&
	       a->started == b->started && a->dismissed == b->dismissed;
}

bool rules_step(struct rule *first, const struct reading *readings, usec_t now)
{
	const struct rule *by_hand = NULL;
	bool changed = false, taken = false;

	for (const struct rule *rule = first; rule; rule = rule->next)
		if (rule->playing && !rule->memory.started && !rule->resumed)
			by_hand = rule;
	for (struct rule *rule = first; rule; rule = rule->next) {
		const struct rule_memory before = rule->memory;
		bool displaced = by_hand && by_hand != rule, wins;

		rule->action = RULE_LEAVE;
		rule->due = NEVER;
		notice_changes(rule, displaced);
		if (rule->when)
			test(rule, readings, now);
		wins = !taken && wants_to_play(rule);
		taken |= wins;

		/* A scene that plays by hand is started too, or it would end with that start. */
		if (!wins && rule->memory.started)
			rule->action = RULE_END;
		else if (wins && ((rule->memory.was_true && !before.was_true) ||
				  ((!rule->playing || rule->resumed) && !displaced)))
			rule->action = RULE_START;
		rule->memory.started = wins && (rule->playing || rule->action == RULE_START);
		rule->resumed = false;
		changed |= !memory_equal(&rule->memory, &before) ||
			   (rule->delay > 0 && rule->memory.true_since != before.true_since);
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

		if (condition_is_false_at(rule->when, minute)) {
			rule->memory.was_true = rule->memory.dismissed = false;
			rule->memory.true_since = NEVER;
		}
		time = local_time_after(time, condition_minutes_to_change(rule->when, minute));
	}
}
