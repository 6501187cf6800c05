/* SPDX-License-Identifier: MIT */
#include "service/automation.h"

#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "config/template.h"
#include "rules/local-time.h"
#include "system/wall-clock.h"

/* The first frame waits this long for readings, so that a gauge does not blink at a restart. */
#define FIRST_READ_TIME (50 * MSEC)

struct automation {
	struct loop *loop;
	struct scenes *scenes;
	void (*changed)(void *userdata);
	void *userdata;
	struct line_filler filler;

	const struct config *config;
	struct sensors *sensors;
	struct rule *rules;
	bool has_conditions;
	bool new_readings;
	uint64_t quick;	   /* the sensors that are read only while their scenes could be seen */
	uint64_t reported; /* those whose problem is in the log */
	bool *warned;	   /* for each scene, whether the log has a failure of it */

	struct wall_clock_watch *wall_clock; /* NULL unless a condition has a range of the day */
	struct loop_timer timer;
	usec_t wall; /* up to when the rules have followed it */
};

/* Once for each load of the configuration, since it may come again with every reading. */
static void warn(struct automation *automation, const struct scene_config *scene,
		 const struct error *error)
{
	bool *warned = &automation->warned[scene - automation->config->scenes];

	if (!*warned)
		log_warning("scene %s: %s", scene->name, error->message);
	*warned = true;
}

/* A reading that does not fit its option is as good as none, so the other lines still play. */
static struct args *fill(void *userdata, const struct scene_config *scene,
			 const struct scene_layer *layer)
{
	struct automation *automation = userdata;
	const struct light_config *light = &automation->config->lights[layer->light];
	CLEANUP(animation_freep) struct animation *animation = NULL;
	CLEANUP(args_unrefp)
	struct args *args = template_fill(layer->effect, layer->args, &automation->config->sensors,
					  sensors_readings(automation->sensors));
	struct error error;

	if (!args || args == layer->args ||
	    animation_new(layer->effect, args, &light->canvas, &animation, &error) == 0)
		return TAKE(args);
	error_prepend(&error, "%s", light->name);
	warn(automation, scene, &error);
	return NULL;
}

/* Once for each load of the configuration: a file may well come and go all day. */
static void report_problems(struct automation *automation)
{
	const struct sensor_list *list = &automation->config->sensors;

	for (size_t i = 0; i < list->count; i++) {
		const char *problem = sensors_status(automation->sensors, i).problem;

		if (*problem && !(automation->reported >> i & 1)) {
			log_info("sensor %s: %s", list->specs[i].name, problem);
			automation->reported |= (uint64_t)1 << i;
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
		const struct condition *when = automation->rules[i].when;
		unsigned wait = when ? condition_minutes_to_change(when, minute) : 0;

		if (wait == 0)
			continue;
		soonest = MIN(soonest, wait);
		rule_skip_time(&automation->rules[i], automation->wall, wall);
	}
	automation->wall = wall;
	sensors_set_time(automation->sensors, minute);
	/* When the wall clock jumps against the loop's clock, on_clock() sets the timer again. */
	loop_timer_set_after(&automation->timer, local_time_after(wall, soonest) - wall);
}

static void on_clock(void *userdata)
{
	struct automation *automation = userdata;

	tzset();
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
	tzset();
	follow_time(automation, automation->wall);
}

void automation_reconfigure(struct automation *automation)
{
	const struct config *config = automation->scenes->engine->config;

	free(automation->rules);
	free(automation->warned);
	automation->config = config;
	automation->rules = NEW(struct rule, config->n_scenes);
	automation->warned = NEW(bool, config->n_scenes);
	automation->has_conditions = false;
	automation->quick = automation->reported = 0;
	for (size_t i = 0; i < config->n_scenes; i++) {
		const struct scene_config *scene = &config->scenes[i];

		automation->rules[i] =
			(struct rule){ scene->when, *scene->exclusive ? scene->exclusive : NULL };
		automation->has_conditions |= scene->when != NULL;
	}
	for (size_t i = 0; i < config->sensors.count; i++)
		automation->quick |= (uint64_t)sensor_spec_is_quick(&config->sensors.specs[i]) << i;

	sensors_configure(automation->sensors, &config->sensors);
	stop_clock(automation);
	if (sensor_list_find(&config->sensors, "time", NULL) >= 0)
		start_clock(automation);
}

struct automation *automation_new(struct loop *loop, struct scenes *scenes,
				  void (*changed)(void *userdata), void *userdata)
{
	struct automation *automation = NEW(struct automation, 1);

	*automation = (struct automation){ loop, scenes, changed, userdata, { fill, automation } };
	automation->sensors = sensors_new(loop, on_readings, automation);
	scenes->engine->filler = &automation->filler;
	automation_reconfigure(automation);
	sensors_wait(automation->sensors, FIRST_READ_TIME);
	report_problems(automation);
	return automation;
}

void automation_free(struct automation *automation)
{
	if (!automation)
		return;
	automation->scenes->engine->filler = NULL;
	stop_clock(automation);
	sensors_free(automation->sensors);
	free(automation->rules);
	free(automation->warned);
	free(automation);
}

void automation_save(const struct automation *automation, struct snapshot *snapshot)
{
	for (size_t i = 0; i < automation->config->n_scenes; i++) {
		struct rule_record *record;

		if (!automation->rules[i].when)
			continue;
		record = APPEND(snapshot->rules, snapshot->n_rules);
		name_copy(record->scene, automation->config->scenes[i].name);
		record->memory = automation->rules[i].memory;
	}
}

void automation_restore(struct automation *automation, const struct snapshot *snapshot,
			struct instant now)
{
	for (size_t i = 0; i < snapshot->n_rules; i++) {
		const struct rule_record *record = &snapshot->rules[i];
		int index = config_find_scene(automation->config, record->scene, NULL);

		if (index >= 0 && automation->rules[index].when)
			rule_restore(&automation->rules[index], record->memory);
		else if (index >= 0 && record->memory.started)
			scenes_stop(automation->scenes, (size_t)index, NULL, now);
	}
	automation->wall = snapshot->taken.wall;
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
static uint64_t find_wanted(const struct automation *automation)
{
	const struct reading *readings = sensors_readings(automation->sensors);
	const struct config *config = automation->config;
	uint64_t wanted = 0;

	for (size_t i = 0; i < config->n_scenes; i++) {
		const struct rule *rule = &automation->rules[i];
		uint64_t more = scene_sensors(&config->scenes[i]) & automation->quick & ~wanted;

		if (!more || (!rule->was_playing &&
			      condition_is_false_without(rule->when, readings, rule->memory.held,
							 automation->quick)))
			continue;
		for (size_t j = 0; j < config->n_scenes && (more & ~wanted); j++)
			if (rules_compete(rule, &automation->rules[j]) &&
			    engine_could_show(automation->scenes->engine, &config->scenes[j]))
				wanted |= more;
	}
	return wanted;
}

static bool start(struct automation *automation, size_t index, struct instant now)
{
	struct error error;
	int r = scenes_start(automation->scenes, index, NULL, &daemon_owner, now, &error);

	if (r < 0)
		warn(automation, &automation->config->scenes[index], &error);
	return r == 0;
}

/* The starts come first, so that one scene of an exclusive set can fade into the next. */
static bool act(struct automation *automation, struct instant now)
{
	const struct config *config = automation->config;
	bool acted = false;

	for (size_t i = 0; i < config->n_scenes; i++)
		if (automation->rules[i].action == RULE_START)
			acted |= start(automation, i, now);
	for (size_t i = 0; i < config->n_scenes; i++) {
		if (!scenes_is_running(automation->scenes, i))
			continue;
		if (automation->rules[i].action == RULE_END) {
			scenes_stop(automation->scenes, i, NULL, now);
			acted = true;
		} else if (automation->new_readings && config->scenes[i].shown_sensors) {
			scenes_update(automation->scenes, i, now);
		}
	}
	automation->new_readings = false;
	return acted;
}

bool automation_step(struct automation *automation, bool asleep, struct instant now)
{
	size_t count = automation->config->n_scenes;
	struct rule *rules = automation->rules;
	bool changed;

	if (!automation->has_conditions)
		return false;
	for (size_t i = 0; i < count; i++)
		rules[i].playing = scenes_is_running(automation->scenes, i);
	changed = rules_step(rules, count, sensors_readings(automation->sensors));
	changed |= act(automation, now);
	for (size_t i = 0; i < count; i++)
		rules[i].was_playing = scenes_is_running(automation->scenes, i);
	if (automation->quick)
		sensors_want(automation->sensors, asleep ? 0 : find_wanted(automation));
	return changed;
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

const struct scene_config *automation_cause(const struct automation *automation, const char *scene)
{
	int index = automation->has_conditions && *scene
			    ? config_find_scene(automation->config, scene, NULL)
			    : -1;

	return index >= 0 && automation->rules[index].memory.started
		       ? &automation->config->scenes[index]
		       : NULL;
}

const struct scene_config *automation_filter(const struct automation *automation,
					     const struct scene_config *scene)
{
	if (scene && scene->when &&
	    automation->rules[scene - automation->config->scenes].truth != TRUTH_TRUE)
		return NULL;
	return scene;
}
