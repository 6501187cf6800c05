/* SPDX-License-Identifier: MIT */
/* Keeps the bus's match rules, so that only the signals that a program needs wake it. */
#include <stdio.h>

#include "events.h"
#include "request.h"

#define OWNER_MATCH \
	"type='signal',sender='" DBUS_SERVICE_DBUS "',member='NameOwnerChanged',arg0='" SERVICE "'"
#define DAEMON_MATCH "type='signal',sender='" SERVICE "',path_namespace='" ROOT_PATH "'"
#define ENDS_MATCH \
	"type='signal',sender='" SERVICE "',interface='" LIGHT_INTERFACE "',member='LayerEnded'"

/* Each match rule costs a round trip, and the system bus allows a connection only a few hundred. */
#define MAX_MATCHES 64

enum precision {
	BY_LIGHT_AND_NAME,
	BY_NAME,
	BY_NOTHING,
};

static int ask_bus(struct ledd *ledd, const char *member, const char *argument, struct node *ret)
{
	struct request request;

	request_init(&request, ledd, DBUS_SERVICE_DBUS, DBUS_PATH_DBUS, DBUS_INTERFACE_DBUS,
		     member);
	request_add_string(&request, "the argument", argument);
	return request_send(&request, ret ? "s" : "", ret);
}

static int put_match(struct ledd *ledd, struct node *matches, const char *match)
{
	return node_put(matches, match, &(struct node){ 0 }) ? 0 : fail_memory(ledd);
}

/* Adds the new rules before it removes the old rules, so that no signal is missed. */
static int replace_matches(struct ledd *ledd, const struct node *wanted)
{
	struct node *matches = &ledd->matches;
	int r = 0;

	for (size_t i = 0; r == 0 && i < wanted->count; i++) {
		if (node_find(matches, wanted->items[i].key))
			continue;
		r = ask_bus(ledd, "AddMatch", wanted->items[i].key, NULL);
		if (r == 0)
			r = put_match(ledd, matches, wanted->items[i].key);
	}
	for (size_t i = matches->count; r == 0 && i-- > 0;) {
		struct node old;

		if (node_find(wanted, matches->items[i].key))
			continue;
		node_remove(matches, &matches->items[i], &old);
		r = ask_bus(ledd, "RemoveMatch", old.key, NULL);
		node_clear(&old);
	}
	return r;
}

static int start_following(struct ledd *ledd)
{
	struct node owner = { 0 };
	int r = ask_bus(ledd, "AddMatch", OWNER_MATCH, NULL);

	if (r < 0)
		return r;
	r = ask_bus(ledd, "GetNameOwner", SERVICE, &owner);
	if (r == 0)
		r = events_meet_daemon(ledd, node_string(&owner));
	node_clear(&owner);
	if (r < 0 && r != -ECONNREFUSED)
		return r;
	if (!dbus_connection_add_filter(ledd->connection, events_on_message, ledd, NULL))
		return fail_memory(ledd);
	return 0;
}

/* Adds the match rule before it loads the state, so that no change is missed. */
static int subscribe(struct ledd *ledd, enum subscription kind, ledd_handler handler,
		     void *userdata)
{
	struct node match = { .key = kind == SUBSCRIBED_TO_ALL ? DAEMON_MATCH : ENDS_MATCH };
	int r = connection_check(ledd);
	bool first;

	if (r < 0)
		return r;
	first = ledd->subscribed == SUBSCRIBED_TO_NOTHING;
	if (!first && ledd->subscribed != kind)
		return fail(ledd, -EBUSY, "this handle has the other kind of subscription");

	ledd->subscribed = kind;
	r = replace_matches(ledd, &(struct node){ .items = &match, .count = 1 });
	if (r == 0 && first)
		r = start_following(ledd);
	if (r == 0) {
		ledd->handler = handler;
		ledd->userdata = userdata;
	} else if (first) {
		ledd->subscribed = SUBSCRIBED_TO_NOTHING;
		events_forget_daemon(ledd);
	}
	return r;
}

int ledd_subscribe(struct ledd *ledd, ledd_handler handler, void *userdata)
{
	return subscribe(ledd, SUBSCRIBED_TO_ALL, handler, userdata);
}

int ledd_subscribe_to_ends(struct ledd *ledd, ledd_handler handler, void *userdata)
{
	return subscribe(ledd, SUBSCRIBED_TO_ENDS, handler, userdata);
}

/* A rule can match only strings, so the rule names the layer and leaves out its id. */
static int put_layer_match(struct ledd *ledd, struct node *matches, const struct ledd_layer *layer,
			   enum precision precision)
{
	char match[sizeof(ENDS_MATCH ",arg1='',path=''") + MAX_NAME + sizeof(struct request_path)];
	char *end = match + sprintf(match, ENDS_MATCH);

	if (precision <= BY_NAME)
		end += sprintf(end, ",arg1='%.*s'", MAX_NAME, ledd_layer_get_name(layer));
	if (precision == BY_LIGHT_AND_NAME)
		sprintf(end, ",path='%s'",
			object_path(OBJECT_LIGHT, ledd_layer_get_light(layer)).text);
	return put_match(ledd, matches, match);
}

int ledd_narrow_to_layers(struct ledd *ledd, const struct ledd_layer *const *layers, size_t count)
{
	enum precision precision = BY_LIGHT_AND_NAME;
	struct node wanted = { 0 };
	int r = connection_check(ledd);

	if (r < 0)
		return r;
	if (ledd->subscribed != SUBSCRIBED_TO_ENDS)
		return fail(ledd, -EINVAL, "ledd_subscribe_to_ends() must come first");
	if (!layers && count > 0)
		return fail(ledd, -EINVAL, "the layers are missing");

	do {
		node_clear(&wanted);
		for (size_t i = 0; r == 0 && i < count && wanted.count <= MAX_MATCHES; i++)
			r = put_layer_match(ledd, &wanted, layers[i], precision);
		precision++;
	} while (r == 0 && wanted.count > MAX_MATCHES);
	if (r == 0)
		r = replace_matches(ledd, &wanted);
	node_clear(&wanted);
	return r;
}
