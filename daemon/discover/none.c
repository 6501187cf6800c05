/* SPDX-License-Identifier: MIT */
/* For a build without discovery, which finds nothing. */
#include "base/memory.h"
#include "discover/discover.h"

void configured_finish(struct configured *configured)
{
	free(configured->names);
	free(configured->devices);
	free(configured->own_leds);
}

void discover_remember_in(const char *runtime_directory)
{
}

struct discovery *discover(const struct configured *configured, const struct discovery *before)
{
	return NEW(struct discovery, 1);
}

bool discovery_equal(const struct discovery *a, const struct discovery *b)
{
	return true;
}

void discovery_free(struct discovery *discovery)
{
	free(discovery);
}

void discover_print(const struct configured *configured, FILE *out)
{
}
