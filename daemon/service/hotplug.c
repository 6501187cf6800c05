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
	sd_event *event;
	void (*changed)(void *userdata);
	void *userdata;
	struct uevent_watch *watch;
	sd_event_source *timer; /* NULL unless a look is due */
};

static int on_settled(sd_event_source *source, uint64_t usec, void *userdata)
{
	struct hotplug *hotplug = userdata;

	hotplug->timer = sd_event_source_disable_unref(hotplug->timer);
	hotplug->changed(hotplug->userdata);
	return 0;
}

static void look_soon(void *userdata)
{
	struct hotplug *hotplug = userdata;

	if (!hotplug->timer)
		sd_event_add_time(hotplug->event, &hotplug->timer, CLOCK_MONOTONIC,
				  usec_now(CLOCK_MONOTONIC) + SETTLE_TIME, MSEC, on_settled,
				  hotplug);
}

struct hotplug *hotplug_new(sd_event *event, void (*changed)(void *userdata), void *userdata)
{
	struct hotplug *hotplug = NEW(struct hotplug, 1);

	*hotplug = (struct hotplug){ event, changed, userdata };
	hotplug->watch = uevent_watch_new_hotplug(event, SUBSYSTEMS, look_soon, hotplug);
	look_soon(hotplug);
	return hotplug;
}

void hotplug_free(struct hotplug *hotplug)
{
	if (!hotplug)
		return;
	uevent_watch_free(hotplug->watch);
	sd_event_source_disable_unref(hotplug->timer);
	free(hotplug);
}
