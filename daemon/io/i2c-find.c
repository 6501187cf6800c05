/* SPDX-License-Identifier: MIT */
#include <libgen.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "io/i2c.h"
#include "io/sysfs.h"

#define CLASS "/sys/class/i2c-dev"

struct adapter {
	char name[LOCATION_SIZE];
	char controller[LOCATION_SIZE];
};

static struct adapter read_adapter(const char *node)
{
	CLEANUP(freep) char *folder = xasprintf(CLASS "/%s", node);
	CLEANUP(freep) char *link = xasprintf("%s/device", folder);
	CLEANUP(freep) char *device = realpath(link, NULL);
	struct adapter adapter = { 0 };
	struct error ignored;

	sysfs_read(folder, "name", adapter.name, sizeof(adapter.name), &ignored);
	if (device)
		snprintf(adapter.controller, sizeof(adapter.controller), "%s",
			 basename(dirname(device)));
	return adapter;
}

static bool is_called(const struct adapter *adapter, const char *name)
{
	return strcmp(adapter->name, name) == 0 || strcmp(adapter->controller, name) == 0;
}

/* Those of that name, or all. */
static void append_buses(struct error *error, const struct listing *nodes, const char *name)
{
	const char *separator = " ";

	for (size_t i = 0; i < nodes->n_names; i++) {
		struct adapter adapter = read_adapter(nodes->names[i]);

		if (name && !is_called(&adapter, name))
			continue;
		error_append(error, "%s/dev/%s ('%s'%s%s)", separator, nodes->names[i],
			     adapter.name, *adapter.controller ? " on " : "", adapter.controller);
		separator = ", ";
	}
}

static int find_by_name(const char *name, struct hardware_location *ret, struct error *error)
{
	CLEANUP(listing_finish) struct listing nodes = listing_read(CLASS, "i2c-");
	const char *match = NULL;

	for (size_t i = 0; i < nodes.n_names; i++) {
		struct adapter adapter = read_adapter(nodes.names[i]);

		if (!is_called(&adapter, name))
			continue;
		if (match) {
			error_format(error, NULL, "the I2C bus name '%s' is ambiguous; choose from",
				     name);
			append_buses(error, &nodes, name);
			return -ENOTUNIQ;
		}
		match = nodes.names[i];
	}
	if (match)
		return location_parse_bus(match, ret, error);

	error_format(error, NULL, "no I2C bus is called '%s'; %s", name,
		     nodes.n_names > 0 ? "choose from"
				       : "there is none at all, so run 'modprobe i2c-dev'");
	append_buses(error, &nodes, NULL);
	return -ENOENT;
}

int i2c_find_bus(const char *text, struct hardware_location *ret, struct error *error)
{
	int r = location_parse_bus(text, ret, error);

	if (r < 0)
		return r;
	if (ret->kind == LOCATION_NAME)
		return find_by_name(text, ret, error);
	location_follow_links(ret);
	return 0;
}
