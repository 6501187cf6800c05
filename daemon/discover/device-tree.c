/* SPDX-License-Identifier: MIT */
#include "discover/device-tree.h"

#include <endian.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"

struct property property_read(const char *node, const char *name)
{
	CLEANUP(freep) char *path = xasprintf("%s/%s", node, name);
	struct property property = { 0 };
	int fd = open(path, O_RDONLY | O_CLOEXEC);
	ssize_t size;

	if (fd < 0)
		return property;
	size = read(fd, property.data, PROPERTY_SIZE);
	close(fd);
	property.exists = size >= 0;
	property.size = MAX(size, 0);
	return property;
}

uint32_t property_cell(const struct property *property, size_t index, uint32_t otherwise)
{
	uint32_t cell;

	if (index >= property->size / sizeof(cell))
		return otherwise;
	memcpy(&cell, property->data + index * sizeof(cell), sizeof(cell));
	return be32toh(cell);
}

const char *property_next_string(const struct property *property, const char *previous)
{
	const char *next = previous ? previous + strlen(previous) + 1 : property->data;

	return next < property->data + property->size ? next : NULL;
}

uint32_t node_number(const char *node, const char *name, uint32_t otherwise)
{
	struct property property = property_read(node, name);

	return property_cell(&property, 0, otherwise);
}

enum led_color node_color(const char *node)
{
	uint32_t color = node_number(node, "color", LED_NO_COLOR);

	return color < LED_NO_COLOR ? color : LED_NO_COLOR;
}

bool node_is_compatible(const char *node, const char *compatible)
{
	struct property list = property_read(node, "compatible");

	for (const char *entry = NULL; (entry = property_next_string(&list, entry));)
		if (strcmp(entry, compatible) == 0)
			return true;
	return false;
}

bool node_is_enabled(const char *node)
{
	struct property status = property_read(node, "status");

	return !status.exists || strcmp(status.data, "okay") == 0 || strcmp(status.data, "ok") == 0;
}

static void append_children(struct listing *nodes, const char *node)
{
	CLEANUP(listing_finish) struct listing entries = listing_read(node, "");

	for (size_t i = 0; i < entries.n_names; i++) {
		CLEANUP(freep) char *path = xasprintf("%s/%s", node, entries.names[i]);
		struct stat status;

		if (lstat(path, &status) == 0 && S_ISDIR(status.st_mode))
			*APPEND(nodes->names, nodes->n_names) = TAKE(path);
	}
}

struct listing node_children(const char *node)
{
	struct listing children = { 0 };

	append_children(&children, node);
	return children;
}

struct listing tree_nodes(void)
{
	struct listing nodes = node_children(TREE_ROOT);

	for (size_t i = 0; i < nodes.n_names; i++)
		append_children(&nodes, nodes.names[i]);
	return nodes;
}

const char *tree_find(const struct listing *nodes, uint32_t phandle)
{
	for (size_t i = 0; phandle && i < nodes->n_names; i++)
		if (node_number(nodes->names[i], "phandle", 0) == phandle)
			return nodes->names[i];
	return NULL;
}
