/* SPDX-License-Identifier: MIT */
#include "sensors/sensors.h"

#include <string.h>

#include "base/memory.h"
#include "sensors/internal.h"

struct sensor {
	struct poller_job *job; /* or NULL */
	void *events;		/* of the first sensor that they serve; else NULL */
	struct reading real;
	struct error problem;
	bool overridden, paused;
};

struct sensors {
	struct loop *loop;
	void (*changed)(void *userdata);
	void *userdata;
	struct poller *poller; /* NULL until a sensor needs it */
	bool silent;	       /* `changed` is not to be called */

	const struct sensor_list *list;
	struct sensor *items;
	struct reading *readings;
};

static const struct sensor_list no_sensors;

static void set_real(struct sensors *sensors, size_t index, const struct reading *reading)
{
	struct sensor *sensor = &sensors->items[index];

	sensor->real = *reading;
	sensor->real.stale = sensor->paused;
	if (!sensor->overridden)
		sensors->readings[index] = sensor->real;
}

void sensors_set(struct sensors *sensors, size_t index, const struct reading *reading,
		 const char *problem)
{
	set_real(sensors, index, reading);
	error_format(&sensors->items[index].problem, NULL, "%s", problem);
	if (!sensors->silent)
		sensors->changed(sensors->userdata);
}

void sensors_put(struct sensors *sensors, size_t index, const struct reading *reading, bool quietly)
{
	set_real(sensors, index, reading);
	if (!quietly)
		sensors->changed(sensors->userdata);
}

static void on_polled(void *userdata)
{
	struct sensors *sensors = userdata;
	bool changed = false;

	for (size_t i = 0; i < sensors->list->count; i++) {
		struct sensor *sensor = &sensors->items[i];
		struct reading reading;

		if (sensor->job &&
		    poller_take(sensors->poller, sensor->job, &reading, &sensor->problem)) {
			set_real(sensors, i, &reading);
			changed = true;
		}
	}
	if (changed && !sensors->silent)
		sensors->changed(sensors->userdata);
}

static void request(struct sensors *sensors, size_t index, usec_t follow)
{
	const struct sensor *sensor = &sensors->items[index];
	usec_t interval = sensors->list->specs[index].interval;

	if (sensor->job && !sensor->paused)
		poller_read(sensors->poller, sensor->job,
			    interval > 0 ? interval : sensors->list->interval, follow);
}

static void commit(const struct sensors *sensors)
{
	if (sensors->poller)
		poller_commit(sensors->poller);
}

const struct sensor_spec *sensors_served(const struct sensors *sensors, size_t index,
					 const struct sensor_events *events)
{
	const struct sensor_spec *spec =
		index < sensors->list->count ? &sensors->list->specs[index] : NULL;

	return spec && spec->used && spec->kind->events == events ? spec : NULL;
}

void sensors_read_one(struct sensors *sensors, size_t index)
{
	request(sensors, index, 0);
	commit(sensors);
}

void sensors_read_served(struct sensors *sensors, const struct sensor_events *events, usec_t follow)
{
	for (size_t i = 0; i < sensors->list->count; i++)
		if (sensors_served(sensors, i, events))
			request(sensors, i, follow);
	commit(sensors);
}

static void close_events(struct sensors *sensors)
{
	for (size_t i = 0; i < sensors->list->count; i++)
		if (sensors->items[i].events)
			sensors->list->specs[i].kind->events->close(TAKE(sensors->items[i].events));
}

static void open_events(struct sensors *sensors)
{
	sensors->silent = true;
	for (size_t i = 0; i < sensors->list->count; i++) {
		const struct sensor_events *events = sensors->list->specs[i].kind->events;
		size_t first = 0;

		while (first <= i && !sensors_served(sensors, first, events))
			first++;
		if (events && first == i)
			sensors->items[i].events = events->open(sensors->loop, sensors);
	}
	sensors->silent = false;
}

/*
 * Listening comes before reading, so that no change falls between the two. A quick sensor is due
 * soon anyway, and a measure of change over a moment would be noise.
 */
void sensors_read_all(struct sensors *sensors)
{
	close_events(sensors);
	open_events(sensors);
	for (size_t i = 0; i < sensors->list->count; i++)
		if (!sensor_spec_is_quick(&sensors->list->specs[i]))
			request(sensors, i, 0);
	commit(sensors);
}

void sensors_wait(struct sensors *sensors, usec_t longest)
{
	usec_t until = usec_now(CLOCK_MONOTONIC) + longest;
	bool in_time = true;

	sensors->silent = true;
	for (size_t i = 0; i < sensors->list->count; i++) {
		const struct sensor *sensor = &sensors->items[i];

		while (in_time && sensor->job && !sensor->paused &&
		       sensor->real.state == READING_PENDING)
			in_time = poller_wait(sensors->poller, until);
	}
	sensors->silent = false;
}

static void start_sensor(struct sensors *sensors, const struct sensor_spec *spec,
			 struct sensor *sensor)
{
	if (!spec->used || !spec->kind->read)
		return;
	if (!sensors->poller &&
	    poller_new(sensors->loop, on_polled, sensors, &sensors->poller, &sensor->problem) < 0) {
		sensor->real.state = READING_UNKNOWN;
		return;
	}
	sensor->job = poller_add(sensors->poller, spec);
	sensor->paused = sensor_spec_is_quick(spec);
}

void sensors_configure(struct sensors *sensors, const struct sensor_list *list)
{
	struct sensor *items = NEW(struct sensor, list->count);
	struct reading *readings = NEW(struct reading, list->count);

	close_events(sensors);
	for (size_t i = 0; i < list->count; i++) {
		const struct sensor_spec *spec = &list->specs[i];
		int old = sensor_list_find(sensors->list, spec->name, NULL);

		if (spec->used && old >= 0 && sensor_spec_equal(spec, &sensors->list->specs[old])) {
			items[i] = sensors->items[old];
			readings[i] = sensors->readings[old];
			sensors->items[old].job = NULL;
		} else {
			start_sensor(sensors, spec, &items[i]);
			readings[i] = items[i].real;
		}
	}
	for (size_t i = 0; i < sensors->list->count; i++)
		if (sensors->items[i].job)
			poller_remove(sensors->poller, sensors->items[i].job);
	free(sensors->items);
	free(sensors->readings);
	sensors->list = list;
	sensors->items = items;
	sensors->readings = readings;

	if (sensors->poller && poller_is_empty(sensors->poller))
		poller_free(TAKE(sensors->poller));
	sensors_read_all(sensors);
}

struct sensors *sensors_new(struct loop *loop, void (*changed)(void *userdata), void *userdata)
{
	struct sensors *sensors = NEW(struct sensors, 1);

	*sensors = (struct sensors){ loop, changed, userdata, .list = &no_sensors };
	return sensors;
}

void sensors_free(struct sensors *sensors)
{
	if (!sensors)
		return;
	close_events(sensors);
	poller_free(sensors->poller);
	free(sensors->items);
	free(sensors->readings);
	free(sensors);
}

void sensors_want(struct sensors *sensors, const struct sensor_set *wanted)
{
	bool changed = false;

	for (size_t i = 0; i < sensors->list->count; i++) {
		struct sensor *sensor = &sensors->items[i];
		bool pause = !sensor_set_has(wanted, i);

		if (!sensor->job || !sensor_spec_is_quick(&sensors->list->specs[i]) ||
		    sensor->paused == pause)
			continue;
		sensor->paused = pause;
		if (pause) {
			poller_pause(sensors->poller, sensor->job);
			set_real(sensors, i, &sensor->real);
		}
		request(sensors, i, 0);
		changed = true;
	}
	if (changed)
		commit(sensors);
}

const struct sensor_kind time_sensor = { "time", .type = READING_TIME };

void sensors_set_time(struct sensors *sensors, unsigned minute)
{
	for (size_t i = 0; i < sensors->list->count; i++) {
		if (sensors->list->specs[i].kind == &time_sensor) {
			const struct reading reading = reading_from_number(READING_TIME, minute);

			set_real(sensors, i, &reading);
		}
	}
}

const struct reading *sensors_readings(const struct sensors *sensors)
{
	return sensors->readings;
}

struct sensor_status sensors_status(const struct sensors *sensors, size_t index)
{
	const struct sensor *sensor = &sensors->items[index];

	return (struct sensor_status){ sensor->overridden, sensor->paused,
				       sensor->problem.message };
}

int sensors_override(struct sensors *sensors, size_t index, const char *text, struct error *error)
{
	const struct sensor_spec *spec = &sensors->list->specs[index];
	struct sensor *sensor = &sensors->items[index];
	struct reading reading = { READING_UNKNOWN };
	bool real = name_equal(text, "auto");
	int r = 0;

	if (spec->variable)
		return error_set(error, -EINVAL,
				 "'%s' is a variable: set it with 'ledc variable %s VALUE'",
				 spec->name, spec->name);
	if (!real && !name_equal(text, "unknown"))
		r = sensor_spec_parse(spec, text, &reading, error);
	if (r < 0)
		return error_wrap(error, r, "%s", spec->name);
	if (spec->has_decimals &&
	    (reading.type == READING_NUMBER || reading.type == READING_FRACTION))
		reading_set_decimals(&reading, spec->decimals);
	sensor->overridden = !real;
	sensors->readings[index] = real ? sensor->real : reading;
	return 0;
}
