/* SPDX-License-Identifier: MIT */
/* `backlight`: how bright the screen is set. */
#include "base/memory.h"
#include "io/sysfs.h"
#include "sensors/internal.h"
#include "system/uevent.h"

#define BACKLIGHTS "/sys/class/backlight"

/* One panel may have several, and the kernel asks programs to prefer them in this order. */
static char *find_backlight(void)
{
	static const char types[][12] = { "firmware", "platform", "raw" };
	CLEANUP(listing_finish) struct listing all = listing_read(BACKLIGHTS, "");

	for (size_t type = 0; type <= ARRAY_SIZE(types); type++) {
		for (size_t i = 0; i < all.n_names; i++) {
			CLEANUP(freep) char *folder = xasprintf(BACKLIGHTS "/%s", all.names[i]);

			if (type == ARRAY_SIZE(types) || attribute_is(folder, "type", types[type]))
				return TAKE(folder);
		}
	}
	return NULL;
}

static int read_backlight(const struct sensor_spec *spec, struct sensor_history *history,
			  struct reading *ret, struct error *error)
{
	CLEANUP(freep) char *folder = find_backlight();
	int64_t level, max = 0, power;
	struct error unused;
	int r;

	if (!folder)
		return error_set(error, -ENOENT, "this machine has no backlight");
	r = attribute_read_integer(folder, "brightness", &level, error);
	if (r == 0)
		r = attribute_read_integer(folder, "max_brightness", &max, error);
	if (r < 0)
		return r;
	if (max <= 0)
		return error_set(error, -ENODATA, "%s has no range", folder);
	/* A screen that is switched off keeps its brightness. */
	if (attribute_read_integer(folder, "bl_power", &power, &unused) == 0 && power != 0)
		level = 0;
	*ret = reading_from_number(READING_FRACTION, (double)CLAMP(level, 0, max) / (double)max);
	return 0;
}

static void on_event(void *sensors)
{
	sensors_read_served(sensors, backlight_sensor.events, 0);
}

static void *open_events(struct loop *loop, struct sensors *sensors)
{
	return uevent_watch_new(loop, "backlight", NULL, on_event, sensors);
}

static void close_events(void *watch)
{
	uevent_watch_free(watch);
}

const struct sensor_kind backlight_sensor = {
	"backlight",
	.type = READING_FRACTION,
	.read = read_backlight,
	.pace = PACE_INTERVAL, /* bl_power sends no event */
	.events = &(const struct sensor_events){ open_events, close_events },
};
