/* SPDX-License-Identifier: MIT */
/* Hears the kernel announce that a device has come, gone or changed. It needs no udevd. */
#pragma once

#include "base/loop.h"

struct uevent_watch;

/*
 * `changed` is a hint to read /sys again. One call may stand for several events, it comes before
 * udev has set any permissions, and it may free the watch. `subsystem` must outlive the watch.
 * Where the system allows no such watch, the result is NULL, and the log says why.
 */
struct uevent_watch *uevent_watch_new(struct loop *loop, const char *subsystem,
				      void (*changed)(void *userdata), void *userdata);
/* The same for several subsystems, split by blanks, and only for devices that come or go. */
struct uevent_watch *uevent_watch_new_hotplug(struct loop *loop, const char *subsystems,
					      void (*changed)(void *userdata), void *userdata);
/* The same, but not for events that hold `unwanted`, which is "KEY=VALUE". */
struct uevent_watch *uevent_watch_new_except(struct loop *loop, const char *subsystems,
					     const char *unwanted, void (*changed)(void *userdata),
					     void *userdata);
void uevent_watch_free(struct uevent_watch *watch);
