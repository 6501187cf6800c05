/* SPDX-License-Identifier: MIT */
/*
 * A rising edge resets the I2C logic of every chip on the line, so it waits for their transfers to
 * end, and holds new ones back meanwhile. It does not wait for a bus that is stuck: the line then
 * rises regardless, and that transfer is reported as spoiled.
 *
 * No line falls or is released while a new device has yet to look for its own. It may be the same
 * one, and that device's chip may be lit already.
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
	void *handle;
	unsigned members;

	pthread_mutex_t lock; /* for the rest */
	pthread_cond_t changed;
	unsigned needs;
	unsigned orphans; /* those needs whose device has left */
	unsigned transfers;
	unsigned rises;
	bool high, rising;
	usec_t awake_at;
};

static pthread_mutex_t lines_lock = PTHREAD_MUTEX_INITIALIZER;
static struct enable_line *lines;
static atomic_uint n_awaited;

static void note_rise(struct enable_line *line)
{
	line->high = true;
	line->rises++;
	line->awake_at = usec_now(CLOCK_MONOTONIC) + WAKE_TIME;
}

static int find_or_claim(const struct io_backend *backend, const struct hardware_location *location,
			 struct enable_line **ret, struct error *error)
{
	struct enable_line *line;
	void *handle;
	int r;

	for (line = lines; line; line = line->next)
		if (line->backend == backend && location_equal(&line->location, location)) {
			*ret = line;
			return 0;
		}

	r = backend->claim_enable(location, &handle, error);
	if (r < 0)
		return r;
	line = NEW(struct enable_line, 1);
	*line = (struct enable_line){ lines, backend, *location, handle };
	thread_init_lock(&line->lock, &line->changed);
	note_rise(line);
	*ret = lines = line;
	return 0;
}

/* With lines_lock held. */
static void release_if_unused(struct enable_line *line)
{
	struct enable_line **link = &lines;

	if (line->members > 0 || n_awaited > 0)
		return;
	while (*link != line)
		link = &(*link)->next;
	*link = line->next;
	line->backend->release_enable(line->handle);
	pthread_cond_destroy(&line->changed);
	pthread_mutex_destroy(&line->lock);
	free(line);
}

int enable_join(struct enable *enable, const struct io_backend *backend, const char *text,
		struct error *error)
{
	struct enable_line *line;
	struct hardware_location location;
	int r;

	r = backend->find_line(text, &location, error);
	if (r < 0)
		return r;
	pthread_mutex_lock(&lines_lock);
	r = find_or_claim(backend, &location, &line, error);
	if (r == 0)
		line->members++;
	pthread_mutex_unlock(&lines_lock);
	if (r != 0)
		return r;

	pthread_mutex_lock(&line->lock);
	enable->line = line;
	enable->needed = line->high;
	if (enable->needed && line->orphans > 0)
		line->orphans--;
	else if (enable->needed)
		line->needs++;
	pthread_mutex_unlock(&line->lock);
	return 0;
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
	pthread_mutex_lock(&lines_lock);
	line->members--;
	if (!enable->has_successor)
		release_if_unused(line);
	pthread_mutex_unlock(&lines_lock);
	enable->line = NULL;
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
	if (line->needs > 0 || !line->high || n_awaited > 0)
		return 0;
	/* Also after a failure, so that the next need drives the line again. */
	line->high = false;
	return line->backend->set_enable(line->handle, false, error);
}

void enable_await(struct enable *enable)
{
	enable->awaited = true;
	n_awaited++;
}

void enable_arrive(struct enable *enable)
{
	bool last = enable->awaited && --n_awaited == 0;
	struct error ignored;

	enable->awaited = false;
	if (!last)
		return;
	pthread_mutex_lock(&lines_lock);
	for (struct enable_line *line = lines, *next; line; line = next) {
		next = line->next;
		pthread_mutex_lock(&line->lock);
		lower_if_unneeded(line, &ignored);
		pthread_mutex_unlock(&line->lock);
		release_if_unused(line);
	}
	pthread_mutex_unlock(&lines_lock);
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
