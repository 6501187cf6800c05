/* SPDX-License-Identifier: MIT */
/* The multicast groups of one [e131] section. */
#pragma once

#include "net/pixels/listener.h"

struct multicast;

/* Joins the groups of the receiver's universes, and follows it when its size changes. */
int multicast_new(struct loop *loop, struct receiver *receiver, struct multicast **ret,
		  struct error *error);
void multicast_free(struct multicast *multicast);
