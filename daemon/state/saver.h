/* SPDX-License-Identifier: MIT */
/* A thread that writes one file, so that a slow disk delays nothing. Only the newest job waits. */
#pragma once

#include "base/macro.h"
#include "base/thread.h"

/* The owner fills in the first four fields, and zeroes the rest. */
struct saver {
	/* Runs on the thread. Returns false if the job needed no write. */
	bool (*store)(void *userdata, const void *job, bool forced);
	void (*free_job)(void *job);
	void *userdata;
	usec_t pause; /* the least time between two writes */
	bool failing; /* store() sets this to have the job tried again, at ever longer intervals */

	bool started; /* the first job starts the thread */
	pthread_t thread;
	pthread_mutex_t lock;
	pthread_cond_t changed;
	void *waiting;
	bool forced, closing, closed;
};

/* Takes the job over, in place of any that waits. If either has `force`, store() gets `forced`. */
void saver_submit(struct saver *saver, void *job, bool force);
/*
 * Finishes the last job. Returns false if the disk is still stuck at the deadline, which is on
 * CLOCK_MONOTONIC. The saver and its userdata must then be left to the process's exit.
 */
bool saver_finish(struct saver *saver, usec_t deadline);
