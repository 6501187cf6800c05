/* SPDX-License-Identifier: MIT */
/*
 * The main loop: sd-event, with the frame timer outside it. A turn of sd-event costs as much as
 * drawing a frame does, and most frames give it nothing to do.
 */
#pragma once

#include <systemd/sd-event.h>

#include "base/error.h"
#include "engine/layer.h"

struct loop;

/* Must set the timer anew. Returns whether it may have changed an event source or used the bus. */
typedef bool loop_timer_handler(void *userdata);

int loop_new(sd_event *event, loop_timer_handler *handler, void *userdata, struct loop **ret,
	     struct error *error);
void loop_free(struct loop *loop);

/* On CLOCK_BOOTTIME, or NEVER. */
void loop_set_timer(struct loop *loop, usec_t due);

/* Has the handler called before the next event. For whatever has changed the engine. */
void loop_wake(struct loop *loop);

sd_event *loop_event(const struct loop *loop);
struct instant loop_now(void);

/* As sd_event_loop(). The timer comes before all event sources, however busy they are. */
int loop_run(struct loop *loop);
