/* SPDX-License-Identifier: MIT */
#include "base/log.h"
#include "base/utf8.h"
#include "sensors/internal.h"
#include "values/quantity.h"

#define LONGEST_WAIT (2 * SEC)

static void on_changed(void *userdata)
{
}

/* The other sensors get their readings from the running daemon. */
static bool is_read(const struct sensor_spec *spec)
{
	return spec->used && (spec->kind->read || spec->kind->events);
}

static bool is_waiting(const struct sensor_list *list, const struct sensors *sensors)
{
	for (size_t i = 0; i < list->count; i++)
		if (is_read(&list->specs[i]) &&
		    sensors_readings(sensors)[i].state == READING_PENDING)
			return true;
	return false;
}

static void describe_variable(const struct sensor_spec *spec, FILE *out)
{
	const struct variable_spec *variable = spec->variable;

	fprintf(out, "variable %s: %s", spec->name, reading_type_name(spec->type));
	for (char **choice = variable->choices; choice && *choice; choice++)
		fprintf(out, "%s%s", choice == variable->choices ? " (" : ", ", *choice);
	if (variable->choices)
		fputc(')', out);
	if (variable->min)
		fprintf(out, " from %s", variable->min);
	if (variable->max)
		fprintf(out, " up to %s", variable->max);
	if (variable->fallback)
		fprintf(out, ", default %s", variable->fallback);
	else
		fputs(", no default", out);
	fprintf(out, "%s%s\n", variable->persist ? "" : ", lost at a reboot",
		spec->used ? "" : "; no scene follows it");
}

static void describe(const struct sensor_list *list, const struct sensors *sensors, size_t index,
		     FILE *out)
{
	const struct sensor_spec *spec = &list->specs[index];
	char path[256];

	fprintf(out, "sensor %s: %s", spec->name, reading_type_name(spec->type));
	if (spec->kind == &file_sensor) {
		utf8_copy_printable(path, sizeof(path), spec->argument);
		fprintf(out, " in %s", path);
	}
	if (spec->kind->pace == PACE_INTERVAL)
		fprintf(out, ", read every %s",
			format_duration(spec->interval > 0 ? spec->interval : list->interval).text);
	if (!spec->used)
		fputs("; no scene follows it", out);
	else if (is_read(spec))
		fprintf(out, "; now %s",
			reading_text(&sensors_readings(sensors)[index], "unknown"));
	fputc('\n', out);
}

static void warn(const struct sensor_spec *spec, const struct sensors *sensors, size_t index)
{
	const char *problem = sensors_status(sensors, index).problem;

	if (!is_read(spec))
		return;
	if (*problem)
		log_warning("warning: sensor %s: %s", spec->name, problem);
	else if (sensors_readings(sensors)[index].state == READING_PENDING)
		log_warning("warning: sensor %s: no answer within %s", spec->name,
			    format_duration(LONGEST_WAIT).text);
}

void sensors_check(const struct sensor_list *list, FILE *out)
{
	CLEANUP(loop_freep) struct loop *loop = NULL;
	usec_t now = usec_now(CLOCK_MONOTONIC), deadline = now + LONGEST_WAIT;
	struct sensor_set all;
	struct sensors *sensors;
	struct error error;

	if (list->count == 0 || loop_new(&loop, &error) < 0)
		return;
	sensors = sensors_new(loop, on_changed, NULL);
	sensors_configure(sensors, list);
	sensors_want(sensors, memset(&all, 0xff, sizeof(all)));
	while (is_waiting(list, sensors) && now < deadline &&
	       loop_turn(loop, (int)((deadline - now) / MSEC) + 1) >= 0)
		now = usec_now(CLOCK_MONOTONIC);

	fputc('\n', out);
	for (size_t i = 0; i < list->count; i++)
		if (list->specs[i].variable)
			describe_variable(&list->specs[i], out);
		else
			describe(list, sensors, i, out);
	fflush(out);
	for (size_t i = 0; i < list->count; i++)
		warn(&list->specs[i], sensors, i);
	sensors_free(sensors);
}
