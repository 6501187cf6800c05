/* SPDX-License-Identifier: MIT */
/* Turns the daemon's signals into events, and keeps a copy of its state in step with them. */
#include "events.h"

#include <stdlib.h>
#include <string.h>

#include "state.h"

struct ledd_event {
	enum ledd_event_type type;
	const void *state, *light, *device, *layer;
	const char *property, *reason, *key;
	bool pressed;
};

static const struct kind {
	const char *interface;
	enum ledd_event_type added, removed, changed;
} kinds[] = {
	{ LIGHT_INTERFACE, LEDD_EVENT_LIGHT_ADDED, LEDD_EVENT_LIGHT_REMOVED,
	  LEDD_EVENT_LIGHT_CHANGED },
	{ DEVICE_INTERFACE, LEDD_EVENT_DEVICE_ADDED, LEDD_EVENT_DEVICE_REMOVED,
	  LEDD_EVENT_DEVICE_CHANGED },
};

static const struct kind *find_kind(const char *interface)
{
	for (size_t i = 0; interface && i < sizeof(kinds) / sizeof(kinds[0]); i++)
		if (strcmp(interface, kinds[i].interface) == 0)
			return &kinds[i];
	return NULL;
}

static void emit(struct ledd *ledd, struct ledd_event event)
{
	event.state = &ledd->state;
	if (ledd->dispatched >= 0)
		ledd->dispatched++;
	if (ledd->handler)
		ledd->handler(&event, ledd->userdata);
}

static void emit_object(struct ledd *ledd, const struct kind *kind, enum ledd_event_type type,
			const struct node *object, const char *property)
{
	struct ledd_event event = { type, .property = property };

	if (kind && strcmp(kind->interface, LIGHT_INTERFACE) == 0)
		event.light = object;
	else if (kind)
		event.device = object;
	emit(ledd, event);
}

void events_forget_daemon(struct ledd *ledd)
{
	free(ledd->owner);
	ledd->owner = NULL;
	node_clear(&ledd->state);
}

/* A call to the unique name activates nothing, and cannot reach a restarted daemon halfway. */
int events_meet_daemon(struct ledd *ledd, const char *owner)
{
	int r;

	ledd->owner = strdup(owner);
	r = ledd->owner ? state_load(ledd, owner, &ledd->state) : fail_memory(ledd);
	if (r < 0)
		events_forget_daemon(ledd);
	return r;
}

/* Each handler below gets a signal's path and arguments, and fails only for lack of memory. */

static bool on_owner_changed(struct ledd *ledd, const char *path, struct node *arguments)
{
	const char *owner = node_string(&arguments[2]);
	int r;

	if (strcmp(node_string(&arguments[0]), SERVICE) != 0 ||
	    (ledd->owner && strcmp(owner, ledd->owner) == 0))
		return true;
	if (ledd->owner) {
		events_forget_daemon(ledd);
		emit(ledd, (struct ledd_event){ LEDD_EVENT_DAEMON_LEFT });
	}
	if (!*owner)
		return true;

	/* A daemon that leaves again before it answers causes no event. */
	r = events_meet_daemon(ledd, owner);
	if (r == 0)
		emit(ledd, (struct ledd_event){ LEDD_EVENT_DAEMON_APPEARED });
	return r != -ENOMEM;
}

static bool on_added(struct ledd *ledd, const char *root, struct node *arguments)
{
	const char *path = node_string(&arguments[0]);

	for (size_t i = 0; i < arguments[1].count; i++) {
		struct node *properties = &arguments[1].items[i];
		const struct kind *kind = find_kind(properties->key);

		if (!kind)
			continue;
		if (!state_add_object(&ledd->state, kind->interface, path, properties))
			return false;
		emit_object(ledd, kind, kind->added,
			    state_find_object(&ledd->state, kind->interface, path), NULL);
	}
	return true;
}

static bool on_removed(struct ledd *ledd, const char *root, struct node *arguments)
{
	for (size_t i = 0; i < arguments[1].count; i++) {
		const struct kind *kind = find_kind(node_string(&arguments[1].items[i]));
		struct node *objects = kind ? node_find(&ledd->state, kind->interface) : NULL;
		struct node *object = node_find(objects, node_string(&arguments[0]));
		struct node removed;

		if (!kind || !object)
			continue;
		node_remove(objects, object, &removed);
		emit_object(ledd, kind, kind->removed, &removed, NULL);
		node_clear(&removed);
	}
	return true;
}

static bool on_changed(struct ledd *ledd, const char *path, struct node *arguments)
{
	const char *interface = node_string(&arguments[0]);
	const struct kind *kind = find_kind(interface);
	struct node *object = kind ? state_find_object(&ledd->state, interface, path) : NULL;

	if (strcmp(interface, MANAGER_INTERFACE) == 0)
		object = &ledd->state;
	if (!object)
		return true;
	if (!object_update(object, &arguments[1]))
		return false;
	for (size_t i = 0; i < arguments[1].count; i++)
		emit_object(ledd, kind, kind ? kind->changed : LEDD_EVENT_DAEMON_CHANGED, object,
			    arguments[1].items[i].key);
	return true;
}

static bool on_layer_ended(struct ledd *ledd, const char *path, struct node *arguments)
{
	const void *light = state_find_object(&ledd->state, LIGHT_INTERFACE, path);
	/* The state lacks a light that was removed, or added since ledd_subscribe_to_ends(). */
	const char *name = light ? ledd_light_get_name(light) : strrchr(path, '/') + 1;
	struct node layer = { 0 };
	bool done = node_put_string(&layer, "light", name) &&
		    node_put(&layer, "id", &arguments[0]) &&
		    node_put(&layer, "name", &arguments[1]);

	if (done)
		emit(ledd,
		     (struct ledd_event){ LEDD_EVENT_LAYER_ENDED, .light = light, .layer = &layer,
					  .reason = node_string(&arguments[2]) });
	node_clear(&layer);
	return done;
}

static bool on_key(struct ledd *ledd, const char *path, struct node *arguments)
{
	const void *device = state_find_object(&ledd->state, DEVICE_INTERFACE, path);

	emit(ledd, (struct ledd_event){ LEDD_EVENT_KEY, .device = device,
					.key = node_string(&arguments[0]),
					.pressed = node_bool(&arguments[1]) });
	return true;
}

static const struct signal {
	const char *interface, *member, *signature;
	bool (*handle)(struct ledd *ledd, const char *path, struct node *arguments);
} signals[] = {
	{ DBUS_INTERFACE_DBUS, "NameOwnerChanged", "sss", on_owner_changed },
	{ OBJECT_MANAGER_INTERFACE, "InterfacesAdded", "oa{sa{sv}}", on_added },
	{ OBJECT_MANAGER_INTERFACE, "InterfacesRemoved", "oas", on_removed },
	{ DBUS_INTERFACE_PROPERTIES, "PropertiesChanged", "sa{sv}as", on_changed },
	{ LIGHT_INTERFACE, "LayerEnded", "tss", on_layer_ended },
	{ DEVICE_INTERFACE, "Key", "sb", on_key },
};

/* Checks the sender too: anyone can send a signal straight to us, whatever the match rules say. */
static bool is_signal(const struct ledd *ledd, DBusMessage *message, const struct signal *signal)
{
	const char *sender = signal->handle == on_owner_changed ? DBUS_SERVICE_DBUS : ledd->owner;

	return sender && dbus_message_has_sender(message, sender) &&
	       dbus_message_is_signal(message, signal->interface, signal->member) &&
	       dbus_message_has_signature(message, signal->signature);
}

DBusHandlerResult events_on_message(DBusConnection *connection, DBusMessage *message,
				    void *userdata)
{
	struct ledd *ledd = userdata;

	for (size_t i = 0; i < sizeof(signals) / sizeof(signals[0]); i++) {
		struct node arguments = { 0 };

		if (!is_signal(ledd, message, &signals[i]))
			continue;
		if (!node_read_message(&arguments, message) ||
		    !signals[i].handle(ledd, dbus_message_get_path(message), arguments.items))
			ledd->dispatched = fail_memory(ledd);
		node_clear(&arguments);
		return DBUS_HANDLER_RESULT_HANDLED;
	}
	return DBUS_HANDLER_RESULT_NOT_YET_HANDLED;
}

enum ledd_event_type ledd_event_get_type(const struct ledd_event *event)
{
	return event ? event->type : (enum ledd_event_type)0;
}

const struct ledd_state *ledd_event_get_state(const struct ledd_event *event)
{
	return event ? event->state : NULL;
}

const struct ledd_light *ledd_event_get_light(const struct ledd_event *event)
{
	return event ? event->light : NULL;
}

const struct ledd_device *ledd_event_get_device(const struct ledd_event *event)
{
	return event ? event->device : NULL;
}

const struct ledd_layer *ledd_event_get_layer(const struct ledd_event *event)
{
	return event ? event->layer : NULL;
}

const char *ledd_event_get_property(const struct ledd_event *event)
{
	return event && event->property ? event->property : "";
}

const char *ledd_event_get_reason(const struct ledd_event *event)
{
	return event && event->reason ? event->reason : "";
}

const char *ledd_event_get_key(const struct ledd_event *event)
{
	return event && event->key ? event->key : "";
}

bool ledd_event_get_pressed(const struct ledd_event *event)
{
	return event && event->pressed;
}
