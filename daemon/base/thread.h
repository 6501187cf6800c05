/* SPDX-License-Identifier: MIT */
#pragma once

#include <pthread.h>

#include "base/usec.h"

/* Like running out of memory, failing to start a thread aborts. It inherits the signal mask. */
pthread_t thread_start(const char *name, void *(*run)(void *userdata), void *userdata);

/* `lock` is NULL for a second condition on the same lock. */
void thread_init_lock(pthread_mutex_t *lock, pthread_cond_t *condition);

/* Waits for a signal or for a time on CLOCK_MONOTONIC, which may be NEVER. */
void thread_wait(pthread_cond_t *condition, pthread_mutex_t *lock, usec_t until);
