/* SPDX-License-Identifier: MIT */
/* Tells when LEDs may have come or gone, once the kernel's events have settled. */
#pragma once

#include "base/loop.h"

struct hotplug;

/* `changed` is also called once soon, for what has come since the configuration was read. */
struct hotplug *hotplug_new(struct loop *loop, void (*changed)(void *userdata), void *userdata);
void hotplug_free(struct hotplug *hotplug);
