/* SPDX-License-Identifier: MIT */
/*
 * A state is a dictionary of the manager's properties. It has two more keys, the names of the Light
 * and Device interfaces. Each of these maps an object's path to a dictionary of its properties.
 */
#pragma once

#include "connection.h"

/* Fills a zeroed node. The caller calls node_clear(), also after a failure. */
int state_load(struct ledd *ledd, const char *destination, struct node *state);

/* Both move the values out of `properties`, and fail only for lack of memory. */
bool state_add_object(struct node *state, const char *interface, const char *path,
		      struct node *properties);
bool object_update(struct node *object, struct node *properties);

struct node *state_find_object(const struct node *state, const char *interface, const char *path);
/* Finds a group in the value of the property Groups. */
const struct node *groups_find(const struct node *groups, const char *name);
