/* SPDX-License-Identifier: MIT */
#include "base/task.h"

#include <poll.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "base/file.h"
#include "base/memory.h"
#include "base/thread.h"

/* A thread counts as blocked when so many samples in a row have found it asleep. */
#define SAMPLE_INTERVAL_MS 5
#define SAMPLES_UNTIL_BLOCKED 4

struct task {
	void (*run)(void *userdata);
	void (*done)(void *userdata);
	void *userdata;
	int fd; /* an eventfd, which is readable once `run` has returned */
	struct loop_io *io;
	pthread_t thread;
	atomic_int id; /* the kernel's for the thread, or 0 until the thread runs */
};

static void *run_thread(void *userdata)
{
	struct task *task = userdata;

	task->id = (int)syscall(SYS_gettid);
	task->run(task->userdata);
	eventfd_write(task->fd, 1);
	return NULL;
}

static void on_finished(void *userdata, int fd, uint32_t events)
{
	CLEANUP(freep) struct task *task = userdata;

	pthread_join(task->thread, NULL);
	loop_io_free(task->io);
	task->done(task->userdata);
}

int task_start(struct loop *loop, const char *name, void (*run)(void *userdata),
	       void (*done)(void *userdata), void *userdata, struct task **ret)
{
	CLEANUP(freep) struct task *task = NEW(struct task, 1);
	int r;

	*task = (struct task){ run, done, userdata, eventfd(0, EFD_CLOEXEC) };
	r = loop_io_new(loop, task->fd, on_finished, task, &task->io);
	if (r < 0)
		return r;
	task->thread = thread_start(name, run_thread, task);
	*ret = TAKE(task);
	return 0;
}

/* On a busy machine, time alone could not tell a blocked thread from one that waits for the CPU. */
static bool is_runnable(const struct task *task)
{
	char path[48], text[64];
	int id = task->id;

	snprintf(path, sizeof(path), "/proc/self/task/%d/stat", id);
	file_read_text(path, text, sizeof(text));
	return id == 0 || strstr(text, ") R ");
}

bool task_wait(struct task *task)
{
	for (unsigned asleep = 0; asleep < SAMPLES_UNTIL_BLOCKED;) {
		if (poll(&(struct pollfd){ task->fd, POLLIN }, 1, SAMPLE_INTERVAL_MS) > 0) {
			on_finished(task, task->fd, EPOLLIN);
			return true;
		}
		asleep = is_runnable(task) ? 0 : asleep + 1;
	}
	return false;
}
