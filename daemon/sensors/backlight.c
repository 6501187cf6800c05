/* SPDX-License-Identifier: MIT */
/* `backlight` and `backlight:NAME`: how bright the screen is set. */
#include <string.h>

#include "base/memory.h"
#include "io/sysfs.h"
#include "sensors/internal.h"
#include "system/uevent.h"

#define BACKLIGHTS "/sys/class/backlight"

static char *find_panel_of_card(const char *drm, const char *card)
{
	CLEANUP(freep) char *folder = xasprintf("%s/%s", drm, card);
	CLEANUP(listing_finish) struct listing connectors = listing_read(folder, "card");

	for (size_t i = 0; i < connectors.n_names; i++)
		if (strstr(connectors.names[i], "-eDP-") || strstr(connectors.names[i], "-LVDS-"))
			return xasprintf("%s/%s", folder, connectors.names[i]);
	return NULL;
}

/* The backlight's `device` if that is a DRM connector, as a panel's own backlight has; or NULL. */
static char *own_connector(const char *backlight)
{
	CLEANUP(freep) char *device = xasprintf("%s/device", backlight);
	CLEANUP(freep) char *target = realpath(device, NULL);
	const char *name = target ? strrchr(target, '/') + 1 : "";

	if (sysfs_has(device, "dpms") || sysfs_has(device, "enabled") ||
	    (strncmp(name, "card", 4) == 0 && strchr(name, '-')))
		return TAKE(device);
	return NULL;
}

/* A screen that is switched off keeps its brightness, and amdgpu leaves bl_power alone too. */
static bool is_screen_off(const char *backlight)
{
	CLEANUP(freep) char *connector = own_connector(backlight);
	CLEANUP(freep) char *drm = xasprintf("%s/device/drm", backlight);
	CLEANUP(listing_finish) struct listing cards = listing_read(drm, "card");
	struct error unused;
	char dpms[16];
	int64_t power;

	if (attribute_read_integer(backlight, "bl_power", &power, &unused) == 0 && power != 0)
		return true;
	if (connector && attribute_is(connector, "enabled", "disabled"))
		return true;
	/* Under older kernels, `device` is the graphics card. */
	if (!connector && cards.n_names > 0)
		connector = find_panel_of_card(drm, cards.names[0]);
	return connector && sysfs_read(connector, "dpms", dpms, sizeof(dpms), &unused) == 0 &&
	       *dpms && !name_equal(dpms, "On");
}

/*
 * The kernel asks programs to choose by `type`. Within a type, a backlight with a connected panel
 * comes first, and one whose connector has no panel comes last.
 */
static unsigned rank(const char *backlight)
{
	static const char types[][12] = { "firmware", "platform", "raw" };
	CLEANUP(freep) char *connector = own_connector(backlight);
	unsigned type = 0;

	while (type < ARRAY_SIZE(types) && !attribute_is(backlight, "type", types[type]))
		type++;
	if (!connector)
		return 3 * type + 1;
	return 3 * type + (attribute_is(connector, "status", "disconnected") ? 2 : 0);
}

static char *find_backlight(const char *name)
{
	CLEANUP(listing_finish) struct listing all = listing_read(BACKLIGHTS, name);
	char *best = NULL;

	for (size_t i = 0; i < all.n_names; i++) {
		CLEANUP(freep) char *folder = xasprintf(BACKLIGHTS "/%s", all.names[i]);

		if (*name ? strcmp(all.names[i], name) == 0 : !best || rank(folder) < rank(best)) {
			free(best);
			best = TAKE(folder);
		}
	}
	return best;
}

static int read_backlight(const struct sensor_spec *spec, struct sensor_history *history,
			  struct reading *ret, struct error *error)
{
	CLEANUP(freep) char *folder = find_backlight(spec->argument);
	int64_t level, max = 0;
	int r;

	if (!folder && *spec->argument)
		return error_set(error, -ENOENT, "this machine has no backlight '%s'",
				 spec->argument);
	if (!folder)
		return error_set(error, -ENOENT, "this machine has no backlight");
	r = attribute_read_integer(folder, "brightness", &level, error);
	if (r == 0)
		r = attribute_read_integer(folder, "max_brightness", &max, error);
	if (r < 0)
		return r;
	if (max <= 0)
		return error_set(error, -ENODATA, "%s has no range", folder);
	if (is_screen_off(folder))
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
	.example = "intel_backlight",
	.longest_argument = 127,
	.type = READING_FRACTION,
	.read = read_backlight,
	.pace = PACE_INTERVAL, /* a screen that goes off sends no event */
	.events = &(const struct sensor_events){ open_events, close_events },
};
