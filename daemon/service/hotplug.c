/* SPDX-License-Identifier: MIT */
#include "service/hotplug.h"

#include "base/memory.h"
#include "base/usec.h"
#include "system/uevent.h"

/* A line display has no event of its own, but the chip that holds it has. */
#define SUBSYSTEMS "leds i2c spi platform"

/* A gamepad's LEDs come one by one, and udev sets their permissions after that. */
#define SETTLE_TIME (200 * MSEC)

struct hotplug {
	struct uevent_watch *watch;
	struct loop_timer timer;
};

static void look_soon(void *userdata)
{
	struct hotplug *hotplug = userdata;

	if (!hotplug->timer.pending)
		loop_timer_set_after(&hotplug->timer, SETTLE_TIME);
}

struct hotplug *hotplug_new(struct loop *loop, void (*changed)(void *userdata), void *userdata)
{
	struct hotplug *hotplug = NEW(struct hotplug, 1);

	hotplug->timer = (struct loop_timer){ loop, changed, userdata };
	hotplug->watch = uevent_watch_new_hotplug(loop, SUBSYSTEMS, look_soon, hotplug);
	look_soon(hotplug);
	return hotplug;
}

void hotplug_free(struct hotplug *hotplug)
{
	if (!hotplug)
		return;
	uevent_watch_free(hotplug->watch);
	loop_timer_set(&hotplug->timer, NEVER);
	free(hotplug);
}
