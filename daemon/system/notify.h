/* SPDX-License-Identifier: MIT */
/*
 * Reports to the service manager as sd_notify(3) describes, and pings its watchdog from the event
 * loop. Unlike sd_notify(), this never blocks: what the manager has no room for is sent later.
 */
#pragma once

#include "base/loop.h"

/* NULL if no manager listens. The other calls accept NULL. */
struct notifier *notifier_new(struct loop *loop);
void notifier_free(struct notifier *notifier);

void notify(struct notifier *notifier, const char *format, ...) PRINTF(2, 3);
