/* SPDX-License-Identifier: MIT */
/* For a build without sensors, in which no scene starts itself. */
#include "parts/parts.h"
#include "service/automation.h"

struct automation *automation_new(struct loop *loop, struct scenes *scenes,
				  struct variables *variables, void (*changed)(void *userdata),
				  void *userdata)
{
	return NULL;
}

void automation_free(struct automation *automation)
{
}

void automation_reconfigure(struct automation *automation)
{
}

void automation_restore_variables(struct automation *automation, bool restart, bool same_bus)
{
}

void automation_restored(struct automation *automation, usec_t wall)
{
}

void automation_resume(struct automation *automation)
{
}

bool automation_step(struct automation *automation, bool asleep, struct instant now)
{
	return false;
}

void automation_read_keys(struct automation *automation,
			  struct reading (*read)(const void *userdata, const char *name),
			  const void *userdata)
{
}

int automation_override(struct automation *automation, const char *sensor, const char *value,
			struct error *error)
{
	return error_set(error, -EOPNOTSUPP, NO_SENSORS);
}

const struct scene_config *automation_filter(const struct automation *automation,
					     const struct scene_config *scene)
{
	return scene;
}
