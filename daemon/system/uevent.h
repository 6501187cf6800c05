/* SPDX-License-Identifier: MIT */
/* Hears the kernel announce that a device has come, gone or changed. It needs no udevd. */
#pragma once

#include "base/loop.h"

struct uevent_watch;

/*
 * `subsystems` are separated by spaces. Events that hold `unwanted`, which is "KEY=VALUE" or NULL,
 * are ignored. Both strings must outlive the watch. If the system allows no watch, the result is
 * NULL and the log says why.
 *
 * `changed` is a hint to read /sys again, and may free the watch. One call may stand for several
 * events, and it comes before udev has set any permissions.
 */
struct uevent_watch *uevent_watch_new(struct loop *loop, const char *subsystems,
				      const char *unwanted, void (*changed)(void *userdata),
				      void *userdata);
void uevent_watch_free(struct uevent_watch *watch);
