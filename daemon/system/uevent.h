/* SPDX-License-Identifier: MIT */
/* Hears the kernel announce that a device has come, gone or changed. It needs no udevd. */
#pragma once

#include <systemd/sd-event.h>

struct uevent_watch;

/*
 * `changed` is a hint to read /sys again. One call may stand for several events, it comes before
 * udev has set any permissions, and it may free the watch. `subsystem` must outlive the watch.
 * Where the system allows no such watch, the result is NULL, and the log says why.
 */
struct uevent_watch *uevent_watch_new(sd_event *event, const char *subsystem,
				      void (*changed)(void *userdata), void *userdata);
/* The same for several subsystems, split by blanks, and only for devices that come or go. */
struct uevent_watch *uevent_watch_new_hotplug(sd_event *event, const char *subsystems,
					      void (*changed)(void *userdata), void *userdata);
/* The same, but not for events that hold `unwanted`, which is "KEY=VALUE". */
struct uevent_watch *uevent_watch_new_except(sd_event *event, const char *subsystems,
					     const char *unwanted, void (*changed)(void *userdata),
					     void *userdata);
void uevent_watch_free(struct uevent_watch *watch);
