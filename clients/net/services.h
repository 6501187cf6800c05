/* SPDX-License-Identifier: MIT */
/* The two halves of ledd-net. Each runs the loop until it exits. */
#pragma once

#include "net/link.h"

int pixels_run(const struct net_config *config, struct loop *loop, enum ledd_bus bus,
	       struct error *error);

/* False in a build without the feature `mqtt`, where mqtt_run() only fails. */
extern const bool mqtt_is_built;
int mqtt_run(const struct mqtt_config *config, struct loop *loop, enum ledd_bus bus,
	     struct error *error);
