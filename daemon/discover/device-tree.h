/* SPDX-License-Identifier: MIT */
/* The live device tree, where a node is a directory and a property a file. */
#pragma once

#include "discover/label.h"
#include "io/sysfs.h"

#define TREE_ROOT "/sys/firmware/devicetree/base"
#define PROPERTY_SIZE 256

/* The first PROPERTY_SIZE bytes of a property, followed by a NUL. */
struct property {
	bool exists;
	size_t size;
	char data[PROPERTY_SIZE + 1];
};

struct property property_read(const char *node, const char *name);
/* Returns a 32-bit cell of the property, or `otherwise` if the property is too short. */
uint32_t property_cell(const struct property *property, size_t index, uint32_t otherwise);
/* Iterates over a list of strings. Pass NULL for the first; returns NULL after the last. */
const char *property_next_string(const struct property *property, const char *previous);

uint32_t node_number(const char *node, const char *name, uint32_t otherwise);
enum led_color node_color(const char *node);
bool node_is_compatible(const char *node, const char *compatible);
bool node_is_enabled(const char *node);

/* Return the paths of a node's children, and of all nodes in the tree. */
struct listing node_children(const char *node);
struct listing tree_nodes(void);
/* Returns the path in `nodes` of the node that has the phandle, or NULL. */
const char *tree_find(const struct listing *nodes, uint32_t phandle);
