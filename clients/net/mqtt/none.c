/* SPDX-License-Identifier: MIT */
/* Stands in for this directory in a build without the feature `mqtt`. */
#include "net/services.h"

const bool mqtt_is_built = false;

int mqtt_run(const struct mqtt_config *config, struct loop *loop, enum ledd_bus bus,
	     struct error *error)
{
	return error_set(error, -EOPNOTSUPP,
			 "this ledd-net was built without MQTT; build it with -Dmqtt=enabled");
}
