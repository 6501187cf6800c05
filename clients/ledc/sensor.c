/* SPDX-License-Identifier: MIT */
/* The verb `sensor`. */
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "base/name.h"
#include "ledc/json.h"
#include "ledc/status.h"
#include "ledc/verbs.h"

struct sensor_table {
	const struct ledd_sensor **rows;
	size_t count;
	const struct ledd_list *stopped; /* the names of scenes */
};

static void json_sensor(const struct ledd_sensor *sensor)
{
	enum ledd_type type = ledd_sensor_get_type(sensor);

	json_begin_object(NULL);
	json_string("name", ledd_sensor_get_name(sensor));
	json_string("reading", ledd_sensor_get_reading(sensor));
	if (type == LEDD_TYPE_DOUBLE)
		json_double("value", ledd_sensor_get_double(sensor));
	else if (type == LEDD_TYPE_BOOL)
		json_bool("value", ledd_sensor_get_bool(sensor));
	else
		json_string("value",
			    type == LEDD_TYPE_NONE ? NULL : ledd_sensor_get_reading(sensor));
	json_bool("overridden", ledd_sensor_get_overridden(sensor));
	json_bool("paused", ledd_sensor_get_paused(sensor));
	json_string("problem", ledd_sensor_get_problem(sensor));
	json_strings("scenes", ledd_sensor_get_scenes(sensor));
	json_end_object();
}

static void json_table(const struct sensor_table *table)
{
	json_begin_object(NULL);
	json_begin_array("sensors");
	for (size_t i = 0; i < table->count; i++)
		json_sensor(table->rows[i]);
	json_end_array();
	json_strings("stopped_scenes", table->stopped);
	json_end_object();
}

static const char *mark_of(const struct ledd_sensor *sensor)
{
	if (ledd_sensor_get_overridden(sensor))
		return " (overridden)";
	return ledd_sensor_get_paused(sensor) ? " (paused)" : "";
}

static void print_scenes(const struct ledd_list *scenes, const struct ledd_list *stopped)
{
	for (size_t i = 0; i < ledd_list_size(scenes); i++) {
		const char *scene = ledd_list_get_string(scenes, i);

		print_safe("%s%s%s", i > 0 ? ", " : "", scene,
			   names_contain(stopped, scene) ? " (stopped)" : "");
	}
	putchar('\n');
}

static void print_table(const struct sensor_table *table)
{
	size_t names = strlen("SENSOR"), readings = strlen("READING");

	for (size_t i = 0; i < table->count; i++) {
		const struct ledd_sensor *sensor = table->rows[i];

		names = MAX(names, strlen(ledd_sensor_get_name(sensor)));
		readings = MAX(readings,
			       strlen(ledd_sensor_get_reading(sensor)) + strlen(mark_of(sensor)));
	}
	printf("%-*s  %-*s  %s\n", (int)names, "SENSOR", (int)readings, "READING", "SCENES");
	for (size_t i = 0; i < table->count; i++) {
		const struct ledd_sensor *sensor = table->rows[i];
		const char *reading = ledd_sensor_get_reading(sensor);

		print_safe("%-*s  %s%-*s  ", (int)names, ledd_sensor_get_name(sensor), reading,
			   (int)(readings - strlen(reading)), mark_of(sensor));
		print_scenes(ledd_sensor_get_scenes(sensor), table->stopped);
		if (ledd_sensor_get_problem(sensor)) {
			print_safe("%*s  %s", (int)names, "", ledd_sensor_get_problem(sensor));
			putchar('\n');
		}
	}
}

/* With NULL, all are wanted. */
static int choose(const struct ledd_list *sensors, const char *wanted, struct sensor_table *table)
{
	struct spelling spelling = { .word = wanted };
	struct error advice = { 0 };

	for (size_t i = 0; i < ledd_list_size(sensors); i++) {
		const struct ledd_sensor *sensor = ledd_list_get_sensor(sensors, i);

		if (!wanted || name_equal(wanted, ledd_sensor_get_name(sensor)))
			*APPEND(table->rows, table->count) = sensor;
		else
			spelling_offer(&spelling, ledd_sensor_get_name(sensor));
	}
	if (!wanted || table->count > 0)
		return 0;
	if (spelling.count == 0)
		return ledc_error("no scene follows '%s', or any other sensor", wanted);
	/* The name may be right, and just not in use, so it is not called unknown. */
	spelling_advise(&spelling, &advice);
	return ledc_error("no scene follows the sensor '%s'%s", wanted, advice.message);
}

static int show(struct ledc *ledc, const char *wanted)
{
	CLEANUP(ledd_list_freep) struct ledd_list *sensors = NULL;
	CLEANUP(ledd_state_freep) struct ledd_state *state = NULL;
	struct sensor_table table = { 0 };
	int r = ledd_get_sensors(ledc->ledd, &sensors), status;

	if (r >= 0)
		r = ledd_get_state(ledc->ledd, &state);
	status = r < 0 ? ledc_fail(ledc, r) : choose(sensors, wanted, &table);
	table.stopped = ledd_state_get_stopped_scenes(state);
	if (status == 0 && ledc->json)
		json_table(&table);
	else if (table.count > 0)
		print_table(&table);
	else if (status == 0)
		puts("No sensor is in use. A scene follows one with a line such as\n"
		     "'when = battery < 15%'; see ledd.conf(5).");
	if (status == 0 && !ledc->json && !wanted)
		status_print_stopped(state);
	free(table.rows);
	return status;
}

static int run_sensor(struct ledc *ledc)
{
	int r;

	if (ledc->n_words < 2)
		return show(ledc, ledc->words[0]);
	r = ledd_override_sensor(ledc->ledd, ledc->words[0], ledc->words[1]);
	return r < 0 ? ledc_fail(ledc, r) : 0;
}

const struct verb sensor_verb = {
	.name = "sensor",
	.arguments = "[SENSOR [READING | auto]]",
	.summary = "show the readings that scenes follow, or override one",
	.details = "An override is for trying a scene out. It lasts until 'auto' or a restart of "
		   "ledd.\n",
	.examples = "ledc sensor\n"
		    "ledc sensor battery 10%\n"
		    "ledc sensor charging yes\n"
		    "ledc sensor battery auto\n",
	.max_words = 2,
	.run = run_sensor,
};
