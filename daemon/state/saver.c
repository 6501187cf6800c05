/* SPDX-License-Identifier: MIT */
/* The thread that writes one file. Only the newest contents wait for the thread. */
#include "state/saver.h"

#define FIRST_RETRY (2 * SEC)
#define LONGEST_RETRY (600 * SEC)

static void *run(void *userdata)
{
	struct saver *saver = userdata;
	usec_t earliest = 0, retry_due = NEVER, retry = 0;
	void *failed = NULL;

	pthread_mutex_lock(&saver->lock);
	while (saver->waiting || failed || !saver->closing) {
		usec_t due = saver->waiting ? earliest : failed ? retry_due : NEVER;
		bool forced = saver->forced, last = saver->closing;
		void *job;

		if (!last && usec_now(CLOCK_MONOTONIC) < due) {
			thread_wait(&saver->changed, &saver->lock, due);
			continue;
		}
		job = saver->waiting ? TAKE(saver->waiting) : TAKE(failed);
		saver->forced = false;
		pthread_mutex_unlock(&saver->lock);
		if (failed)
			saver->free_job(TAKE(failed));
		if (saver->store(saver->userdata, job, forced))
			earliest = usec_now(CLOCK_MONOTONIC) + saver->pause;
		retry = saver->failing ? CLAMP(2 * retry, FIRST_RETRY, LONGEST_RETRY) : 0;
		retry_due = earliest + retry;
		if (saver->failing && !last)
			failed = job;
		else
			saver->free_job(job);
		pthread_mutex_lock(&saver->lock);
	}
	saver->closed = true;
	pthread_cond_broadcast(&saver->changed);
	pthread_mutex_unlock(&saver->lock);
	return NULL;
}

void saver_submit(struct saver *saver, void *job, bool force)
{
	if (!saver->started) {
		saver->started = true;
		thread_init_lock(&saver->lock, &saver->changed);
		saver->thread = thread_start("ledd-save", run, saver);
	}
	pthread_mutex_lock(&saver->lock);
	if (saver->waiting)
		saver->free_job(saver->waiting);
	saver->waiting = job;
	saver->forced |= force;
	pthread_mutex_unlock(&saver->lock);
	pthread_cond_broadcast(&saver->changed);
}

bool saver_finish(struct saver *saver, usec_t deadline)
{
	bool closed;

	if (!saver->started)
		return true;
	pthread_mutex_lock(&saver->lock);
	saver->closing = true;
	pthread_cond_broadcast(&saver->changed);
	while (!saver->closed && usec_now(CLOCK_MONOTONIC) < deadline)
		thread_wait(&saver->changed, &saver->lock, deadline);
	closed = saver->closed;
	pthread_mutex_unlock(&saver->lock);
	if (!closed)
		return false;

	pthread_join(saver->thread, NULL);
	pthread_cond_destroy(&saver->changed);
	pthread_mutex_destroy(&saver->lock);
	return true;
}
