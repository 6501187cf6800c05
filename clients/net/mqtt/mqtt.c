/* SPDX-License-Identifier: MIT */
/* `ledd-net mqtt`: when the entities are brought up to date, and where each message goes. */
#include <string.h>

#include "base/memory.h"
#include "net/mqtt/bridge.h"
#include "net/services.h"

/* A burst of changes in ledd is published at this pace. A command is answered at once. */
#define UPDATE_INTERVAL (100 * MSEC)
#define RETRY_INTERVAL SEC
/* When Home Assistant starts, its devices should not all answer at the same moment. */
#define LONGEST_ANNOUNCE_DELAY SEC
/* Home Assistant says "online" here, unless its user has moved that along with the prefix. */
#define USUAL_BIRTH_TOPIC "homeassistant/status"

const bool mqtt_is_built = true;

static void set_online(struct bridge *bridge, bool online)
{
	bridge->online = online;
	broker_publish(&bridge->broker, bridge->status_topic, online ? "online" : "offline");
}

static void update(void *userdata)
{
	struct bridge *bridge = userdata;
	const struct mqtt_config *config = bridge->config;
	CLEANUP(ledd_state_freep) struct ledd_state *state = NULL;
	usec_t now = usec_now(CLOCK_BOOTTIME);

	if (!bridge->broker.connected || !bridge->link.present)
		return;
	bridge->next_update = now + UPDATE_INTERVAL;
	if (ledd_get_state(bridge->link.ledd, &state) < 0) {
		log_debug("cannot read the state of ledd: %s", ledd_error(bridge->link.ledd));
		set_online(bridge, false);
		loop_timer_set_after(&bridge->update, RETRY_INTERVAL);
		return;
	}
	entities_update(bridge, state);
	if (!bridge->online)
		set_online(bridge, true);

	/* Only now is it known which of the entities that the broker remembers are still listed. */
	if (!bridge->watching_discovery) {
		CLEANUP(freep)
		char *pattern = xasprintf("%s/+/%s/+/config", config->discovery_prefix, config->id);

		broker_subscribe(&bridge->broker, pattern);
		bridge->watching_discovery = true;
	}
}

static void announce(void *userdata)
{
	struct bridge *bridge = userdata;

	entities_forget_published(bridge);
	bridge->online = false;
	if (bridge->link.present)
		loop_timer_set(&bridge->update, 0);
	else
		set_online(bridge, false);
}

/* A meter may change a layer or a variable many times a second. */
static bool matters(struct bridge *bridge, const struct ledd_event *event)
{
	switch (ledd_event_get_type(event)) {
	case LEDD_EVENT_KEY:
	case LEDD_EVENT_LAYER_ENDED:
		return false;
	case LEDD_EVENT_LIGHT_CHANGED:
		return entities_find(bridge, &light_kind,
				     ledd_light_get_name(ledd_event_get_light(event)));
	default:
		return bridge->config->variables.count > 0 ||
		       strcmp(ledd_event_get_property(event), "Variables") != 0;
	}
}

static void on_event(const struct ledd_event *event, void *userdata)
{
	struct bridge *bridge = userdata;

	if (!bridge->update.pending && matters(bridge, event))
		loop_timer_set(&bridge->update, bridge->next_update);
}

static void on_presence(void *userdata)
{
	struct bridge *bridge = userdata;

	if (bridge->link.present)
		loop_timer_set(&bridge->update, 0);
	else
		set_online(bridge, false);
}

static void on_connect(void *userdata)
{
	struct bridge *bridge = userdata;
	CLEANUP(freep) char *commands = xasprintf("%s/+/+/set", bridge->topic);
	CLEANUP(freep) char *birth = xasprintf("%s/status", bridge->config->discovery_prefix);

	broker_subscribe(&bridge->broker, commands);
	broker_subscribe(&bridge->broker, birth);
	if (strcmp(birth, USUAL_BIRTH_TOPIC) != 0)
		broker_subscribe(&bridge->broker, USUAL_BIRTH_TOPIC);
	bridge->watching_discovery = false;
	announce(bridge);
}

static int run_command(struct bridge *bridge, struct entity *entity, const struct message *message,
		       struct error *error)
{
	CLEANUP(ledd_state_freep) struct ledd_state *state = NULL;
	int r;

	/* It would be obeyed again at each connection, long after someone has meant it. */
	if (message->retained)
		return error_set(error, -EINVAL, "it was retained by the broker");
	if (!bridge->link.present)
		return error_set(error, -ECONNREFUSED, "ledd is not running");
	if (!entity)
		return error_set(error, -ENOENT, "no such entity is listed");

	/* Home Assistant waits for an answer, even to a command that changes nothing. */
	free(TAKE(entity->state));
	loop_timer_set(&bridge->update, 0);
	r = bridge_check_call(bridge, ledd_get_state(bridge->link.ledd, &state), error);
	return r < 0 ? r : entity->kind->command(bridge, entity, state, message, error);
}

static void on_command(struct bridge *bridge, const struct message *message)
{
	struct error error;

	if (run_command(bridge, entities_find_by_command(bridge, message->topic), message, &error) <
	    0)
		log_limited(&bridge->command_log, LOG_WARNING, "%.128s: dropped a command: %s",
			    message->topic, error.message);
	else
		log_debug("%s: %.256s", message->topic, message->payload);
}

static void on_message(void *userdata, const struct message *message)
{
	struct bridge *bridge = userdata;
	const char *slash = strrchr(message->topic, '/');

	/* An empty message is someone clearing a retained one. */
	if (message->size == 0 || !slash)
		return;
	if (strcmp(slash, "/set") == 0) {
		on_command(bridge, message);
	} else if (strcmp(slash, "/status") == 0) {
		/* The microseconds of the clock are random enough for the delay. */
		if (strcmp(message->payload, "online") == 0 && !message->retained &&
		    !bridge->announce.pending)
			loop_timer_set_after(&bridge->announce,
					     usec_now(CLOCK_BOOTTIME) % LONGEST_ANNOUNCE_DELAY);
	} else if (strcmp(slash, "/config") == 0 && message->retained &&
		   bridge->watching_discovery) {
		entities_check_discovery(bridge, message);
	}
}

int mqtt_run(const struct mqtt_config *config, struct loop *loop, enum ledd_bus bus,
	     struct error *error)
{
	CLEANUP(freep) char *topic = xasprintf("ledd/%s", config->id);
	CLEANUP(freep) char *status_topic = xasprintf("%s/status", topic);
	struct bridge bridge = {
		.config = config,
		.link = { bus, on_presence, on_event, &bridge },
		.broker = { config, status_topic, on_connect, on_message, &bridge },
		.topic = topic,
		.status_topic = status_topic,
		.update = { loop, update, &bridge },
		.announce = { loop, announce, &bridge },
		.command_log = { 5 },
		.state_log = { 10 },
	};
	int r = broker_start(&bridge.broker, loop, error);

	if (r < 0)
		return r;
	cJSON_InitHooks(&(cJSON_Hooks){ xmalloc, free });
	link_start(&bridge.link, loop);
	r = loop_run(loop);

	loop_timer_set(&bridge.update, NEVER);
	loop_timer_set(&bridge.announce, NEVER);
	broker_finish(&bridge.broker);
	link_finish(&bridge.link);
	entities_finish(&bridge);
	return r < 0 ? error_set(error, r, "the main loop has failed: %s", strerror(-r)) : 0;
}
