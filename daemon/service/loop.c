/* SPDX-License-Identifier: MIT */
#include "service/loop.h"

#include <string.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include "base/memory.h"

struct loop {
	sd_event *event;
	loop_timer_handler *handler;
	void *userdata;
	int timer_fd, epoll_fd;
	usec_t due, armed;
};

static int watch(const struct loop *loop, int fd)
{
	struct epoll_event event = { .events = EPOLLIN, .data.fd = fd };

	return epoll_ctl(loop->epoll_fd, EPOLL_CTL_ADD, fd, &event);
}

int loop_new(sd_event *event, loop_timer_handler *handler, void *userdata, struct loop **ret,
	     struct error *error)
{
	struct loop *loop = NEW(struct loop, 1);
	int r;

	*loop = (struct loop){ event, handler, userdata, .due = NEVER, .armed = NEVER };
	loop->timer_fd = timerfd_create(CLOCK_BOOTTIME, TFD_CLOEXEC);
	loop->epoll_fd = loop->timer_fd < 0 ? -1 : epoll_create1(EPOLL_CLOEXEC);
	if (loop->epoll_fd >= 0 && watch(loop, loop->timer_fd) == 0 &&
	    watch(loop, sd_event_get_fd(event)) == 0) {
		*ret = loop;
		return 0;
	}
	r = error_set(error, -errno, "cannot create the frame timer: %s", strerror(errno));
	loop_free(loop);
	return r;
}

void loop_free(struct loop *loop)
{
	if (!loop)
		return;
	if (loop->timer_fd >= 0)
		close(loop->timer_fd);
	if (loop->epoll_fd >= 0)
		close(loop->epoll_fd);
	free(loop);
}

void loop_set_timer(struct loop *loop, usec_t due)
{
	loop->due = due;
}

void loop_wake(struct loop *loop)
{
	loop->due = 0;
}

sd_event *loop_event(const struct loop *loop)
{
	return loop->event;
}

struct instant loop_now(void)
{
	return (struct instant){ usec_now(CLOCK_BOOTTIME), usec_now(CLOCK_REALTIME) };
}

/* Setting a timerfd also clears its expiry, so it is never read. */
static void arm(struct loop *loop)
{
	struct itimerspec time = { 0 };

	if (loop->due == loop->armed)
		return;
	if (loop->due != NEVER)
		time.it_value = usec_to_timespec(MAX(loop->due, 1));
	timerfd_settime(loop->timer_fd, TFD_TIMER_ABSTIME, &time, NULL);
	loop->armed = loop->due;
}

/* Serves the timer until sd-event has work, or needs preparing again. */
static void wait_for_event(struct loop *loop)
{
	struct epoll_event ready[2];

	do
		arm(loop);
	while (epoll_wait(loop->epoll_fd, ready, ARRAY_SIZE(ready), -1) == 1 &&
	       ready[0].data.fd == loop->timer_fd && !loop->handler(loop->userdata));
}

int loop_run(struct loop *loop)
{
	int r = 0, code;

	while (r >= 0 && sd_event_get_state(loop->event) != SD_EVENT_FINISHED) {
		if (loop->due <= usec_now(CLOCK_BOOTTIME))
			loop->handler(loop->userdata);
		r = sd_event_prepare(loop->event);
		if (r == 0) {
			wait_for_event(loop);
			r = sd_event_wait(loop->event, 0);
		}
		if (r > 0)
			r = sd_event_dispatch(loop->event);
	}
	if (r >= 0)
		r = sd_event_get_exit_code(loop->event, &code);
	return r < 0 ? r : code;
}
