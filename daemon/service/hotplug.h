/* SPDX-License-Identifier: MIT */
/* Runs discovery again when the kernel says that LEDs have come or gone. */
#pragma once

struct service;
struct hotplug;

/* Starts or stops listening, as the service's configuration says. */
void hotplug_update(struct hotplug **hotplug, struct service *service);
void hotplug_free(struct hotplug *hotplug);
