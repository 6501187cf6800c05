/* SPDX-License-Identifier: MIT */
/*
 * What the files of `ledd-net mqtt` share. The bridge keeps no state that matters: it reads ledd's
 * whole state after each change, turns that into entities, and publishes what differs.
 */
#pragma once

#include "net/link.h"
#include "net/mqtt/broker.h"
#include "net/mqtt/json.h"

/* Something that Home Assistant shows. Its topics are ledd/ID/KIND/NAME/state and .../set. */
struct entity {
	const struct entity_kind *kind;
	char name[NAME_SIZE];
	char *config_topic;
	char *config, *state; /* as last published, or NULL if they have to be published */
	bool listed;	      /* in the update that is running */

	/* Of a light. */
	uint32_t color; /* the last one that was chosen, for effects that bring their own */
	char *hidden;	/* why its colour cannot be seen, as last logged */
};

struct bridge {
	const struct mqtt_config *config;
	struct link link;
	struct broker broker;
	char *topic, *status_topic; /* ledd/ID, and ledd/ID/status */

	struct entity *entities;
	size_t n_entities;
	bool online, watching_discovery; /* in this connection to the broker */
	struct loop_timer update, announce;
	usec_t next_update;

	char *missing; /* the listed names that ledd lacks, as last logged */
	struct log_limit command_log, state_log;
};

struct entity_kind {
	const char *name;
	/* Calls entity_add() and entity_publish() for each entity of this kind that is listed. */
	void (*update)(struct bridge *bridge, const struct ledd_state *state);
	/* NULL if the kind takes no commands. The payload is not empty. */
	int (*command)(struct bridge *bridge, struct entity *entity, const struct ledd_state *state,
		       const struct message *message, struct error *error);
	/* Undoes the commands to an entity that has been removed. May be NULL. */
	void (*release)(struct bridge *bridge, const char *name);
};

extern const struct entity_kind light_kind, scene_kind, variable_kind, device_kind;

/* Finds or makes an entity, and keeps it listed. The pointer is valid until the next call. */
struct entity *entity_add(struct bridge *bridge, const struct entity_kind *kind,
			  const char *component, const char *name);
/* Takes over `config`, and adds the keys that all entities have. Sends only what has changed. */
void entity_publish(struct bridge *bridge, struct entity *entity, const char *title, cJSON *config,
		    const char *state);

/* Publishes what has changed, and removes the entities that are no longer listed. */
void entities_update(struct bridge *bridge, const struct ledd_state *state);
/* Has the next update publish everything. */
void entities_forget_published(struct bridge *bridge);
/* NULL unless an entity of that kind and name is listed. */
struct entity *entities_find(struct bridge *bridge, const struct entity_kind *kind,
			     const char *name);
/* NULL unless the topic is the command topic of an entity. */
struct entity *entities_find_by_command(struct bridge *bridge, const char *topic);
/* Removes an entity that an earlier run has announced, if it is no longer listed. */
void entities_check_discovery(struct bridge *bridge, const struct message *message);
void entities_finish(struct bridge *bridge);

/* Whether a list has the name, or "all". */
bool names_have(const struct names *names, const char *name);

/* Puts the library's last error in `error` if `code` is a failure, and returns `code`. */
static inline int bridge_check_call(struct bridge *bridge, int code, struct error *error)
{
	return code < 0 ? error_set(error, code, "%s", ledd_error(bridge->link.ledd)) : code;
}
