/* SPDX-License-Identifier: MIT */
/*
 * An answer from the daemon, copied into a tree. Every opaque type in ledd.h but the handle and the
 * event is a node under another name, so what a later daemon adds is kept without new code.
 */
#pragma once

#include <dbus/dbus.h>

#include "ledd.h"

struct node {
	char *key; /* if it is in a dictionary */
	enum ledd_type type;
	union {
		char *string;
		uint64_t number; /* also a switch */
		double real;
	};
	struct node *items; /* of an array, struct or dictionary, whose type is none */
	size_t count;
};

/* Those that return a bool fail only for lack of memory, and leave what node_clear() can free. */

/* Fills a zeroed node with the message's arguments, as its items. */
bool node_read_message(struct node *node, DBusMessage *message);
void node_clear(struct node *node);
void node_free(struct node *node);

/* Moves `value` in and zeroes it. It replaces the item with that key; a NULL key just appends. */
bool node_put(struct node *parent, const char *key, struct node *value);
bool node_put_string(struct node *parent, const char *key, const char *string);
/* Moves an item out, to `ret`. */
void node_remove(struct node *parent, struct node *item, struct node *ret);

/* These take any of the opaque types or NULL, and give NULL, "" or 0 for what is not there. */
struct node *node_at(const void *parent, size_t index);
struct node *node_find(const void *parent, const char *key);
const char *node_key(const void *node);
const char *node_string_or_null(const void *node);
const char *node_string(const void *node);
uint64_t node_uint(const void *node);
double node_double(const void *node);
bool node_bool(const void *node);
