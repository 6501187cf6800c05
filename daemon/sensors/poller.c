/* SPDX-License-Identifier: MIT */
/*
 * One thread reads all sensors in turn, so that they share its wake-ups. Before each read, that
 * thread sets a timer of the main thread for the moment when the read would delay another sensor.
 * Usually the read returns first, and the timer is cancelled. Otherwise the main thread starts a
 * new thread for the other sensors, and the old thread ends with its read. So a stuck sensor costs
 * one thread. To bound the threads, only so many sensors of one kind are read at a time: files on a
 * dead mount then hold up other files, but never the battery.
 */
#include "sensors/internal.h"

#include <poll.h>
#include <string.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/thread.h"
#include "values/quantity.h"

#define PATIENCE (25 * MSEC) /* with a read, while an event or a result waits */
#define FOLLOW_PACE SEC

struct poller_job {
	struct poller_job *next;
	struct sensor_spec spec;
	struct sensor_history history; /* the reading thread's own */
	usec_t interval, follow_until;
	usec_t due;	/* or NEVER */
	usec_t slack;	/* how long after that it may wait for another job's read */
	usec_t started; /* of the read under way, or NEVER */
	bool requested, paused, forget, removed, stuck;

	usec_t fresh; /* since when the main thread has yet to take these two, or NEVER */
	struct reading reading;
	struct error problem;
};

struct poller {
	void (*ready)(void *userdata);
	void *userdata;
	struct loop_io *io;
	int timer;

	pthread_mutex_t lock;
	pthread_cond_t wake;
	struct poller_job *jobs;
	unsigned users;	   /* the threads, and the main thread until poller_free() */
	pthread_t current; /* the one that takes jobs, if `has_thread` */
	bool has_thread;
	usec_t busy_since; /* when that one began its read, or NEVER */
};

static usec_t now(void)
{
	return usec_now(CLOCK_MONOTONIC);
}

static void free_removed_jobs(struct poller *poller)
{
	for (struct poller_job **link = &poller->jobs, *job; (job = *link);) {
		if (job->removed && job->started == NEVER) {
			*link = job->next;
			sensor_spec_finish(&job->spec);
			free(job);
		} else {
			link = &job->next;
		}
	}
}

static void unlock_and_leave(struct poller *poller)
{
	bool last = --poller->users == 0;

	pthread_mutex_unlock(&poller->lock);
	if (!last)
		return;
	close(poller->timer);
	pthread_cond_destroy(&poller->wake);
	pthread_mutex_destroy(&poller->lock);
	free(poller);
}

/* Whether so many reads of the job's kind are under way that it must wait for one to return. */
static bool is_held_up(const struct poller *poller, const struct poller_job *job)
{
	unsigned count = 0;

	if (poller->users <= POLLER_MOST_READS)
		return false;
	for (const struct poller_job *other = poller->jobs; other; other = other->next)
		count += other->started != NEVER && other->spec.kind == job->spec.kind;
	return count >= POLLER_MOST_READS;
}

static bool can_start(const struct poller *poller, const struct poller_job *job)
{
	return job->started == NEVER && job->due != NEVER && !is_held_up(poller, job);
}

/* When the job's reading becomes unknown, unless a read has returned by then. */
static usec_t give_up_time(const struct poller *poller, const struct poller_job *job)
{
	bool waits = job->started == NEVER && job->due != NEVER && is_held_up(poller, job);

	return job->stuck ? NEVER : usec_add(waits ? job->due : job->started, POLLER_STUCK_TIME);
}

static struct poller_job *next_job(const struct poller *poller)
{
	struct poller_job *first = NULL;

	for (struct poller_job *job = poller->jobs; job; job = job->next)
		if ((!first || job->due < first->due) && can_start(poller, job))
			first = job;
	return first;
}

/* When the current thread's read will have kept another job waiting for too long. */
static usec_t handover_time(const struct poller *poller)
{
	usec_t time = NEVER;

	for (const struct poller_job *job = poller->jobs; job; job = job->next)
		if (can_start(poller, job))
			time = MIN(time, usec_add(job->due, job->slack));
	return MAX(time, usec_add(poller->busy_since, PATIENCE));
}

static void set_timer(const struct poller *poller)
{
	usec_t time = handover_time(poller);
	struct itimerspec value = { 0 };

	for (const struct poller_job *job = poller->jobs; job; job = job->next) {
		time = MIN(time, give_up_time(poller, job));
		/* Not quite at once, or the main thread would wake to find the lock still held. */
		if (job->fresh != NEVER)
			time = MIN(time, poller->busy_since == NEVER ? now() + MSEC / 2
								     : job->fresh + PATIENCE);
	}
	if (time != NEVER)
		value.it_value = usec_to_timespec(time);
	timerfd_settime(poller->timer, TFD_TIMER_ABSTIME, &value, NULL);
}

static void set_result(struct poller_job *job, const struct reading *reading,
		       const struct error *problem)
{
	if (job->paused || reading->state == READING_PENDING ||
	    (reading_equal(reading, &job->reading) &&
	     strcmp(problem->message, job->problem.message) == 0))
		return;
	job->reading = *reading;
	job->problem = *problem;
	job->fresh = MIN(job->fresh, now());
}

/* Multiples of the pace, so that all sensors with the same pace are read in one wake-up. */
static void schedule(struct poller_job *job)
{
	usec_t time = now(), pace = NEVER;

	if (job->paused || job->due != NEVER)
		return;
	if (job->spec.kind->pace == PACE_INTERVAL)
		pace = job->interval;
	else if (job->spec.kind->pace == PACE_QUICK)
		pace = job->history.pace;
	if (time < job->follow_until)
		pace = MIN(pace, FOLLOW_PACE);
	if (pace == NEVER)
		return;
	/* A measure of change needs more than a moment since the last read. */
	if (job->spec.kind->pace == PACE_QUICK)
		time += pace / 2;
	job->due = time - time % pace + pace;
	job->slack = MIN(pace / 4, SEC);
}

static bool is_current(const struct poller *poller)
{
	return poller->has_thread && pthread_equal(poller->current, pthread_self());
}

static void run_job(struct poller *poller, struct poller_job *job)
{
	struct reading reading = { READING_PENDING };
	struct error problem = { 0 };

	if (job->forget)
		job->history = (struct sensor_history){ 0 };
	job->forget = job->stuck = false;
	job->due = NEVER;
	job->started = job->history.now = poller->busy_since = now();
	set_timer(poller);

	pthread_mutex_unlock(&poller->lock);
	if (job->spec.kind->read(&job->spec, &job->history, &reading, &problem) < 0)
		reading = (struct reading){ READING_UNKNOWN };
	pthread_mutex_lock(&poller->lock);

	job->started = NEVER;
	job->stuck = false;
	set_result(job, &reading, &problem);
	schedule(job);
	free_removed_jobs(poller);
	if (is_current(poller))
		poller->busy_since = NEVER;
}

static void *run_thread(void *userdata)
{
	struct poller *poller = userdata;

	pthread_mutex_lock(&poller->lock);
	while (is_current(poller)) {
		struct poller_job *job = next_job(poller);

		if (job && job->due <= now()) {
			run_job(poller, job);
		} else {
			set_timer(poller);
			thread_wait(&poller->wake, &poller->lock, job ? job->due : NEVER);
		}
	}
	/* The current thread has not counted on the job that this one was reading. */
	pthread_cond_broadcast(&poller->wake);
	set_timer(poller);
	unlock_and_leave(poller);
	return NULL;
}

static void start_thread(struct poller *poller)
{
	poller->current = thread_start("sensors", run_thread, poller);
	pthread_detach(poller->current);
	poller->has_thread = true;
	poller->busy_since = NEVER;
	poller->users++;
}

static void give_up_on(struct poller_job *job)
{
	struct error problem;

	if (job->started == NEVER)
		error_format(&problem, NULL,
			     "the reads of %d sensors of its kind have not returned",
			     POLLER_MOST_READS);
	else
		error_format(&problem, NULL, "the read has not returned for %s",
			     format_duration(POLLER_STUCK_TIME).text);
	set_result(job, &(struct reading){ READING_UNKNOWN }, &problem);
	job->stuck = true;
}

static void on_timer(void *userdata, int fd, uint32_t events)
{
	struct poller *poller = userdata;

	pthread_mutex_lock(&poller->lock);
	for (struct poller_job *job = poller->jobs; job; job = job->next)
		if (give_up_time(poller, job) <= now())
			give_up_on(job);
	if (handover_time(poller) <= now())
		start_thread(poller);
	pthread_mutex_unlock(&poller->lock);

	poller->ready(poller->userdata);

	/* Setting the timer also clears its expiry. */
	pthread_mutex_lock(&poller->lock);
	set_timer(poller);
	pthread_mutex_unlock(&poller->lock);
}

bool poller_wait(struct poller *poller, usec_t until)
{
	const struct timespec left = usec_to_timespec(until - MIN(now(), until));

	if (ppoll(&(struct pollfd){ poller->timer, POLLIN }, 1, &left, NULL) <= 0)
		return false;
	on_timer(poller, poller->timer, EPOLLIN);
	return now() < until;
}

int poller_new(struct loop *loop, void (*ready)(void *userdata), void *userdata,
	       struct poller **ret, struct error *error)
{
	CLEANUP(freep) struct poller *poller = NEW(struct poller, 1);
	int r;

	*poller = (struct poller){ ready, userdata, .users = 1, .busy_since = NEVER };
	poller->timer = timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC);
	r = loop_io_new(loop, poller->timer, on_timer, poller, &poller->io);
	if (r < 0)
		return error_set(error, r, "cannot create a timer: %s", strerror(-r));
	thread_init_lock(&poller->lock, &poller->wake);
	*ret = TAKE(poller);
	return 0;
}

/* The first reading after a pause is news, even if it is the same as the last. */
static void pause_job(struct poller_job *job)
{
	job->paused = job->forget = true;
	job->requested = job->stuck = false;
	job->due = job->fresh = NEVER;
	job->reading.state = READING_PENDING;
}

static void remove_job(struct poller_job *job)
{
	pause_job(job);
	job->removed = true;
}

void poller_free(struct poller *poller)
{
	if (!poller)
		return;
	loop_io_release(poller->io);
	pthread_mutex_lock(&poller->lock);
	for (struct poller_job *job = poller->jobs; job; job = job->next)
		remove_job(job);
	free_removed_jobs(poller);
	poller->has_thread = false;
	pthread_cond_broadcast(&poller->wake);
	unlock_and_leave(poller);
}

struct poller_job *poller_add(struct poller *poller, const struct sensor_spec *spec)
{
	struct poller_job **link = &poller->jobs, *job;

	/* A removed job that is still reading is taken back, or each reload could cost a thread. */
	pthread_mutex_lock(&poller->lock);
	while (*link && !((*link)->removed && sensor_spec_equal(&(*link)->spec, spec)))
		link = &(*link)->next;
	if (!*link) {
		*link = NEW(struct poller_job, 1);
		(*link)->spec = sensor_spec_copy(spec);
		(*link)->started = (*link)->fresh = NEVER;
	}
	job = *link;
	job->removed = false;
	pause_job(job);
	pthread_mutex_unlock(&poller->lock);
	return job;
}

void poller_remove(struct poller *poller, struct poller_job *job)
{
	pthread_mutex_lock(&poller->lock);
	remove_job(job);
	free_removed_jobs(poller);
	pthread_mutex_unlock(&poller->lock);
}

void poller_read(struct poller *poller, struct poller_job *job, usec_t interval, usec_t follow)
{
	pthread_mutex_lock(&poller->lock);
	job->requested = true;
	job->interval = interval;
	job->follow_until = MAX(job->follow_until, follow > 0 ? now() + follow : 0);
	pthread_mutex_unlock(&poller->lock);
}

void poller_pause(struct poller *poller, struct poller_job *job)
{
	pthread_mutex_lock(&poller->lock);
	pause_job(job);
	pthread_mutex_unlock(&poller->lock);
}

void poller_commit(struct poller *poller)
{
	usec_t time = now();

	pthread_mutex_lock(&poller->lock);
	for (struct poller_job *job = poller->jobs; job; job = job->next) {
		if (!job->requested)
			continue;
		job->requested = job->paused = false;
		job->due = MIN(job->due, time);
		job->slack = 0;
	}
	if (!poller->has_thread && next_job(poller))
		start_thread(poller);
	set_timer(poller);
	pthread_mutex_unlock(&poller->lock);
	pthread_cond_broadcast(&poller->wake);
}

bool poller_take(struct poller *poller, struct poller_job *job, struct reading *reading,
		 struct error *problem)
{
	bool fresh;

	pthread_mutex_lock(&poller->lock);
	fresh = job->fresh != NEVER;
	if (fresh) {
		*reading = job->reading;
		*problem = job->problem;
	}
	job->fresh = NEVER;
	pthread_mutex_unlock(&poller->lock);
	return fresh;
}

bool poller_is_empty(struct poller *poller)
{
	bool empty;

	pthread_mutex_lock(&poller->lock);
	empty = !poller->jobs;
	pthread_mutex_unlock(&poller->lock);
	return empty;
}
