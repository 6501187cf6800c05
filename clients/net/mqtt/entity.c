/* SPDX-License-Identifier: MIT */
/* The list of entities, and Home Assistant's discovery: PREFIX/COMPONENT/ID/KIND-NAME/config. */
#include <string.h>

#include "base/memory.h"
#include "net/mqtt/bridge.h"

/* A device is listed if a light of it is, so the lights come first. */
static const struct entity_kind *const kinds[] = { &light_kind, &scene_kind, &variable_kind,
						   &device_kind };

static char *make_topic(const struct bridge *bridge, const struct entity_kind *kind,
			const char *name, const char *last)
{
	return xasprintf("%s/%s/%s/%s", bridge->topic, kind->name, name, last);
}

static struct entity *find_by_config(struct bridge *bridge, const char *topic)
{
	FOREACH(entity, bridge->entities, bridge->n_entities)
		if (strcmp(entity->config_topic, topic) == 0)
			return entity;
	return NULL;
}

struct entity *entities_find(struct bridge *bridge, const struct entity_kind *kind,
			     const char *name)
{
	FOREACH(entity, bridge->entities, bridge->n_entities)
		if (entity->listed && entity->kind == kind && name_equal(entity->name, name))
			return entity;
	return NULL;
}

struct entity *entities_find_by_command(struct bridge *bridge, const char *topic)
{
	FOREACH(entity, bridge->entities, bridge->n_entities) {
		CLEANUP(freep) char *own = make_topic(bridge, entity->kind, entity->name, "set");

		if (entity->kind->command && strcmp(own, topic) == 0)
			return entity;
	}
	return NULL;
}

struct entity *entity_add(struct bridge *bridge, const struct entity_kind *kind,
			  const char *component, const char *name)
{
	CLEANUP(freep)
	char *topic = xasprintf("%s/%s/%s/%s-%s/config", bridge->config->discovery_prefix,
				component, bridge->config->id, kind->name, name);
	struct entity *entity = find_by_config(bridge, topic);

	if (!entity) {
		entity = APPEND(bridge->entities, bridge->n_entities);
		*entity = (struct entity){ kind, .config_topic = TAKE(topic), .color = 0xffffff };
		name_copy(entity->name, name);
	}
	entity->listed = true;
	return entity;
}

static void add_common_keys(const struct bridge *bridge, const struct entity *entity,
			    const char *title, cJSON *config)
{
	CLEANUP(freep) char *machine = xasprintf("ledd-%s", bridge->config->id);
	CLEANUP(freep) char *id = xasprintf("%s-%s-%s", machine, entity->kind->name, entity->name);
	CLEANUP(freep) char *state = make_topic(bridge, entity->kind, entity->name, "state");
	CLEANUP(freep) char *command = make_topic(bridge, entity->kind, entity->name, "set");
	cJSON *device, *origin;

	cJSON_AddStringToObject(config, "name", title);
	cJSON_AddStringToObject(config, "unique_id", id);
	cJSON_AddStringToObject(config, "availability_topic", bridge->status_topic);
	cJSON_AddStringToObject(config, "state_topic", state);
	if (entity->kind->command)
		cJSON_AddStringToObject(config, "command_topic", command);

	device = cJSON_AddObjectToObject(config, "device");
	json_append_string(cJSON_AddArrayToObject(device, "identifiers"), machine);
	cJSON_AddStringToObject(device, "name", bridge->config->name);
	cJSON_AddStringToObject(device, "model", "ledd");
	origin = cJSON_AddObjectToObject(config, "origin");
	cJSON_AddStringToObject(origin, "name", "ledd-net");
	cJSON_AddStringToObject(origin, "sw_version", LEDD_VERSION);
}

static void publish_if_new(struct bridge *bridge, const char *topic, const char *payload,
			   char **last)
{
	if (*last && strcmp(*last, payload) == 0)
		return;
	broker_publish(&bridge->broker, topic, payload);
	free(*last);
	*last = xstrdup(payload);
}

void entity_publish(struct bridge *bridge, struct entity *entity, const char *title, cJSON *config,
		    const char *state)
{
	CLEANUP(freep) char *topic = make_topic(bridge, entity->kind, entity->name, "state");
	CLEANUP(freep) char *text = NULL;

	add_common_keys(bridge, entity, title, config);
	text = cJSON_PrintUnformatted(config);
	cJSON_Delete(config);
	publish_if_new(bridge, entity->config_topic, text, &entity->config);
	publish_if_new(bridge, topic, state, &entity->state);
}

/* A variable whose type has changed is still listed, as another component. */
static void withdraw(struct bridge *bridge, const char *config_topic,
		     const struct entity_kind *kind, const char *name)
{
	CLEANUP(freep) char *state_topic = make_topic(bridge, kind, name, "state");

	broker_publish(&bridge->broker, config_topic, "");
	if (entities_find(bridge, kind, name))
		return;
	log_debug("removed the %s %s from Home Assistant", kind->name, name);
	broker_publish(&bridge->broker, state_topic, "");
	if (kind->release && bridge->link.present)
		kind->release(bridge, name);
}

static void entity_finish(struct entity *entity)
{
	free(entity->config_topic);
	free(entity->config);
	free(entity->state);
	free(entity->hidden);
}

static void remove_unlisted(struct bridge *bridge)
{
	for (size_t i = bridge->n_entities; i-- > 0;) {
		struct entity *entity = &bridge->entities[i];

		if (entity->listed)
			continue;
		withdraw(bridge, entity->config_topic, entity->kind, entity->name);
		entity_finish(entity);
		*entity = bridge->entities[--bridge->n_entities];
	}
}

bool names_have(const struct names *names, const char *name)
{
	for (size_t i = 0; i < names->count; i++)
		if (name_equal(names->items[i], name) || name_equal(names->items[i], "all"))
			return true;
	return false;
}

static void find_missing(struct bridge *bridge, const struct entity_kind *kind,
			 const struct names *names, const struct ledd_state *state,
			 struct error *missing)
{
	for (size_t i = 0; i < names->count; i++) {
		const char *name = names->items[i];

		if (!name_equal(name, "all") && !entities_find(bridge, kind, name) &&
		    !(kind == &light_kind && ledd_state_find_group(state, name)))
			error_append(missing, "%s%s '%s'", *missing->message ? ", " : "",
				     kind->name, name);
	}
}

static void log_missing(struct bridge *bridge, const struct ledd_state *state)
{
	struct error missing = { 0 };

	find_missing(bridge, &light_kind, &bridge->config->lights, state, &missing);
	find_missing(bridge, &scene_kind, &bridge->config->scenes, state, &missing);
	find_missing(bridge, &variable_kind, &bridge->config->variables, state, &missing);
	if (*missing.message && (!bridge->missing || strcmp(missing.message, bridge->missing) != 0))
		log_limited(&bridge->state_log, LOG_WARNING, "listed, but unknown to ledd: %s",
			    missing.message);
	free(bridge->missing);
	bridge->missing = xstrdup(missing.message);
}

void entities_update(struct bridge *bridge, const struct ledd_state *state)
{
	FOREACH(entity, bridge->entities, bridge->n_entities)
		entity->listed = false;
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++)
		kinds[i]->update(bridge, state);
	remove_unlisted(bridge);
	log_missing(bridge, state);
}

void entities_forget_published(struct bridge *bridge)
{
	FOREACH(entity, bridge->entities, bridge->n_entities) {
		free(TAKE(entity->config));
		free(TAKE(entity->state));
	}
}

/* Another program may use the same node id, but its entities do not have this status topic. */
void entities_check_discovery(struct bridge *bridge, const struct message *message)
{
	CLEANUP(freep) char *mark = xasprintf("\"%s\"", bridge->status_topic);
	CLEANUP(freep) char *topic = xstrdup(message->topic);
	const char *object;

	if (find_by_config(bridge, topic) || !strstr(message->payload, mark))
		return;
	*strrchr(topic, '/') = '\0';
	object = strrchr(topic, '/') ? strrchr(topic, '/') + 1 : topic;
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++) {
		size_t length = strlen(kinds[i]->name);

		if (strncmp(object, kinds[i]->name, length) == 0 && object[length] == '-' &&
		    name_check(object + length + 1, &(struct error){ 0 }) == 0)
			withdraw(bridge, message->topic, kinds[i], object + length + 1);
	}
}

void entities_finish(struct bridge *bridge)
{
	FOREACH(entity, bridge->entities, bridge->n_entities)
		entity_finish(entity);
	free(bridge->entities);
	free(bridge->missing);
}
