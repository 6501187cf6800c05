/* SPDX-License-Identifier: MIT */
/*
 * The least that a program can do, for ledd to be compared with.
 *
 *   baseline timer     a 60 Hz timerfd that hands each tick to a thread
 *   baseline sd-timer  the same on an sd-event timer
 *   baseline service   an sd-bus service with no object, which stamps when it has its name
 */
#include <pthread.h>
#include <stdbool.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/timerfd.h>
#include <systemd/sd-bus.h>

#include "stamps.h"

#define TICK_USEC 16667

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t wake = PTHREAD_COND_INITIALIZER;
static bool pending;

static void *take_ticks(void *unused)
{
	pthread_mutex_lock(&lock);
	for (;; pending = false)
		while (!pending)
			pthread_cond_wait(&wake, &lock);
	return NULL;
}

static void hand_off(void)
{
	pthread_mutex_lock(&lock);
	pending = true;
	pthread_mutex_unlock(&lock);
	pthread_cond_signal(&wake);
}

static int run_timer(void)
{
	const struct itimerspec period = { { 0, TICK_USEC * 1000 }, { 0, TICK_USEC * 1000 } };
	int timer = timerfd_create(CLOCK_MONOTONIC, 0), loop = epoll_create1(0);
	struct epoll_event event = { .events = EPOLLIN };
	uint64_t ticks;

	timerfd_settime(timer, 0, &period, NULL);
	epoll_ctl(loop, EPOLL_CTL_ADD, timer, &event);
	while (epoll_wait(loop, &event, 1, -1) > 0 && read(timer, &ticks, sizeof(ticks)) > 0)
		hand_off();
	return EXIT_FAILURE;
}

static int on_tick(sd_event_source *source, uint64_t time, void *unused)
{
	hand_off();
	sd_event_source_set_time(source, time + TICK_USEC);
	return sd_event_source_set_enabled(source, SD_EVENT_ONESHOT);
}

static int run_sd_timer(void)
{
	sd_event_source *source;
	sd_event *event;

	if (sd_event_new(&event) >= 0 &&
	    sd_event_add_time_relative(event, &source, CLOCK_MONOTONIC, 0, 1, on_tick, NULL) >= 0)
		sd_event_loop(event);
	return EXIT_FAILURE;
}

static int run_service(void)
{
	struct stamps *stamps = stamps_open();
	sd_event *event;
	sd_bus *bus;

	if (sd_event_new(&event) >= 0 && sd_bus_open_user(&bus) >= 0 &&
	    sd_bus_attach_event(bus, event, 0) >= 0 &&
	    sd_bus_request_name(bus, "org.ledd.Baseline", 0) >= 0) {
		stamps_add(stamps);
		sd_event_loop(event);
	}
	return EXIT_FAILURE;
}

int main(int argc, char **argv)
{
	pthread_t thread;

	if (argc != 2)
		return EXIT_FAILURE;
	if (strcmp(argv[1], "service") == 0)
		return run_service();
	pthread_create(&thread, NULL, take_ticks, NULL);
	return strcmp(argv[1], "timer") == 0 ? run_timer() : run_sd_timer();
}
