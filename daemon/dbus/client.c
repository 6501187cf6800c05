/* SPDX-License-Identifier: MIT */
/*
 * Finds out who each caller is, and notices when a caller leaves the bus. Every question to the bus
 * is asynchronous: a blocking call would have to read past all that a flooding client has queued.
 */
#include <stdio.h>
#include <string.h>

#include "base/log.h"
#include "dbus/internal.h"
#include "system/process.h"

#define DRIVER "org.freedesktop.DBus"
#define DRIVER_PATH "/org/freedesktop/DBus"

/* How many clients with nothing bound are remembered, to save looking them up again. */
#define MAX_REMEMBERED 8

struct client {
	struct client *next;
	struct clients *clients;
	struct owner owner;
	sd_bus_slot *lookup;	/* while the bus is being asked who the client is */
	sd_bus_message *reply;	/* held back until the lookup ends */
	sd_bus_slot *match;	/* for the signal that a watched client has left */
	sd_bus_slot *roll_call; /* in case the client left before the match was in place */
};

static void client_free(struct client *client)
{
	struct client **link = &client->clients->first;

	while (*link != client)
		link = &(*link)->next;
	*link = client->next;

	if (client->reply)
		sd_bus_send(NULL, client->reply, NULL);
	sd_bus_message_unref(client->reply);
	sd_bus_slot_unref(client->lookup);
	sd_bus_slot_unref(client->match);
	sd_bus_slot_unref(client->roll_call);
	free(client);
}

void clients_finish(struct clients *clients)
{
	while (clients->first)
		client_free(clients->first);
}

static int read_credentials(sd_bus_message *reply, struct owner *owner)
{
	TRY(sd_bus_message_enter_container(reply, 'a', "{sv}"));
	while (sd_bus_message_enter_container(reply, 'e', "sv") > 0) {
		const char *key;

		TRY(sd_bus_message_read_basic(reply, 's', &key));
		if (strcmp(key, "ProcessID") == 0)
			TRY(sd_bus_message_read(reply, "v", "u", &owner->pid));
		else if (strcmp(key, "UnixUserID") == 0)
			TRY(sd_bus_message_read(reply, "v", "u", &owner->uid));
		else
			TRY(sd_bus_message_skip(reply, "v"));
		TRY(sd_bus_message_exit_container(reply));
	}
	return 0;
}

static int on_credentials(sd_bus_message *reply, void *userdata, sd_bus_error *unused)
{
	struct client *client = userdata;

	client->lookup = sd_bus_slot_unref(client->lookup);
	if (!sd_bus_message_get_error(reply) && read_credentials(reply, &client->owner) >= 0)
		process_describe(&client->owner);
	if (client->reply)
		sd_bus_send(NULL, client->reply, NULL);
	client->reply = sd_bus_message_unref(client->reply);
	service_describe_owner(client->clients->service, &client->owner);
	return 0;
}

static void leave(struct client *client)
{
	service_disconnect(client->clients->service, client->owner.sender);
	client_free(client);
}

static int on_owner_changed(sd_bus_message *signal, void *userdata, sd_bus_error *unused)
{
	const char *sender = sd_bus_message_get_sender(signal), *owner;

	if (sender && strcmp(sender, DRIVER) == 0 &&
	    sd_bus_message_read(signal, "sss", NULL, NULL, &owner) > 0 && !*owner)
		leave(userdata);
	return 0;
}

static int on_roll_call(sd_bus_message *reply, void *userdata, sd_bus_error *unused)
{
	int present;

	if (!sd_bus_message_get_error(reply) && sd_bus_message_read(reply, "b", &present) > 0 &&
	    !present)
		leave(userdata);
	return 0;
}

/* Without this handler, sd-bus would answer a refused match by closing the connection. */
static int on_match_added(sd_bus_message *reply, void *userdata, sd_bus_error *unused)
{
	struct client *client = userdata;
	const sd_bus_error *refusal = sd_bus_message_get_error(reply);

	if (refusal) {
		log_warning("cannot watch %s, so its bound layers end: %s", client->owner.sender,
			    refusal->name);
		leave(client);
	}
	return 0;
}

static int watch(struct client *client, struct error *error)
{
	sd_bus *bus = client->clients->bus;
	CLEANUP(freep) char *rule = NULL;
	unsigned count = 0;
	int r;

	if (client->match)
		return 0;
	for (const struct client *other = client->clients->first; other; other = other->next)
		count += other->match != NULL;
	if (count >= LIMIT_BOUND_CLIENTS)
		return error_set(error, -E2BIG,
				 "the limit of %d clients with bound layers is reached",
				 LIMIT_BOUND_CLIENTS);

	rule = xasprintf("type='signal',sender='" DRIVER "',member='NameOwnerChanged',arg0='%s'",
			 client->owner.sender);
	r = sd_bus_add_match_async(bus, &client->match, rule, on_owner_changed, on_match_added,
				   client);
	if (r >= 0)
		r = sd_bus_call_method_async(bus, &client->roll_call, DRIVER, DRIVER_PATH, DRIVER,
					     "NameHasOwner", on_roll_call, client, "s",
					     client->owner.sender);
	return r < 0 ? error_set(error, r, "cannot watch the caller: %s", strerror(-r)) : 0;
}

static void forget_oldest(struct clients *clients)
{
	unsigned count = 0;

	for (struct client *client = clients->first, *next; client; client = next) {
		next = client->next;
		if (!client->match && !client->lookup && ++count >= MAX_REMEMBERED)
			client_free(client);
	}
}

static struct client *find_or_add(struct clients *clients, const char *sender)
{
	struct client *client;

	for (client = clients->first; client; client = client->next)
		if (strcmp(client->owner.sender, sender) == 0)
			return client;

	forget_oldest(clients);
	client = NEW(struct client, 1);
	client->clients = clients;
	snprintf(client->owner.sender, SENDER_SIZE, "%s", sender);
	client->next = clients->first;
	clients->first = client;

	/* If this fails, the client just stays nameless. */
	sd_bus_call_method_async(clients->bus, &client->lookup, DRIVER, DRIVER_PATH, DRIVER,
				 "GetConnectionCredentials", on_credentials, client, "s", sender);
	return client;
}

int client_get(struct clients *clients, sd_bus_message *call, bool watched, struct client **ret,
	       struct error *error)
{
	const char *sender = sd_bus_message_get_sender(call);

	if (!sender)
		return error_set(error, -EIO, "the call has no sender");
	*ret = find_or_add(clients, sender);
	return watched ? watch(*ret, error) : 0;
}

const struct owner *client_owner(const struct client *client)
{
	return &client->owner;
}

int client_reply(struct client *client, sd_bus_message *reply)
{
	if (client->lookup && !client->reply)
		client->reply = sd_bus_message_ref(reply);
	else
		TRY(sd_bus_send(NULL, reply, NULL));
	return 1;
}

bool clients_pending(const struct clients *clients)
{
	for (const struct client *client = clients->first; client; client = client->next)
		if (client->lookup)
			return true;
	return false;
}

static void adopt(void *clients, const struct owner *owner, const char *what)
{
	struct error error;

	if (watch(find_or_add(clients, owner->sender), &error) < 0)
		log_warning("%s: %s", what, error.message);
}

void clients_adopt(struct clients *clients)
{
	service_list_bound(clients->service, adopt, clients);
}

struct owners {
	struct owner *items;
	size_t count;
};

static void collect(void *userdata, const struct owner *owner, const char *what)
{
	struct owners *owners = userdata;

	FOREACH(known, owners->items, owners->count)
		if (strcmp(known->sender, owner->sender) == 0)
			return;
	*APPEND(owners->items, owners->count) = *owner;
}

void clients_end_bound(struct clients *clients)
{
	struct owners owners = { 0 };

	service_list_bound(clients->service, collect, &owners);
	FOREACH(owner, owners.items, owners.count)
		service_disconnect(clients->service, owner->sender);
	free(owners.items);
}
