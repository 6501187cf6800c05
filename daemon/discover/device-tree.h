/* SPDX-License-Identifier: MIT */
/* The live device tree, where a node is a folder and a property a file. */
#pragma once

#include "discover/label.h"
#include "io/sysfs.h"

#define TREE_ROOT "/sys/firmware/devicetree/base"
#define PROPERTY_SIZE 256

/* The start of a property, and then a NUL. */
struct property {
	bool exists;
	size_t size;
	char data[PROPERTY_SIZE + 1];
};

struct property property_read(const char *node, const char *name);
/* One of its 32-bit numbers, or `otherwise` if it is too short. */
uint32_t property_cell(const struct property *property, size_t index, uint32_t otherwise);
/* Its strings in turn: the first after NULL, and NULL after the last. */
const char *property_next_string(const struct property *property, const char *previous);

uint32_t node_number(const char *node, const char *name, uint32_t otherwise);
enum led_color node_color(const char *node);
bool node_is_compatible(const char *node, const char *compatible);
bool node_is_enabled(const char *node);

/* These two give paths. The second gives all nodes of the tree. */
struct listing node_children(const char *node);
struct listing tree_nodes(void);
/* The one among `nodes` that a reference stands for, or NULL. */
const char *tree_find(const struct listing *nodes, uint32_t phandle);
