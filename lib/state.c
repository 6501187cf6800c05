/* SPDX-License-Identifier: MIT */
/* Loads a snapshot of the daemon, and finds its lights, devices and groups by name. */
#include "state.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "request.h"

/* Folds a character of a name. tolower() would depend on the program's locale. */
static int fold(char c)
{
	return c == '_' ? '-' : c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

static int compare_names(const char *a, const char *b)
{
	while (*a && fold(*a) == fold(*b))
		a++, b++;
	return fold(*a) - fold(*b);
}

static const char *name_of(const struct node *object)
{
	return node_string(node_find(object, "Name"));
}

static bool label_list(const struct node *light, const char *property)
{
	struct node *layers = node_find(light, property);

	for (size_t i = 0; layers && i < layers->count; i++)
		if (!node_put_string(&layers->items[i], "light", name_of(light)))
			return false;
	return true;
}

static bool label_layers(const struct node *light)
{
	return label_list(light, "Layers") && label_list(light, "Fading");
}

/* The keys stay in `properties`, so that the caller can still tell what changed. */
bool object_update(struct node *object, struct node *properties)
{
	for (size_t i = 0; i < properties->count; i++) {
		struct node *property = &properties->items[i], value = *property;

		*property = (struct node){ .key = value.key };
		value.key = NULL;
		if (!node_put(object, property->key, &value)) {
			node_clear(&value);
			return false;
		}
	}
	return label_layers(object);
}

static void sort_last(struct node *objects)
{
	for (struct node *p = &objects->items[objects->count - 1];
	     p > objects->items && compare_names(name_of(p - 1), name_of(p)) > 0; p--) {
		struct node swapped = *p;

		p[0] = p[-1];
		p[-1] = swapped;
	}
}

bool state_add_object(struct node *state, const char *interface, const char *path,
		      struct node *properties)
{
	struct node *objects;

	if (!node_find(state, interface) && !node_put(state, interface, &(struct node){ 0 }))
		return false;
	objects = node_find(state, interface);
	if (!label_layers(properties) || !node_put(objects, path, properties))
		return false;
	sort_last(objects);
	return true;
}

struct node *state_find_object(const struct node *state, const char *interface, const char *path)
{
	return node_find(node_find(state, interface), path);
}

static bool add_objects(struct node *state, struct node *objects, const char *interface)
{
	for (size_t i = 0; i < objects->count; i++) {
		struct node *properties = node_find(&objects->items[i], interface);

		if (properties &&
		    !state_add_object(state, interface, objects->items[i].key, properties))
			return false;
	}
	return true;
}

/* An object that has gone since it was listed is left out. */
static int load_object(struct ledd *ledd, const char *destination, struct node *state,
		       const char *interface, const char *path)
{
	struct node properties = { 0 };
	struct request request;
	int r;

	request_init(&request, ledd, destination, path, DBUS_INTERFACE_PROPERTIES, "GetAll");
	request_add_string(&request, "the interface", interface);
	r = request_send(&request, "a{sv}", &properties);
	if (r == 0 && !state_add_object(state, interface, path, &properties))
		r = fail_memory(ledd);
	node_clear(&properties);
	return r == -ENOENT ? 0 : r;
}

/* Loads the objects under `parent` one by one. Only introspection lists them without their data. */
static int load_children(struct ledd *ledd, const char *destination, struct node *state,
			 const char *interface, const char *parent)
{
	struct node xml = { 0 };
	struct request request;
	int r;

	request_init(&request, ledd, destination, parent, DBUS_INTERFACE_INTROSPECTABLE,
		     "Introspect");
	r = request_send(&request, "s", &xml);
	for (const char *at = node_string(&xml); r == 0 && (at = strstr(at, "<node name=")); at++) {
		char name[64];
		struct request_path path;

		if (sscanf(at, "<node name=\"%63[A-Za-z0-9_]", name) == 1 &&
		    snprintf(path.text, sizeof(path.text), "%s/%s", parent, name) <
			    (int)sizeof(path.text))
			r = load_object(ledd, destination, state, interface, path.text);
	}
	node_clear(&xml);
	return r;
}

int state_load(struct ledd *ledd, const char *destination, struct node *state)
{
	struct node objects = { 0 };
	struct request request;
	int r;

	request_init(&request, ledd, destination, ROOT_PATH, DBUS_INTERFACE_PROPERTIES, "GetAll");
	request_add_string(&request, "the interface", MANAGER_INTERFACE);
	r = request_send(&request, "a{sv}", state);
	if (r < 0)
		return r;

	request_init(&request, ledd, destination, ROOT_PATH, OBJECT_MANAGER_INTERFACE,
		     "GetManagedObjects");
	r = request_send(&request, "a{oa{sa{sv}}}", &objects);
	if (r == 0 && (!add_objects(state, &objects, LIGHT_INTERFACE) ||
		       !add_objects(state, &objects, DEVICE_INTERFACE)))
		r = fail_memory(ledd);
	node_clear(&objects);
	if (r != -E2BIG)
		return r;

	/* Together the objects are too large for one message. */
	r = load_children(ledd, destination, state, LIGHT_INTERFACE, ROOT_PATH "/light");
	return r < 0 ? r
		     : load_children(ledd, destination, state, DEVICE_INTERFACE,
				     ROOT_PATH "/device");
}

int ledd_get_state(struct ledd *ledd, struct ledd_state **ret)
{
	struct node *state = calloc(1, sizeof(*state));
	int r = state ? state_load(ledd, SERVICE, state) : fail_memory(ledd);

	if (r == 0 && ret)
		*ret = (struct ledd_state *)state;
	else
		node_free(state);
	return r;
}

void ledd_state_free(struct ledd_state *state)
{
	node_free((struct node *)state);
}

static const void *find_by_name(const struct node *objects, const char *key, const char *name)
{
	for (size_t i = 0; objects && name && i < objects->count; i++)
		if (compare_names(node_string(node_find(&objects->items[i], key)), name) == 0)
			return &objects->items[i];
	return NULL;
}

const struct ledd_light *ledd_state_find_light(const struct ledd_state *state, const char *name)
{
	return find_by_name(node_find(state, LIGHT_INTERFACE), "Name", name);
}

const struct ledd_device *ledd_state_find_device(const struct ledd_state *state, const char *name)
{
	return find_by_name(node_find(state, DEVICE_INTERFACE), "Name", name);
}

const struct ledd_variable *ledd_state_find_variable(const struct ledd_state *state,
						     const char *name)
{
	return find_by_name(node_find(state, "Variables"), "name", name);
}

const struct node *groups_find(const struct node *groups, const char *name)
{
	for (size_t i = 0; groups && name && i < groups->count; i++)
		if (groups->items[i].key && compare_names(groups->items[i].key, name) == 0)
			return &groups->items[i];
	return NULL;
}

const struct ledd_group *ledd_state_find_group(const struct ledd_state *state, const char *name)
{
	return (const struct ledd_group *)groups_find(node_find(state, "Groups"), name);
}
