/* SPDX-License-Identifier: MIT */
/* Each device behind a listed light is a binary sensor, which shows a problem while it has failed.
 */
#include <string.h>

#include "base/memory.h"
#include "net/mqtt/bridge.h"

static void publish(struct bridge *bridge, const struct ledd_device *device)
{
	const char *name = ledd_device_get_name(device);
	CLEANUP(freep) char *title = xasprintf("%s problem", name);
	cJSON *config = cJSON_CreateObject();

	cJSON_AddStringToObject(config, "device_class", "problem");
	cJSON_AddStringToObject(config, "entity_category", "diagnostic");
	entity_publish(bridge, entity_add(bridge, &device_kind, "binary_sensor", name), title,
		       config, strcmp(ledd_device_get_state(device), "failed") == 0 ? "ON" : "OFF");
}

static void update(struct bridge *bridge, const struct ledd_state *state)
{
	const struct ledd_light *light;
	const char *name;

	for (size_t i = 0; (light = ledd_list_get_light(ledd_state_get_lights(state), i)); i++) {
		if (!entities_find(bridge, &light_kind, ledd_light_get_name(light)))
			continue;
		for (size_t j = 0; (name = ledd_list_get_string(ledd_light_get_devices(light), j));
		     j++) {
			const struct ledd_device *device = ledd_state_find_device(state, name);

			if (device && !entities_find(bridge, &device_kind, name))
				publish(bridge, device);
		}
	}
}

const struct entity_kind device_kind = { "device", update };
