/* SPDX-License-Identifier: MIT */
/* Follows logind's signals about sleep, and delays a sleep briefly. logind need not be running. */
#pragma once

#include "base/error.h"
#include "system/bus.h"

struct sleep_watch;

/* After `changed(true)` the system waits for sleep_watch_release(), for a few seconds at most. */
struct sleep_watch *sleep_watch_new(struct loop *loop, sd_bus *bus,
				    void (*changed)(bool asleep, void *userdata), void *userdata);
void sleep_watch_free(struct sleep_watch *watch);

void sleep_watch_release(struct sleep_watch *watch);
