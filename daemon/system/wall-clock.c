/* SPDX-License-Identifier: MIT */
#include "system/wall-clock.h"

#include <string.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/usec.h"

struct wall_clock_watch {
	void (*changed)(void *userdata);
	void *userdata;
	bool only_resume;
	int64_t slept; /* since the boot, at most, when the clocks were last compared */
	int timer;
	sd_event_source *clock, *zone;
};

/* A timer that is never due, but that the kernel cancels when the clock is set, and on resume. */
static int arm(int timer)
{
	const struct itimerspec never = {
		.it_value.tv_sec = (time_t)(sizeof(time_t) > 4 ? INT64_MAX : INT32_MAX),
	};

	return timerfd_settime(timer, TFD_TIMER_ABSTIME | TFD_TIMER_CANCEL_ON_SET, &never, NULL);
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

static int on_clock_set(sd_event_source *source, int fd, uint32_t events, void *userdata)
{
	struct wall_clock_watch *watch = userdata;
	uint64_t expirations;

	/* The read fails with ECANCELED, and that is what clears the condition. */
	if (read(fd, &expirations, sizeof(expirations)) < 0)
		arm(fd);
	if (has_slept(watch) || !watch->only_resume)
		watch->changed(watch->userdata);
	return 0;
}

static int on_etc_changed(sd_event_source *source, const struct inotify_event *event,
			  void *userdata)
{
	struct wall_clock_watch *watch = userdata;

	if (event->len == 0 || strcmp(event->name, "localtime") == 0)
		watch->changed(watch->userdata);
	return 0;
}

static struct wall_clock_watch *watch_clock(sd_event *event, void (*changed)(void *userdata),
					    void *userdata, bool only_resume)
{
	struct wall_clock_watch *watch = NEW(struct wall_clock_watch, 1);

	*watch = (struct wall_clock_watch){ changed, userdata, only_resume };
	has_slept(watch);
	watch->timer = timerfd_create(CLOCK_REALTIME, TFD_NONBLOCK | TFD_CLOEXEC);
	if (watch->timer >= 0 && arm(watch->timer) >= 0)
		sd_event_add_io(event, &watch->clock, watch->timer, EPOLLIN, on_clock_set, watch);
	return watch;
}

struct wall_clock_watch *wall_clock_watch_new(sd_event *event, void (*changed)(void *userdata),
					      void *userdata)
{
	struct wall_clock_watch *watch = watch_clock(event, changed, userdata, false);

	/* The zone is a link that gets replaced, so it is the directory that must be watched. */
	sd_event_add_inotify(event, &watch->zone, "/etc",
			     IN_CREATE | IN_DELETE | IN_MOVED_TO | IN_CLOSE_WRITE, on_etc_changed,
			     watch);
	return watch;
}

struct wall_clock_watch *wall_clock_watch_resume(sd_event *event, void (*resumed)(void *userdata),
						 void *userdata)
{
	return watch_clock(event, resumed, userdata, true);
}

void wall_clock_watch_free(struct wall_clock_watch *watch)
{
	if (!watch)
		return;
	sd_event_source_disable_unref(watch->clock);
	sd_event_source_disable_unref(watch->zone);
	if (watch->timer >= 0)
		close(watch->timer);
	free(watch);
}
