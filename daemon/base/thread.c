/* SPDX-License-Identifier: MIT */
#include "base/thread.h"

#include <stdlib.h>
#include <string.h>

#include "base/log.h"

/* The usual 8 MiB each would use up a 32-bit address space on a large board. */
#define STACK_SIZE (256 * 1024)

pthread_t thread_start(const char *name, void *(*run)(void *userdata), void *userdata)
{
	pthread_attr_t attributes;
	pthread_t thread;
	int r;

	pthread_attr_init(&attributes);
	pthread_attr_setstacksize(&attributes, STACK_SIZE);
	r = pthread_create(&thread, &attributes, run, userdata);
	pthread_attr_destroy(&attributes);
	if (r != 0) {
		log_error("cannot start a thread: %s", strerror(r));
		abort();
	}
	pthread_setname_np(thread, name);
	return thread;
}

void thread_init_lock(pthread_mutex_t *lock, pthread_cond_t *condition)
{
	pthread_condattr_t attributes;

	if (lock)
		pthread_mutex_init(lock, NULL);
	pthread_condattr_init(&attributes);
	pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
	pthread_cond_init(condition, &attributes);
	pthread_condattr_destroy(&attributes);
}

void thread_wait(pthread_cond_t *condition, pthread_mutex_t *lock, usec_t until)
{
	struct timespec deadline = usec_to_timespec(until);

	if (until == NEVER)
		pthread_cond_wait(condition, lock);
	else
		pthread_cond_timedwait(condition, lock, &deadline);
}
