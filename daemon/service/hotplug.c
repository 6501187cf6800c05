/* SPDX-License-Identifier: MIT */
#include "service/hotplug.h"

#include "base/log.h"
#include "base/memory.h"
#include "config/discovered.h"
#include "service/service.h"
#include "system/uevent.h"

/* A line display has no event of its own, but the chip that holds it has. */
#define SUBSYSTEMS "leds i2c spi platform"

/* A gamepad's LEDs come one by one, and udev sets their permissions after that. */
#define SETTLE_TIME (200 * MSEC)

struct hotplug {
	struct service *service;
	struct uevent_watch *watch;
	sd_event_source *timer; /* NULL unless a look is due */
};

static void log_missing(const struct config *from, const struct config *in, const char *what)
{
	for (size_t i = 0; i < from->n_lights; i++)
		if (config_find_light(in, from->lights[i].name, NULL) < 0)
			log_info("the light %s has %s", from->lights[i].name, what);
}

static int on_settled(sd_event_source *source, uint64_t usec, void *userdata)
{
	struct hotplug *hotplug = userdata;
	struct service *service = hotplug->service;
	struct config *config = config_rediscover(service->config);

	hotplug->timer = sd_event_source_disable_unref(hotplug->timer);
	if (!config)
		return 0;
	log_missing(service->config, config, "gone");
	log_missing(config, service->config, "come");
	service_set_config(service, config, true);
	return 0;
}

static void look_soon(void *userdata)
{
	struct hotplug *hotplug = userdata;

	if (!hotplug->timer)
		sd_event_add_time(hotplug->service->event, &hotplug->timer, CLOCK_MONOTONIC,
				  usec_now(CLOCK_MONOTONIC) + SETTLE_TIME, MSEC, on_settled,
				  hotplug);
}

void hotplug_update(struct hotplug **hotplug, struct service *service)
{
	if (!service->config->discovers) {
		hotplug_free(TAKE(*hotplug));
	} else if (!*hotplug) {
		*hotplug = NEW(struct hotplug, 1);
		(*hotplug)->service = service;
		(*hotplug)->watch =
			uevent_watch_new_hotplug(service->event, SUBSYSTEMS, look_soon, *hotplug);
		/* For what has come since the configuration was read. */
		look_soon(*hotplug);
	}
}

void hotplug_free(struct hotplug *hotplug)
{
	if (!hotplug)
		return;
	uevent_watch_free(hotplug->watch);
	sd_event_source_disable_unref(hotplug->timer);
	free(hotplug);
}
