/* SPDX-License-Identifier: MIT */
/*
 * The main thread's event loop: descriptors on epoll, and timers on one timerfd.
 *
 * In each turn, every ready descriptor has its handler called once, and timers that are due run
 * before each of those calls. So no busy descriptor delays a timer or another descriptor for long.
 * A handler may free or stop any watch or timer, including its own.
 */
#pragma once

#include <sys/epoll.h>

#include "base/error.h"
#include "base/usec.h"

struct loop;
struct loop_io;

int loop_new(struct loop **ret, struct error *error);
/* All watches must have been freed, and all timers stopped. */
void loop_free(struct loop *loop);
DEFINE_CLEANUP(struct loop *, loop_free);

/* Waits at most `timeout_ms`, or -1 for ever. Returns how many descriptors were ready. */
int loop_turn(struct loop *loop, int timeout_ms);
/* Takes turns until a handler calls loop_exit(), and returns the code that it gave. */
int loop_run(struct loop *loop);
void loop_exit(struct loop *loop, int code);

/* `events` are those of epoll. */
typedef void loop_io_handler(void *userdata, int fd, uint32_t events);

/*
 * Watches a descriptor for EPOLLIN and takes it over, so a failure closes it. A descriptor of -1
 * returns -errno, which lets the caller pass the result of a system call unchecked.
 */
int loop_io_new(struct loop *loop, int fd, loop_io_handler *handler, void *userdata,
		struct loop_io **ret);
/* Both end the watch and accept NULL. The first closes the descriptor; the second does not. */
void loop_io_free(struct loop_io *io);
void loop_io_release(struct loop_io *io);

void loop_io_set_events(struct loop_io *io, uint32_t events);
/* Has the handler called before those of the other descriptors that are ready. */
void loop_io_set_urgent(struct loop_io *io);
/* Has `prepare` called before the loop waits, so that it can choose the events and set timers. */
void loop_io_set_prepare(struct loop_io *io, void (*prepare)(void *userdata));

/* A one-shot timer, embedded in its owner, who fills in the first three or four fields. */
struct loop_timer {
	struct loop *loop;
	void (*handler)(void *userdata);
	void *userdata;
	bool quiet; /* the handler changes nothing that a `prepare` looks at */

	bool pending;
	usec_t due;
	struct loop_timer *next;
};

/* `due` is on CLOCK_BOOTTIME, which counts time asleep. 0 is at once, and NEVER stops the timer. */
void loop_timer_set(struct loop_timer *timer, usec_t due);
void loop_timer_set_after(struct loop_timer *timer, usec_t delay);

static inline struct instant loop_now(void)
{
	return (struct instant){ usec_now(CLOCK_BOOTTIME), usec_now(CLOCK_REALTIME) };
}
