/* SPDX-License-Identifier: MIT */
/*
 * An answer from the daemon, copied into a tree. Every opaque type in ledd.h, except the handle and
 * the event, is a struct node. So fields that a later daemon adds are kept without new code.
 */
#pragma once

#include <dbus/dbus.h>

#include "ledd.h"

struct node {
	char *key; /* NULL unless the parent is a dictionary */
	enum ledd_type type;
	union {
		char *string;
		uint64_t number; /* also a boolean */
		double real;
	};
	struct node *items; /* of an array, struct or dictionary; `type` is then LEDD_TYPE_NONE */
	size_t count;
};

/* False from these functions means no memory. node_clear() can still free the node. */

/* Fills a zeroed node with the message's arguments, as its items. */
bool node_read_message(struct node *node, DBusMessage *message);
void node_clear(struct node *node);
void node_free(struct node *node);

/* Moves `value` into `parent`, over the item with that key, and zeroes it. A NULL key appends. */
bool node_put(struct node *parent, const char *key, struct node *value);
bool node_put_string(struct node *parent, const char *key, const char *string);
/* Moves an item out, to `ret`. */
void node_remove(struct node *parent, struct node *item, struct node *ret);

/* The getters take any opaque type or NULL, and return NULL, "" or 0 for a missing value. */
struct node *node_at(const void *parent, size_t index);
struct node *node_find(const void *parent, const char *key);
const char *node_key(const void *node);
const char *node_string_or_null(const void *node);
const char *node_string(const void *node);
uint64_t node_uint(const void *node);
double node_double(const void *node);
bool node_bool(const void *node);
