/* SPDX-License-Identifier: MIT */
/* Copies D-Bus values into trees of nodes, and reads and edits those trees. */
#include "node.h"

#include <stdlib.h>
#include <string.h>

static struct node *append(struct node *parent)
{
	/* The array doubles when the count reaches a power of two, so no capacity is stored. */
	if ((parent->count & (parent->count - 1)) == 0) {
		size_t room = parent->count > 0 ? 2 * parent->count : 1;
		struct node *items = reallocarray(parent->items, room, sizeof(*items));

		if (!items)
			return NULL;
		parent->items = items;
	}
	parent->items[parent->count] = (struct node){ 0 };
	return &parent->items[parent->count++];
}

static bool read_value(struct node *node, DBusMessageIter *iter);

static bool read_items(struct node *node, DBusMessageIter *iter)
{
	for (; dbus_message_iter_get_arg_type(iter) != DBUS_TYPE_INVALID;
	     dbus_message_iter_next(iter)) {
		struct node *item = append(node);

		if (!item || !read_value(item, iter))
			return false;
	}
	return true;
}

static bool read_entry(struct node *node, DBusMessageIter *iter)
{
	struct node key = { 0 };

	if (!read_value(&key, iter))
		return false;
	if (key.type == LEDD_TYPE_STRING)
		node->key = key.string;
	dbus_message_iter_next(iter);
	return read_value(node, iter);
}

static bool read_basic(struct node *node, int type, DBusMessageIter *iter)
{
	DBusBasicValue value;

	dbus_message_iter_get_basic(iter, &value);
	switch (type) {
	case DBUS_TYPE_STRING:
	case DBUS_TYPE_OBJECT_PATH:
		node->type = LEDD_TYPE_STRING;
		node->string = strdup(value.str);
		return node->string;
	case DBUS_TYPE_UINT32:
	case DBUS_TYPE_UINT64:
		node->type = LEDD_TYPE_UINT;
		node->number = type == DBUS_TYPE_UINT32 ? value.u32 : value.u64;
		return true;
	case DBUS_TYPE_DOUBLE:
		node->type = LEDD_TYPE_DOUBLE;
		node->real = value.dbl;
		return true;
	case DBUS_TYPE_BOOLEAN:
		node->type = LEDD_TYPE_BOOL;
		node->number = value.bool_val;
		return true;
	default:
		return true;
	}
}

/* The recursion is bounded, because libdbus limits the depth of a message. */
static bool read_value(struct node *node, DBusMessageIter *iter)
{
	int type = dbus_message_iter_get_arg_type(iter);
	DBusMessageIter inner;

	if (type == DBUS_TYPE_UNIX_FD) /* skipped: reading it would duplicate the descriptor */
		return true;
	if (dbus_type_is_basic(type))
		return read_basic(node, type, iter);

	dbus_message_iter_recurse(iter, &inner);
	if (type == DBUS_TYPE_VARIANT)
		return read_value(node, &inner);
	if (type == DBUS_TYPE_DICT_ENTRY)
		return read_entry(node, &inner);
	return read_items(node, &inner);
}

bool node_read_message(struct node *node, DBusMessage *message)
{
	DBusMessageIter iter;

	dbus_message_iter_init(message, &iter);
	return read_items(node, &iter);
}

void node_clear(struct node *node)
{
	for (size_t i = 0; i < node->count; i++)
		node_clear(&node->items[i]);
	if (node->type == LEDD_TYPE_STRING)
		free(node->string);
	free(node->items);
	free(node->key);
	*node = (struct node){ 0 };
}

void node_free(struct node *node)
{
	if (node)
		node_clear(node);
	free(node);
}

bool node_put(struct node *parent, const char *key, struct node *value)
{
	char *copy = key ? strdup(key) : NULL;
	struct node *item = node_find(parent, key);

	if (key && !copy)
		return false;
	if (!item)
		item = append(parent);
	if (!item) {
		free(copy);
		return false;
	}
	node_clear(item);
	free(value->key);
	*item = *value;
	item->key = copy;
	*value = (struct node){ 0 };
	return true;
}

bool node_put_string(struct node *parent, const char *key, const char *string)
{
	struct node value = { .type = LEDD_TYPE_STRING, .string = strdup(string) };
	bool done = value.string && node_put(parent, key, &value);

	node_clear(&value);
	return done;
}

void node_remove(struct node *parent, struct node *item, struct node *ret)
{
	size_t after = --parent->count - (size_t)(item - parent->items);

	*ret = *item;
	memmove(item, item + 1, after * sizeof(*item));
}

struct node *node_at(const void *parent, size_t index)
{
	const struct node *node = parent;

	return node && index < node->count ? &node->items[index] : NULL;
}

struct node *node_find(const void *parent, const char *key)
{
	const struct node *node = parent;

	for (size_t i = 0; node && key && i < node->count; i++)
		if (node->items[i].key && strcmp(node->items[i].key, key) == 0)
			return &node->items[i];
	return NULL;
}

const char *node_key(const void *node)
{
	return node ? ((const struct node *)node)->key : NULL;
}

static const struct node *typed(const struct node *node, enum ledd_type type)
{
	static const struct node nothing;

	return node && node->type == type ? node : &nothing;
}

const char *node_string_or_null(const void *node)
{
	return typed(node, LEDD_TYPE_STRING)->string;
}

const char *node_string(const void *node)
{
	const char *string = node_string_or_null(node);

	return string ? string : "";
}

uint64_t node_uint(const void *node)
{
	return typed(node, LEDD_TYPE_UINT)->number;
}

double node_double(const void *node)
{
	return typed(node, LEDD_TYPE_DOUBLE)->real;
}

bool node_bool(const void *node)
{
	return typed(node, LEDD_TYPE_BOOL)->number;
}
