/* SPDX-License-Identifier: MIT */
/* Owns the sensors and the timer for ranges of the day, and steps the scenes' rules. */
#include "service/automation.h"

#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/wall-time.h"
#include "config/template.h"
#include "rules/local-time.h"
#include "system/wall-clock.h"

/* The first frame waits this long for readings, so that a gauge does not blink at a restart. */
#define FIRST_READ_TIME (50 * MSEC)

struct automation {
	struct loop *loop;
	struct scenes *scenes;
	struct variables *variables;
	void (*changed)(void *userdata);
	void *userdata;

	const struct config *config;
	struct sensors *sensors;
	bool has_conditions; /* or variables, which a scene without a condition can follow */
	bool new_readings;
	struct sensor_set
		quick; /* the sensors that are read only while their scenes could be seen */
	struct sensor_set reported; /* the sensors whose problem is in the log */

	struct wall_clock_watch *wall_clock; /* NULL unless a condition has a range of the day */
	struct loop_timer timer;
	usec_t wall; /* the time of day that the rules have last seen */
};

static struct args *fill(void *userdata, const struct scene_layer *line, bool *gone)
{
	const struct automation *automation = userdata;

	return template_fill(line->effect, line->args, &automation->config->sensors,
			     sensors_readings(automation->sensors), gone);
}

/* Once for each load of the configuration: a file may well come and go all day. */
static void report_problems(struct automation *automation)
{
	const struct sensor_list *list = &automation->config->sensors;

	for (size_t i = 0; i < list->count; i++) {
		const char *problem = sensors_status(automation->sensors, i).problem;

		if (*problem && !sensor_set_has(&automation->reported, i)) {
			log_info("sensor %s: %s", list->specs[i].name, problem);
			sensor_set_add(&automation->reported, i);
		}
	}
}

static void on_readings(void *userdata)
{
	struct automation *automation = userdata;

	automation->new_readings = true;
	automation->changed(automation->userdata);
	report_problems(automation);
}

/* Gives the sensors the time of day, and sets the timer for the next start or end of a range. */
static void follow_time(struct automation *automation, usec_t wall)
{
	unsigned minute = local_minute(wall), soonest = MINUTES_A_DAY;

	for (size_t i = 0; i < automation->config->n_scenes; i++) {
		const struct condition *when = automation->config->scenes[i].when;
		unsigned wait = when ? condition_minutes_to_change(when, minute) : 0;

		if (wait == 0)
			continue;
		soonest = MIN(soonest, wait);
		if (wall > automation->wall)
			rule_skip_time(&automation->scenes->items[i].rule, automation->wall, wall);
	}
	automation->wall = wall;
	sensors_set_time(automation->sensors, minute);
	/* When the wall clock jumps against the loop's clock, on_clock() sets the timer again. */
	loop_timer_set_after(&automation->timer, local_time_after(wall, soonest) - wall);
}

static void on_clock(void *userdata)
{
	struct automation *automation = userdata;

	wall_time_refresh_zone();
	follow_time(automation, usec_now(CLOCK_REALTIME));
	automation->changed(automation->userdata);
}

static void stop_clock(struct automation *automation)
{
	loop_timer_set(&automation->timer, NEVER);
	wall_clock_watch_free(TAKE(automation->wall_clock));
}

static void start_clock(struct automation *automation)
{
	automation->timer = (struct loop_timer){ automation->loop, on_clock, automation };
	automation->wall_clock = wall_clock_watch_new(automation->loop, on_clock, automation);
	automation->wall = usec_now(CLOCK_REALTIME);
	wall_time_refresh_zone();
	follow_time(automation, automation->wall);
}

void automation_reconfigure(struct automation *automation)
{
	const struct config *config = automation->scenes->engine->config;

	automation->config = config;
	automation->has_conditions = config->sensors.n_variables > 0;
	automation->quick = automation->reported = (struct sensor_set){ 0 };
	FOREACH(scene, config->scenes, config->n_scenes)
		automation->has_conditions |= scene->when != NULL;
	for (size_t i = 0; i < config->sensors.count; i++)
		if (sensor_spec_is_quick(&config->sensors.specs[i]))
			sensor_set_add(&automation->quick, i);

	sensors_configure(automation->sensors, &config->sensors);
	variables_configure(automation->variables, &config->sensors, automation->sensors);
	stop_clock(automation);
	if (sensor_list_find(&config->sensors, "time", NULL) >= 0)
		start_clock(automation);
}

struct automation *automation_new(struct loop *loop, struct scenes *scenes,
				  struct variables *variables, void (*changed)(void *userdata),
				  void *userdata)
{
	struct automation *automation = NEW(struct automation, 1);

	*automation = (struct automation){ loop, scenes, variables, changed, userdata };
	automation->sensors = sensors_new(loop, on_readings, automation);
	scenes->fill = fill;
	scenes->fill_userdata = automation;
	automation_reconfigure(automation);
	sensors_wait(automation->sensors, FIRST_READ_TIME);
	report_problems(automation);
	return automation;
}

void automation_free(struct automation *automation)
{
	if (!automation)
		return;
	automation->scenes->fill = NULL;
	stop_clock(automation);
	sensors_free(automation->sensors);
	free(automation);
}

void automation_restore_variables(struct automation *automation, bool restart, bool same_bus)
{
	variables_restore(automation->variables, restart, same_bus);
}

void automation_restored(struct automation *automation, usec_t wall)
{
	automation->wall = wall;
	if (automation->wall_clock)
		follow_time(automation, usec_now(CLOCK_REALTIME));
}

void automation_resume(struct automation *automation)
{
	sensors_read_all(automation->sensors);
	if (automation->wall_clock)
		follow_time(automation, usec_now(CLOCK_REALTIME));
}

/* A hidden scene still matters if it keeps one from playing that could be seen. */
static struct sensor_set find_wanted(const struct automation *automation)
{
	const struct reading *readings = sensors_readings(automation->sensors);
	const struct scenes *scenes = automation->scenes;
	struct sensor_set wanted = { 0 };

	FOREACH(scene, scenes->items, scenes->count) {
		struct sensor_set followed = scene_sensors(scene->config), more = { 0 };
		const struct rule *rule = scene->rule.first;

		sensor_set_merge(&more, &followed, &automation->quick);
		if (sensor_set_is_empty(&more) ||
		    (!scene_is_running(scene) &&
		     condition_is_false_without(scene->rule.when, readings, scene->rule.memory.held,
						&automation->quick)))
			continue;
		while (rule && !scene_could_show(scenes->engine, scene_of_rule(rule)))
			rule = rule->next;
		if (rule)
			sensor_set_merge(&wanted, &more, NULL);
	}
	return wanted;
}

static bool has_new_time(const struct automation *automation, const struct scene_layer *line,
			 const struct sensor_set *varied)
{
	return line && strcmp(line->effect->name, "countdown") == 0 &&
	       template_follows(line->args, "from", &automation->config->sensors, varied);
}

/* A countdown that has reached zero comes back when a client gives its variable another time. */
static void revive_countdowns(const struct automation *automation, struct scene *scene,
			      const struct sensor_set *varied)
{
	FOREACH(part, scene->parts, scene->n_parts) {
		if (part->ended && has_new_time(automation, part->line, varied)) {
			part->ended = false;
			part->end = NEVER;
			args_unref(TAKE(part->filled));
		}
	}
	if (scene->rule.memory.dismissed && scene->rule.memory.finished)
		FOREACH(line, scene->config->layers, scene->config->n_layers)
			scene->rule.resumed |= has_new_time(automation, line, varied);
}

/* The starts come first, so that one scene of an exclusive set can fade into the next. */
static bool act(struct automation *automation, struct instant now)
{
	struct scenes *scenes = automation->scenes;
	struct error error;
	bool acted = false;

	FOREACH(scene, scenes->items, scenes->count) {
		if (scene->rule.action != RULE_START)
			continue;
		if (scene_start(scenes, scene, NULL, &daemon_owner, now, &error) < 0)
			scene_warn(scene, &error);
		else
			acted = true;
	}
	FOREACH(scene, scenes->items, scenes->count) {
		if (scene_is_running(scene) && scene->rule.action == RULE_END) {
			scene_end(scenes, scene, END_STOPPED, now);
			acted = true;
		} else if (automation->new_readings &&
			   !sensor_set_is_empty(&scene->config->shown_sensors)) {
			scene_sync(scenes, scene, SYNC_READINGS, now, NULL);
		}
	}
	automation->new_readings = false;
	return acted;
}

bool automation_step(struct automation *automation, bool asleep, struct instant now)
{
	const struct sensor_set varied = variables_take_changed(automation->variables);
	struct scenes *scenes = automation->scenes;
	bool changed = false;

	if (!automation->has_conditions)
		return false;
	scenes->varied = !sensor_set_is_empty(&varied);
	FOREACH(scene, scenes->items, scenes->count) {
		scene->rule.playing = scene_is_running(scene);
		if (scenes->varied)
			revive_countdowns(automation, scene, &varied);
	}
	FOREACH(scene, scenes->items, scenes->count)
		if (scene->rule.first == &scene->rule)
			changed |= rules_step(&scene->rule, sensors_readings(automation->sensors),
					      now.clock);
	changed |= act(automation, now);
	scenes->varied = false;
	FOREACH(scene, scenes->items, scenes->count) {
		scene->rule.was_playing = scene_is_running(scene);
		scenes->due = MIN(scenes->due, scene->rule.due);
	}
	if (!sensor_set_is_empty(&automation->quick)) {
		const struct sensor_set wanted =
			asleep ? (struct sensor_set){ 0 } : find_wanted(automation);

		sensors_want(automation->sensors, &wanted);
	}
	return changed;
}

void automation_read_keys(struct automation *automation,
			  struct reading (*read)(const void *userdata, const char *name),
			  const void *userdata)
{
	const struct sensor_list *list = &automation->config->sensors;

	for (size_t i = 0; i < list->count; i++) {
		if (sensor_spec_key(&list->specs[i])) {
			const struct reading reading =
				read(userdata, sensor_spec_key(&list->specs[i]));

			sensors_put(automation->sensors, i, &reading, true);
			automation->new_readings = true;
		}
	}
}

int automation_override(struct automation *automation, const char *sensor, const char *value,
			struct error *error)
{
	int index = sensor_list_find(&automation->config->sensors, sensor, error);

	if (index < 0)
		return index;
	automation->new_readings = true;
	return sensors_override(automation->sensors, (size_t)index, value, error);
}

const struct sensors *automation_sensors(struct automation *automation)
{
	if (automation->wall_clock)
		sensors_set_time(automation->sensors, local_minute(usec_now(CLOCK_REALTIME)));
	return automation->sensors;
}

const struct scene_config *automation_cause(const struct automation *automation, const char *name)
{
	const struct scene *scene = scenes_find(automation->scenes, name);

	return scene && scene->rule.memory.started ? scene->config : NULL;
}

const struct scene_config *automation_filter(const struct automation *automation,
					     const struct scene_config *scene)
{
	if (scene && scene->when &&
	    automation->scenes->items[scene - automation->config->scenes].rule.truth != TRUTH_TRUE)
		return NULL;
	return scene;
}
