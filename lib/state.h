/* SPDX-License-Identifier: MIT */
/*
 * A state is a dictionary of the manager's properties. Beside them, under the name of their
 * interface, are the lights and the devices: each a dictionary of properties, keyed by its path.
 */
#pragma once

#include "connection.h"

/* Fills a zeroed node, which is for node_clear() also on failure. */
int state_load(struct ledd *ledd, const char *destination, struct node *state);

/* Both move what they can out of `properties`, and fail only for lack of memory. */
bool state_add_object(struct node *state, const char *interface, const char *path,
		      struct node *properties);
bool object_update(struct node *object, struct node *properties);

struct node *state_find_object(const struct node *state, const char *interface, const char *path);
/* In the value of the property Groups. */
const struct node *groups_find(const struct node *groups, const char *name);
