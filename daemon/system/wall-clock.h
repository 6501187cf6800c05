/* SPDX-License-Identifier: MIT */
/* Hears when the time of day jumps: the clock is set, or the time zone changes. */
#pragma once

#include <systemd/sd-event.h>

struct wall_clock_watch;

/* Watches whichever of the two the system lets it. `changed` may free the watch. */
struct wall_clock_watch *wall_clock_watch_new(sd_event *event, void (*changed)(void *userdata),
					      void *userdata);
void wall_clock_watch_free(struct wall_clock_watch *watch);
