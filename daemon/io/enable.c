/* SPDX-License-Identifier: MIT */
/*
 * A rising edge resets the I2C logic of every chip on the line, so it waits for their transfers to
 * end, and holds new ones back meanwhile. It does not wait for a bus that is stuck: the line then
 * rises regardless, and that transfer is reported as spoiled.
 *
 * A line neither falls nor is released while a new device has reserved it, since that device's chip
 * may be lit already.
 */
#include "io/enable.h"

#include <stdatomic.h>

#include "base/memory.h"
#include "base/thread.h"

/* No datasheet gives one; this is what the chips' public drivers allow. */
#define WAKE_TIME (10 * MSEC)
/* More than the longest frame takes on a bus as slow as 10 kHz. */
#define STUCK_TIME (150 * MSEC)

struct enable_line {
	struct enable_line *next;
	const struct io_backend *backend;
	struct hardware_location location;
	unsigned members;

	pthread_mutex_t lock; /* for the rest */
	pthread_cond_t changed;
	void *handle; /* NULL until the first device joins */
	unsigned reservations, needs;
	unsigned orphans; /* those needs whose device has left */
	unsigned transfers;
	unsigned rises;
	bool high, rising;
	usec_t awake_at;
};

static pthread_mutex_t lines_lock = PTHREAD_MUTEX_INITIALIZER;
static struct enable_line *lines;

static void note_rise(struct enable_line *line)
{
	line->high = true;
	line->rises++;
	line->awake_at = usec_now(CLOCK_MONOTONIC) + WAKE_TIME;
}

/* Becomes a member of the line. */
static int get_line(const struct io_backend *backend, const char *text, struct enable_line **ret,
		    struct error *error)
{
	struct hardware_location location;
	struct enable_line *line;
	int r = backend->find_line(text, &location, error);

	if (r < 0)
		return r;
	pthread_mutex_lock(&lines_lock);
	line = lines;
	while (line && !(line->backend == backend && location_equal(&line->location, &location)))
		line = line->next;
	if (!line) {
		line = NEW(struct enable_line, 1);
		*line = (struct enable_line){ lines, backend, location };
		thread_init_lock(&line->lock, &line->changed);
		lines = line;
	}
	line->members++;
	pthread_mutex_unlock(&lines_lock);
	*ret = line;
	return 0;
}

static void put_line(struct enable_line *line)
{
	struct enable_line **link = &lines;

	pthread_mutex_lock(&lines_lock);
	if (--line->members == 0) {
		while (*link != line)
			link = &(*link)->next;
		*link = line->next;
		if (line->handle)
			line->backend->release_enable(line->handle);
		pthread_cond_destroy(&line->changed);
		pthread_mutex_destroy(&line->lock);
		free(line);
	}
	pthread_mutex_unlock(&lines_lock);
}

int enable_join(struct enable *enable, const struct io_backend *backend, const char *text,
		struct error *error)
{
	struct enable_line *line = NULL;
	int r = get_line(backend, text, &line, error);

	if (r != 0)
		return r;
	enable->line = line;
	pthread_mutex_lock(&line->lock);
	if (!line->handle &&
	    (r = backend->claim_enable(&line->location, &line->handle, error)) == 0)
		note_rise(line);
	enable->needed = line->high;
	if (enable->needed && line->orphans > 0)
		line->orphans--;
	else if (enable->needed)
		line->needs++;
	pthread_mutex_unlock(&line->lock);
	return r;
}

void enable_leave(struct enable *enable, bool keep)
{
	struct enable_line *line = enable->line;
	struct error ignored;

	if (!line)
		return;
	if (keep) {
		pthread_mutex_lock(&line->lock);
		line->orphans += enable->needed;
		pthread_mutex_unlock(&line->lock);
	} else {
		enable_set(enable, false, &ignored);
	}
	put_line(TAKE(enable->line));
}

static int raise_line(struct enable_line *line, struct error *error)
{
	usec_t deadline = usec_now(CLOCK_MONOTONIC) + STUCK_TIME;
	int r;

	line->rising = true;
	while (line->transfers > 0 && usec_now(CLOCK_MONOTONIC) < deadline)
		thread_wait(&line->changed, &line->lock, deadline);
	r = line->backend->set_enable(line->handle, true, error);
	if (r == 0)
		note_rise(line);
	line->rising = false;
	pthread_cond_broadcast(&line->changed);
	return r;
}

static void lock_when_steady(struct enable_line *line)
{
	pthread_mutex_lock(&line->lock);
	while (line->rising)
		pthread_cond_wait(&line->changed, &line->lock);
}

static int lower_if_unneeded(struct enable_line *line, struct error *error)
{
	if (line->needs > 0 || !line->high || line->reservations > 0)
		return 0;
	/* Also after a failure, so that the next need drives the line again. */
	line->high = false;
	return line->backend->set_enable(line->handle, false, error);
}

void enable_reserve(struct enable *enable, const struct io_backend *backend, const char *text)
{
	struct error ignored;

	if (get_line(backend, text, &enable->reserved, &ignored) != 0)
		return;
	pthread_mutex_lock(&enable->reserved->lock);
	enable->reserved->reservations++;
	pthread_mutex_unlock(&enable->reserved->lock);
}

void enable_arrive(struct enable *enable)
{
	struct enable_line *line = TAKE(enable->reserved);
	struct error ignored;

	if (!line)
		return;
	lock_when_steady(line);
	line->reservations--;
	lower_if_unneeded(line, &ignored);
	pthread_mutex_unlock(&line->lock);
	put_line(line);
}

int enable_set(struct enable *enable, bool needed, struct error *error)
{
	struct enable_line *line = enable->line;
	int r;

	if (!line)
		return 0;
	lock_when_steady(line);
	line->needs = line->needs - enable->needed + needed;
	enable->needed = needed;
	r = needed && !line->high ? raise_line(line, error) : lower_if_unneeded(line, error);
	pthread_mutex_unlock(&line->lock);
	return r;
}

usec_t enable_wake_time(const struct enable *enable)
{
	struct enable_line *line = enable->line;
	usec_t now, awake_at;

	if (!line)
		return 0;
	pthread_mutex_lock(&line->lock);
	awake_at = line->awake_at;
	pthread_mutex_unlock(&line->lock);
	now = usec_now(CLOCK_MONOTONIC);
	return awake_at > now ? awake_at - now : 0;
}

void enable_begin_transfer(struct enable *enable)
{
	struct enable_line *line = enable->line;

	if (!line)
		return;
	lock_when_steady(line);
	line->transfers++;
	enable->rises = line->rises;
	pthread_mutex_unlock(&line->lock);
}

bool enable_end_transfer(struct enable *enable)
{
	struct enable_line *line = enable->line;
	bool rose;

	if (!line)
		return false;
	pthread_mutex_lock(&line->lock);
	line->transfers--;
	rose = enable->rises != line->rises;
	pthread_cond_broadcast(&line->changed);
	pthread_mutex_unlock(&line->lock);
	return rose;
}
