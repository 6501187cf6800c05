/* SPDX-License-Identifier: MIT */
/* A scene is a switch. Home Assistant's own scenes have no state, and cannot be ended. */
#include "net/mqtt/bridge.h"
#include "net/mqtt/command.h"

static bool is_active(const struct ledd_state *state, const char *scene)
{
	const struct ledd_list *active = ledd_state_get_active_scenes(state);

	for (size_t i = 0; i < ledd_list_size(active); i++)
		if (name_equal(ledd_list_get_string(active, i), scene))
			return true;
	return false;
}

static void update(struct bridge *bridge, const struct ledd_state *state)
{
	const struct ledd_list *scenes = ledd_state_get_scenes(state);
	const char *name;

	for (size_t i = 0; (name = ledd_list_get_string(scenes, i)); i++)
		if (names_have(&bridge->config->scenes, name))
			entity_publish(bridge, entity_add(bridge, &scene_kind, "switch", name),
				       name, cJSON_CreateObject(),
				       is_active(state, name) ? "ON" : "OFF");
}

static int obey(struct bridge *bridge, struct entity *entity, const struct ledd_state *state,
		const struct message *message, struct error *error)
{
	bool on;
	int r = command_read_switch(message->payload, message->size, &on, error);

	if (r < 0)
		return r;
	r = on ? ledd_activate(bridge->link.ledd, entity->name, NULL)
	       : ledd_deactivate(bridge->link.ledd, entity->name);
	return bridge_check_call(bridge, r, error);
}

const struct entity_kind scene_kind = { "scene", update, obey };
