/* SPDX-License-Identifier: MIT */
#include "base/loop.h"

#include <string.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include "base/memory.h"

#define EVENTS_A_TURN 64

struct loop_io {
	struct loop *loop;
	int fd;
	loop_io_handler *handler;
	void *userdata;
	uint32_t events;
	bool urgent;
	void (*prepare)(void *userdata);
	struct loop_io *next; /* among the watches that have a `prepare` */
};

struct loop {
	int epoll_fd, timer_fd;
	struct loop_timer *timers; /* the pending ones, earliest first */
	usec_t armed;		   /* when the timerfd will next expire, or NEVER */
	usec_t now;		   /* when the timers were last run */
	struct loop_io *preparers;
	bool prepared, exiting;
	int exit_code;
	int n_ready;
	struct epoll_event ready[EVENTS_A_TURN]; /* NULL stands for the timerfd, or a freed watch */
};

int loop_new(struct loop **ret, struct error *error)
{
	/* Edge-triggered, so that the timerfd never has to be read. */
	struct epoll_event expiry = { EPOLLIN | EPOLLET };
	CLEANUP(loop_freep) struct loop *loop = NEW(struct loop, 1);

	loop->armed = NEVER;
	loop->epoll_fd = epoll_create1(EPOLL_CLOEXEC);
	loop->timer_fd = loop->epoll_fd < 0 ? -1 : timerfd_create(CLOCK_BOOTTIME, TFD_CLOEXEC);
	if (loop->timer_fd < 0 ||
	    epoll_ctl(loop->epoll_fd, EPOLL_CTL_ADD, loop->timer_fd, &expiry) < 0)
		return error_set(error, -errno, "cannot create the main loop: %s", strerror(errno));
	*ret = TAKE(loop);
	return 0;
}

void loop_free(struct loop *loop)
{
	if (loop->timer_fd >= 0)
		close(loop->timer_fd);
	if (loop->epoll_fd >= 0)
		close(loop->epoll_fd);
	free(loop);
}

int loop_io_new(struct loop *loop, int fd, loop_io_handler *handler, void *userdata,
		struct loop_io **ret)
{
	struct loop_io *io;
	int r;

	if (fd < 0)
		return -errno;
	io = NEW(struct loop_io, 1);
	*io = (struct loop_io){ loop, fd, handler, userdata, EPOLLIN };
	if (epoll_ctl(loop->epoll_fd, EPOLL_CTL_ADD, fd,
		      &(struct epoll_event){ io->events, .data.ptr = io }) < 0) {
		r = -errno;
		loop_io_free(io);
		return r;
	}
	*ret = io;
	return 0;
}

void loop_io_release(struct loop_io *io)
{
	if (!io)
		return;
	epoll_ctl(io->loop->epoll_fd, EPOLL_CTL_DEL, io->fd, NULL);
	for (int i = 0; i < io->loop->n_ready; i++)
		if (io->loop->ready[i].data.ptr == io)
			io->loop->ready[i].data.ptr = NULL;
	for (struct loop_io **link = &io->loop->preparers; *link; link = &(*link)->next) {
		if (*link == io) {
			*link = io->next;
			break;
		}
	}
	free(io);
}

void loop_io_free(struct loop_io *io)
{
	int fd = io ? io->fd : -1;

	loop_io_release(io);
	if (fd >= 0)
		close(fd);
}

void loop_io_set_events(struct loop_io *io, uint32_t events)
{
	if (events != io->events)
		epoll_ctl(io->loop->epoll_fd, EPOLL_CTL_MOD, io->fd,
			  &(struct epoll_event){ events, .data.ptr = io });
	io->events = events;
}

void loop_io_set_urgent(struct loop_io *io)
{
	io->urgent = true;
}

void loop_io_set_prepare(struct loop_io *io, void (*prepare)(void *userdata))
{
	io->prepare = prepare;
	io->next = io->loop->preparers;
	io->loop->preparers = io;
	io->loop->prepared = false;
}

void loop_timer_set(struct loop_timer *timer, usec_t due)
{
	struct loop_timer **link;

	if (timer->pending) {
		for (link = &timer->loop->timers; *link != timer;)
			link = &(*link)->next;
		*link = timer->next;
	}
	timer->pending = due != NEVER;
	if (!timer->pending)
		return;

	/* Later than the timers that are being run, so that a handler cannot starve descriptors. */
	timer->due = MAX(due, timer->loop->now + 1);
	for (link = &timer->loop->timers; *link && (*link)->due <= timer->due;)
		link = &(*link)->next;
	timer->next = *link;
	*link = timer;
}

void loop_timer_set_after(struct loop_timer *timer, usec_t delay)
{
	loop_timer_set(timer, usec_add(usec_now(CLOCK_BOOTTIME), delay));
}

static void run_timers(struct loop *loop)
{
	loop->now = usec_now(CLOCK_BOOTTIME);
	for (struct loop_timer *timer;
	     (timer = loop->timers) && timer->due <= loop->now && !loop->exiting;) {
		loop->timers = timer->next;
		timer->pending = false;
		loop->prepared &= timer->quiet;
		timer->handler(timer->userdata);
	}
}

static void run_ready(struct loop *loop, bool urgent)
{
	for (int i = 0; i < loop->n_ready && !loop->exiting; i++) {
		const struct loop_io *io = loop->ready[i].data.ptr;

		if (!io || io->urgent != urgent)
			continue;
		loop->ready[i].data.ptr = NULL;
		loop->prepared = false;
		io->handler(io->userdata, io->fd, loop->ready[i].events);
		run_timers(loop);
	}
}

static void prepare(struct loop *loop)
{
	struct itimerspec time = { 0 };
	usec_t due;

	if (!loop->prepared)
		for (const struct loop_io *io = loop->preparers; io; io = io->next)
			io->prepare(io->userdata);
	loop->prepared = true;

	due = loop->timers ? loop->timers->due : NEVER;
	if (due == loop->armed)
		return;
	/* In 68 years of uptime, a 32-bit time_t would overflow. */
	if (due != NEVER)
		time.it_value = usec_to_timespec(MIN(due, INT32_MAX * SEC));
	timerfd_settime(loop->timer_fd, TFD_TIMER_ABSTIME, &time, NULL);
	loop->armed = due;
}

int loop_turn(struct loop *loop, int timeout_ms)
{
	int count;

	prepare(loop);
	count = epoll_wait(loop->epoll_fd, loop->ready, EVENTS_A_TURN, timeout_ms);
	if (count < 0)
		return errno == EINTR ? 0 : -errno;

	loop->n_ready = count;
	run_timers(loop);
	if (loop->armed <= loop->now)
		loop->armed = NEVER;
	run_ready(loop, true);
	run_ready(loop, false);
	loop->n_ready = 0;
	return count;
}

int loop_run(struct loop *loop)
{
	int r = 0;

	while (r >= 0 && !loop->exiting)
		r = loop_turn(loop, -1);
	return r < 0 ? r : loop->exit_code;
}

void loop_exit(struct loop *loop, int code)
{
	loop->exiting = true;
	loop->exit_code = code;
}
