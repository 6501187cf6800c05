/* SPDX-License-Identifier: MIT */
/* Runs one function that may block for ever, such as a read from sysfs, on a thread of its own. */
#pragma once

#include "base/loop.h"

struct task;

/*
 * `run` is called on the new thread. Once it has returned, `done` is called on the main thread,
 * from the loop or from task_wait(), and the task is gone. Failure is a negative errno.
 */
int task_start(struct loop *loop, const char *name, void (*run)(void *userdata),
	       void (*done)(void *userdata), void *userdata, struct task **ret);

/* Waits for as long as the thread is working. False if the thread has blocked instead. */
bool task_wait(struct task *task);
