/* SPDX-License-Identifier: MIT */
/* Hears when the time of day jumps: the clock is set, the zone changes, or the system has slept. */
#pragma once

#include "base/loop.h"

struct wall_clock_watch;

/* Watches for all three causes, where the system allows it. `changed` may free the watch. */
struct wall_clock_watch *wall_clock_watch_new(struct loop *loop, void (*changed)(void *userdata),
					      void *userdata);

/* Watches only for the end of a sleep, even of a sleep that bypassed logind. */
struct wall_clock_watch *wall_clock_watch_resume(struct loop *loop, void (*resumed)(void *userdata),
						 void *userdata);

void wall_clock_watch_free(struct wall_clock_watch *watch);
