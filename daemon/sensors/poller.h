/* SPDX-License-Identifier: MIT */
/* Reads sensors off the main thread, which it wakes only when a reading has changed. */
#pragma once

#include "sensors/kind.h"

/* A read that takes longer makes the reading unknown, until it does return. */
#define POLLER_STUCK_TIME (5 * SEC)

struct poller;
struct poller_job;

/* `ready` comes on the main thread, when poller_take() has something for one job or more. */
int poller_new(struct loop *loop, void (*ready)(void *userdata), void *userdata,
	       struct poller **ret, struct error *error);
/* Frees its jobs too, and waits for no read. */
void poller_free(struct poller *poller);

/* A job starts out paused. */
struct poller_job *poller_add(struct poller *poller, const struct sensor_spec *spec);
void poller_remove(struct poller *poller, struct poller_job *job);

/*
 * Requests take effect together at poller_commit(), so that sensors which change together are also
 * heard of together. Reading ends a pause, and goes on each second for `follow`.
 */
void poller_read(struct poller *poller, struct poller_job *job, usec_t interval, usec_t follow);
void poller_pause(struct poller *poller, struct poller_job *job);
void poller_commit(struct poller *poller);

/* Stands in for the event loop for one turn. False if the time, on CLOCK_MONOTONIC, came first. */
bool poller_wait(struct poller *poller, usec_t until);

/* False if there is nothing new. */
bool poller_take(struct poller *poller, struct poller_job *job, struct reading *reading,
		 struct error *problem);

/* Whether it has no job, not even a removed one that is still reading. */
bool poller_is_empty(struct poller *poller);
