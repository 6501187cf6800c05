/* SPDX-License-Identifier: MIT */
/*
 * One list holds all set values and previews, the oldest first. A variable shows its newest
 * preview, or else its set value, or else its default.
 */
#include "base/log.h"
#include "base/memory.h"
#include "variables/internal.h"

/* A meter renews its preview many times a second. After a burst, renewals are saved at this pace.
 */
#define RENEWAL_PACE SEC
#define RENEWAL_BURST 10
/* The least that a disk is given at the exit. */
#define CLOSE_TIME (100 * MSEC)

struct variables {
	const struct sensor_list *list;
	struct sensors *sensors;
	struct assignments all;
	unsigned serial;
	struct sensor_set changed; /* since variables_take_changed() */
	bool restored;		   /* nothing is saved before that */

	struct variables_file *runtime, *lasting; /* either may be NULL */
	struct loop_timer timer;		  /* for saving renewed previews */
	usec_t renewals_until; /* the time that the saved renewals have used up */
};

static void save_runtime(void *userdata)
{
	struct variables *variables = userdata;

	loop_timer_set(&variables->timer, NEVER);
	if (variables->runtime)
		variables_file_save(variables->runtime, &variables->all);
}

static void save(struct variables *variables)
{
	save_runtime(variables);
	if (variables->lasting)
		variables_file_save(variables->lasting, &variables->all);
}

static void save_renewal(struct variables *variables)
{
	usec_t now, credit = RENEWAL_BURST * RENEWAL_PACE;

	if (variables->timer.pending || !variables->runtime)
		return;
	now = usec_now(CLOCK_BOOTTIME);
	variables->renewals_until = MAX(variables->renewals_until, now) + RENEWAL_PACE;
	loop_timer_set(&variables->timer, MAX(variables->renewals_until, credit) - credit);
}

/* The preview of a holder, or with NULL the set value. */
static struct assignment *find(const struct variables *variables, int index, const char *holder)
{
	FOREACH(item, variables->all.items, variables->all.count)
		if (item->index == index && !item->holder == !holder &&
		    (!holder || strcmp(item->holder, holder) == 0))
			return item;
	return NULL;
}

static const struct assignment *newest_hold(const struct variables *variables, int index)
{
	for (size_t i = variables->all.count; i-- > 0;)
		if (variables->all.items[i].index == index && variables->all.items[i].holder)
			return &variables->all.items[i];
	return NULL;
}

static void drop(struct variables *variables, struct assignment *item)
{
	size_t after = --variables->all.count - (size_t)(item - variables->all.items);

	free(item->value);
	free(item->holder);
	memmove(item, item + 1, after * sizeof(*item));
}

/* NULL if the variable is unknown. */
static const char *set_value(const struct variables *variables, int index)
{
	const struct assignment *set = find(variables, index, NULL);

	return set ? set->value : variables->list->specs[index].variable->fallback;
}

static struct reading shown_value(const struct variables *variables, int index)
{
	const struct assignment *hold = newest_hold(variables, index);
	const char *text = hold ? hold->value : set_value(variables, index);
	struct reading reading = { READING_UNKNOWN };
	struct error unused;

	if (text)
		variable_parse(&variables->list->specs[index], text, &reading, &unused);
	return reading;
}

/* Passes the value on to the scenes and the bus, if it or its being a preview has changed. */
static void show(struct variables *variables, int index, const struct reading *reading,
		 bool was_held)
{
	if (!reading_equal(reading, &sensors_readings(variables->sensors)[index]))
		sensor_set_add(&variables->changed, (size_t)index);
	else if (was_held == variables_is_held(variables, (size_t)index))
		return;
	variables->serial++;
	sensors_put(variables->sensors, (size_t)index, reading, false);
}

static size_t count_holds(const struct variables *variables)
{
	size_t count = 0;

	FOREACH(item, variables->all.items, variables->all.count)
		count += item->holder != NULL;
	return count;
}

/* Replaces the set value or a holder's preview. A NULL value only removes it. */
static int assign(struct variables *variables, int index, const char *value, const char *holder,
		  struct error *error)
{
	const struct sensor_spec *spec = &variables->list->specs[index];
	struct assignment *old = find(variables, index, holder), *item;
	bool was_held = variables_is_held(variables, (size_t)index);
	struct reading reading;
	int r = value ? variable_parse(spec, value, &reading, error) : 0;

	if (r < 0)
		return error_wrap(error, r, "%s", spec->name);
	if (value && holder && !old && count_holds(variables) >= LIMIT_HOLDS)
		return error_set(error, -E2BIG, "the limit of %d previews is reached", LIMIT_HOLDS);

	/* A set value keeps its place, so that setting it again leaves the file as it is. */
	if (old && (holder || !value))
		drop(variables, old);
	if (value && old && !holder) {
		free(old->value);
		old->value = xstrdup(reading.text);
	} else if (value) {
		item = APPEND(variables->all.items, variables->all.count);
		*item = (struct assignment){ "", xstrdup(reading.text),
					     holder ? xstrdup(holder) : NULL,
					     !holder && spec->variable->persist, index };
		name_copy(item->name, spec->name);
	}
	if (!value || !holder)
		reading = shown_value(variables, index);
	show(variables, index, &reading, was_held);

	if (!holder)
		save(variables);
	else if (old && value)
		save_renewal(variables);
	else
		save_runtime(variables);
	return 0;
}

int variables_hold(struct variables *variables, const char *name, const char *value,
		   const char *sender, struct error *error)
{
	int index = sensor_list_find_variable(variables->list, name, error);

	return index < 0 ? index : assign(variables, index, value, sender, error);
}

int variables_set(struct variables *variables, const char *name, const char *value,
		  struct error *error)
{
	return variables_hold(variables, name, value, NULL, error);
}

int variables_step(struct variables *variables, const char *name, const char **ret,
		   struct error *error)
{
	static const char *const states[] = { "yes", "no", NULL };
	int index = sensor_list_find_variable(variables->list, name, error);
	const struct sensor_spec *spec;
	const char *const *choices, *now;

	if (index < 0)
		return index;
	spec = &variables->list->specs[index];
	choices = spec->type == READING_SWITCH ? states
					       : (const char *const *)spec->variable->choices;
	if (!choices)
		return error_set(
			error, -EINVAL,
			"%s: a %s has no next value; only a switch or a variable with choices has",
			spec->name, reading_type_name(spec->type));
	now = set_value(variables, index);
	*ret = choices[0];
	for (size_t i = 1; now && choices[i]; i++)
		if (strcmp(choices[i - 1], now) == 0)
			*ret = choices[i];
	return assign(variables, index, *ret, NULL, error);
}

void variables_disconnect(struct variables *variables, const char *sender)
{
	struct error unused;

	for (size_t i = variables->all.count; i-- > 0;) {
		const struct assignment *item = &variables->all.items[i];
		CLEANUP(freep) char *holder = NULL;

		if (!item->holder || strcmp(item->holder, sender) != 0)
			continue;
		holder = xstrdup(item->holder);
		assign(variables, item->index, NULL, holder, &unused);
	}
}

const char *variables_holder(const struct variables *variables, size_t n)
{
	FOREACH(item, variables->all.items, variables->all.count)
		if (item->holder && n-- == 0)
			return item->holder;
	return NULL;
}

bool variables_is_held(const struct variables *variables, size_t index)
{
	return newest_hold(variables, (int)index);
}

unsigned variables_serial(const struct variables *variables)
{
	return variables->serial;
}

struct sensor_set variables_take_changed(struct variables *variables)
{
	const struct sensor_set changed = variables->changed;

	variables->changed = (struct sensor_set){ 0 };
	return changed;
}

/* Returns false if the assignment is to be dropped. */
static bool fit(const struct variables *variables, struct assignment *item, size_t *n_absent)
{
	int index = sensor_list_find_variable(variables->list, item->name, NULL);
	const struct sensor_spec *spec;
	struct reading reading;
	struct error error;

	/* The value waits for the variable to come back, as it does after a rollback. */
	if (index < 0)
		return item->persist && ++*n_absent <= LIMIT_VARIABLES;
	spec = &variables->list->specs[index];
	if (find(variables, index, item->holder))
		return false;
	if (variable_parse(spec, item->value, &reading, &error) < 0) {
		log_warning("variable %s: %s: %s", spec->name,
			    item->holder ? "a preview ends" : "back to its default", error.message);
		return false;
	}
	free(item->value);
	item->value = xstrdup(reading.text);
	item->persist = !item->holder && spec->variable->persist;
	item->index = index;
	return true;
}

void variables_configure(struct variables *variables, const struct sensor_list *list,
			 struct sensors *sensors)
{
	size_t n_absent = 0;

	variables->list = list;
	variables->sensors = sensors;
	FOREACH(item, variables->all.items, variables->all.count)
		item->index = -1;
	for (size_t i = variables->all.count; i-- > 0;)
		if (!fit(variables, &variables->all.items[i], &n_absent))
			drop(variables, &variables->all.items[i]);
	for (size_t i = 0; i < list->count; i++) {
		if (list->specs[i].variable) {
			const struct reading reading = shown_value(variables, (int)i);

			sensors_put(sensors, i, &reading, true);
		}
	}
	if (variables->restored)
		save(variables);
}

void variables_restore(struct variables *variables, bool restart, bool same_bus)
{
	CLEANUP(assignments_finish) struct assignments runtime = { 0 };
	CLEANUP(assignments_finish) struct assignments lasting = { 0 };
	bool has_runtime = variables->runtime && variables_file_load(variables->runtime, &runtime);
	struct assignments *chosen = restart && has_runtime ? &runtime : &lasting;

	if (variables->lasting)
		variables_file_load(variables->lasting, &lasting);
	variables->all = *chosen;
	*chosen = (struct assignments){ 0 };
	for (size_t i = variables->all.count; !same_bus && i-- > 0;)
		if (variables->all.items[i].holder)
			drop(variables, &variables->all.items[i]);
	variables->restored = true;
	variables_configure(variables, variables->list, variables->sensors);
}

struct variables *variables_new(struct loop *loop, const char *runtime_directory,
				const char *state_directory)
{
	struct variables *variables = NEW(struct variables, 1);

	if (runtime_directory)
		variables->runtime = variables_file_new(runtime_directory, false);
	if (state_directory)
		variables->lasting = variables_file_new(state_directory, true);
	variables->timer = (struct loop_timer){ loop, save_runtime, variables, .quiet = true };
	return variables;
}

bool variables_close(struct variables *variables, usec_t deadline)
{
	bool finished = true;

	if (!variables)
		return true;
	/* Even with nothing pending: a disk that was full may have room again. */
	if (variables->restored)
		save(variables);
	deadline = MAX(deadline, usec_now(CLOCK_MONOTONIC) + CLOSE_TIME);
	if (variables->runtime)
		finished &= variables_file_close(variables->runtime, deadline);
	if (variables->lasting)
		finished &= variables_file_close(variables->lasting, deadline);
	assignments_finish(&variables->all);
	free(variables);
	return finished;
}
