/* SPDX-License-Identifier: MIT */
/* Runs discovery again when the kernel's events say that LEDs may have come or gone. */
#include "base/log.h"
#include "config/discovered.h"
#include "service/internal.h"
#include "system/uevent.h"

/* A line display has no event of its own, but the chip that holds it has. */
#define SUBSYSTEMS "leds i2c spi platform"

/* A gamepad's LEDs come one by one, and udev sets their permissions after that. */
#define SETTLE_TIME (200 * MSEC)

static void log_missing(const struct config *from, const struct config *in, const char *what)
{
	for (size_t i = 0; i < from->n_lights; i++)
		if (config_find_light(in, from->lights[i].name, NULL) < 0)
			log_info("the light %s has %s", from->lights[i].name, what);
}

static void rediscover(void *userdata)
{
	struct service *service = userdata;
	struct config *config = config_rediscover(service->config);

	if (!config)
		return;
	log_missing(service->config, config, "gone");
	log_missing(config, service->config, "come");
	service_set_config(service, config, true);
}

static void rediscover_soon(void *userdata)
{
	struct service *service = userdata;

	if (!service->hotplug_timer.pending)
		loop_timer_set_after(&service->hotplug_timer, SETTLE_TIME);
}

void hotplug_update(struct service *service)
{
	if (!service->config->discovers) {
		hotplug_stop(service);
	} else if (!service->hotplug_timer.handler) {
		service->hotplug_timer = (struct loop_timer){ service->loop, rediscover, service };
		service->hotplug_watch = uevent_watch_new(
			service->loop, SUBSYSTEMS, "ACTION=change", rediscover_soon, service);
		/* An LED may have come since the configuration was read. */
		rediscover_soon(service);
	}
}

void hotplug_stop(struct service *service)
{
	uevent_watch_free(TAKE(service->hotplug_watch));
	loop_timer_set(&service->hotplug_timer, NEVER);
	service->hotplug_timer.handler = NULL;
}
