/* SPDX-License-Identifier: MIT */
#include "system/wall-clock.h"

#include <string.h>
#include <sys/inotify.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/usec.h"

struct wall_clock_watch {
	void (*changed)(void *userdata);
	void *userdata;
	bool only_resume;
	int64_t slept; /* since the boot, at most, when the clocks were last compared */
	struct loop_io *clock, *zone;
};

/* A timer that is never due, but that the kernel cancels when the clock is set, and on resume. */
static void arm(int timer)
{
	const int flags = TFD_TIMER_ABSTIME | TFD_TIMER_CANCEL_ON_SET;
	struct itimerspec never = { .it_value.tv_sec =
					    (time_t)(sizeof(time_t) > 4 ? INT64_MAX : INT32_MAX) };

	/* A 32-bit kernel before 5.1 takes no time after 2038, however large time_t is. */
	if (timerfd_settime(timer, flags, &never, NULL) < 0 && errno != ECANCELED) {
		never.it_value.tv_sec = INT32_MAX;
		timerfd_settime(timer, flags, &never, NULL);
	}
}

/* The two clocks cannot be read at the same moment, so the time asleep is known between bounds. */
static bool has_slept(struct wall_clock_watch *watch)
{
	int64_t before = (int64_t)usec_now(CLOCK_MONOTONIC);
	int64_t boot = (int64_t)usec_now(CLOCK_BOOTTIME);
	int64_t at_least = boot - (int64_t)usec_now(CLOCK_MONOTONIC);
	bool slept = at_least > watch->slept + (int64_t)MSEC;

	watch->slept = boot - before;
	return slept;
}

static void on_clock_set(void *userdata, int fd, uint32_t events)
{
	struct wall_clock_watch *watch = userdata;
	uint64_t expirations;

	/* The read fails with ECANCELED, and that is what clears the condition. */
	if (read(fd, &expirations, sizeof(expirations)) < 0)
		arm(fd);
	if (has_slept(watch) || !watch->only_resume)
		watch->changed(watch->userdata);
}

static void on_etc_changed(void *userdata, int fd, uint32_t events)
{
	const struct wall_clock_watch *watch = userdata;
	_Alignas(struct inotify_event) char buffer[4096];
	ssize_t size = read(fd, buffer, sizeof(buffer));

	for (ssize_t at = 0; at < size;) {
		const struct inotify_event *event = (const void *)(buffer + at);

		if (event->len == 0 || strcmp(event->name, "localtime") == 0) {
			watch->changed(watch->userdata);
			return;
		}
		at += (ssize_t)(sizeof(*event) + event->len);
	}
}

static struct wall_clock_watch *watch_clock(struct loop *loop, void (*changed)(void *userdata),
					    void *userdata, bool only_resume)
{
	struct wall_clock_watch *watch = NEW(struct wall_clock_watch, 1);
	int timer = timerfd_create(CLOCK_REALTIME, TFD_NONBLOCK | TFD_CLOEXEC);

	*watch = (struct wall_clock_watch){ changed, userdata, only_resume };
	has_slept(watch);
	if (loop_io_new(loop, timer, on_clock_set, watch, &watch->clock) >= 0)
		arm(timer);
	return watch;
}

struct wall_clock_watch *wall_clock_watch_new(struct loop *loop, void (*changed)(void *userdata),
					      void *userdata)
{
	struct wall_clock_watch *watch = watch_clock(loop, changed, userdata, false);
	int fd = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);

	/* The zone is a link that gets replaced, so it is the directory that must be watched. */
	if (loop_io_new(loop, fd, on_etc_changed, watch, &watch->zone) >= 0)
		inotify_add_watch(fd, "/etc", IN_CREATE | IN_DELETE | IN_MOVED_TO | IN_CLOSE_WRITE);
	return watch;
}

struct wall_clock_watch *wall_clock_watch_resume(struct loop *loop, void (*resumed)(void *userdata),
						 void *userdata)
{
	return watch_clock(loop, resumed, userdata, true);
}

void wall_clock_watch_free(struct wall_clock_watch *watch)
{
	if (!watch)
		return;
	loop_io_free(watch->clock);
	loop_io_free(watch->zone);
	free(watch);
}
